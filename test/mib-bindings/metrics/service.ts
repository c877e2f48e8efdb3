// A service with metrics, asked by net-snmp's tools through the MIB file that it wrote.
import { join } from "node:path";
import { expect } from "chai";
import { lintModule, loadMibs } from "mibwright/codegen";
import { serveMetrics } from "mibwright/prometheus";
import client from "prom-client";
import { newAgent } from "../../support/agents.js";
import { root, scratchFolder } from "../../support/environment.js";
import { run, tool } from "../../support/processes.js";

export const OID = "1.3.6.1.4.1.32473.7";
export const SHIPPED = join(root, "mib-bindings", "mibs");
export const newFile = () => join(scratchFolder(), "SHOP-MIB.mib");

/** `define` gets `add("Counter", name, options)`, and the registry. */
export function registryOf(define) {
  const registry = new client.Registry();
  const add = (type, name, options = {}) =>
    new client[type]({ name, help: `Help for ${name}.`, registers: [registry], ...options });
  define(add, registry);
  return { registry, add };
}

export async function service(define, options) {
  const { registry, add } = registryOf(define);
  return { registry, add, ...(await serviceOf(serveMetrics, registry, options)) };
}

/** `serve` is `serveMetrics` or `serveValues`. */
export async function serviceOf(
  serve,
  source,
  { file = newFile(), agentOptions, ...options } = {},
) {
  const { agent, problems } = newAgent(agentOptions);
  const metrics = await serve(agent, source, { oid: OID, file, ...options });
  await agent.start();

  /** What net-snmp prints, by instance; with `-Oqn`, by OID. */
  const walk = async (format = "-Oqs", program = "snmpbulkwalk") => {
    const flags = ["-v2c", "-cpublic", "-t5", format, "-M", SHIPPED, "-m", file];
    const { stdout, stderr } = await tool(program, [...flags, `127.0.0.1:${agent.port}`, OID]);
    expect(stderr.replace(/^Created directory.*\n/gm, "")).to.equal("");
    const lines = stdout.matchAll(/^((?:"[^"]*"|\S)+) (?!No more)(.*)$/gm);
    return Object.fromEntries([...lines].map(([, instance, value]) => [instance, value]));
  };
  const messages = () => problems.map(({ message }) => message);
  return { agent, metrics, file, walk, messages };
}

export async function expectClean(file) {
  expect(lintModule(loadMibs(file).requested[0])).to.eql([]);
  const { stdout, stderr } = await run("smilint", ["-l", "6", "-s", "-m", file], {
    env: { SMIPATH: SHIPPED },
  });
  expect(stdout + stderr).to.equal("");
}

export async function failureOf(promise) {
  const error = await promise.then(
    () => expect.fail("it did not fail"),
    (thrown) => thrown,
  );
  expect(error.name, error.stack).to.equal("InputError");
  return error.message;
}
