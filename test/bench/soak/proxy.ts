// Proxies to an upstream agent that dies and returns, each time under another engine ID.
import assert from "node:assert/strict";
import { createAgent } from "mibwright";
import { freePort } from "../../support/ports.js";
import { until } from "../../support/processes.js";
import { closing, fails, OPS, PUBLIC, ROOT, sessionTo, valueAt, walk } from "./managers.js";

const [BY_COMMUNITY, BY_USER] = [`${ROOT}.1`, `${ROOT}.2`];

export async function open() {
  // An address of its own, so that no other socket of the soak takes the port while it is dead.
  const host = process.platform === "linux" ? "127.0.0.61" : "127.0.0.1";
  const address = `udp:${host}:${await freePort()}`;
  const patience = { address, timeout: 200, retries: 1 };
  const front = createAgent({
    ...PUBLIC,
    proxies: [
      { subtree: BY_COMMUNITY, community: "public", ...patience },
      { subtree: BY_USER, user: OPS, ...patience },
    ],
  });
  await front.start();
  const manager = sessionTo(front);

  const loads = {
    async "lives of an upstream agent"() {
      const upstream = createAgent({ ...PUBLIC, listen: address, users: [OPS] });
      const oids = [`${BY_COMMUNITY}.0`, `${BY_USER}.0`];
      for (const oid of oids) upstream.serveOids({ [oid]: { type: "Gauge32", value: 1 } });
      await upstream.start();
      for (let reads = 0; reads < 20; reads++) await until(() => valueAt(manager, oids[reads % 2]));
      await upstream.close();
      await Promise.all(oids.map((oid) => fails(manager, "get", [oid])));
    },
    // A walk that is inside a subtree when its agent dies gets genErr.
    "walks of proxies": () =>
      walk(manager, ROOT).catch(({ message }) => assert.match(message, /GeneralError/)),
  };
  return { loads, close: closing(manager, front) };
}
