// Plain values whose rows and keys never repeat, beside one that throws and one of the wrong type.
import assert from "node:assert/strict";
import { join } from "node:path";
import { createAgent } from "mibwright";
import { serveValues } from "mibwright/metrics";
import { scratchFolder } from "../../support/environment.js";
import { closing, PUBLIC, ROOT, sessionTo, walk } from "./managers.js";

const ROWS = 50;

export async function open() {
  const agent = createAgent(PUBLIC);
  let made = 0;
  const values = {
    made: { type: "counter", get: async () => made },
    broken: { type: "gauge", get: () => assert.fail(`error ${made}`) },
    wordy: { type: "gauge", get: () => `text ${made}` },
    queues: {
      index: "name",
      rows: () =>
        Array.from({ length: ROWS }, () => ({ name: `q${made++}`, depth: 3, [`k${made}`]: 1 })),
    },
  };
  const file = join(scratchFolder(), "SHOP-MIB.txt");
  const served = await serveValues(agent, values, { oid: ROOT, file, maxAge: 20 });
  await agent.start();
  const manager = sessionTo(agent);
  const loads = {
    async "walks of values"() {
      await served.refresh();
      assert.ok((await walk(manager, ROOT)) > ROWS);
    },
  };
  return { loads, close: closing(manager, agent) };
}
