import { join } from "node:path";
import { connect } from "mibwright/manager";
import { afterTest, compile, serving } from "../../support/agents.js";
import { root } from "../../support/environment.js";

export const sampleMib = compile(join(root, "test", "agent", "fixtures", "SAMPLE-MIB.txt"));

/** A client that is closed when the test ends. */
export function clientOf(address, options = {}) {
  const credentials = options.user ? {} : { community: "private" };
  const at = typeof address === "number" ? `127.0.0.1:${address}` : address;
  const client = connect(at, { timeout: 5000, ...credentials, ...options });
  afterTest(() => client.close());
  return client;
}

/** An agent that serves SAMPLE-MIB, and a client of it. */
export async function sample(handlers, options = {}) {
  const { agent, served } = await serving(sampleMib, handlers);
  const device = clientOf(agent.port, options);
  return { agent, served, device, remote: device.use(sampleMib) };
}

export const rejection = (promise) =>
  promise.then(
    (result) => Promise.reject(new Error(`it resolved to ${JSON.stringify(result)}`)),
    (error) => error,
  );

export async function collect(iterable) {
  const all = [];
  for await (const each of iterable) all.push(each);
  return all;
}
