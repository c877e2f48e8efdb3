import assert from "node:assert/strict";
import { parseOid } from "../../../agent/ber/oid.js";
import { managerOf, many, moduleOf, newAgent, oidOf, walk, whileRunning } from "./agents.js";

const serveAll = (agent, count) => many(count, (at) => agent.serve(moduleOf(at), { value: at }));
const variable = (at) => [`${oidOf(at)}.0`, { type: "Gauge32", value: at }];

/** Work on a running agent. */
const running = (work) => (count) => () => whileRunning(newAgent(), (agent) => work(agent, count));

export const OBJECTS = [
  {
    name: "Objects: `serve` calls before `start`",
    count: 1000,
    prepare: (count) => () => {
      const agent = newAgent();
      serveAll(agent, count);
      return whileRunning(agent, () => walk(agent, count));
    },
  },
  {
    name: "Objects: `serve` calls, each with a request",
    count: 1000,
    prepare: running(async (agent, count) => {
      const manager = managerOf(agent);
      for (let at = 0; at < count; at++) {
        agent.serve(moduleOf(at), { value: at });
        const { varbinds } = await (at % 2
          ? manager.get([parseOid(`${oidOf(at)}.0`)])
          : manager.getNext([parseOid(oidOf(at))]));
        assert.equal(varbinds[0].value.data, at);
      }
    }),
  },
  {
    name: "Objects: `serve` calls, each withdrawn",
    count: 1000,
    prepare: running(async (agent, count) => {
      const all = serveAll(agent, count);
      await walk(agent, count);
      for (const served of all) served.withdraw();
    }),
  },
  {
    name: "Objects: `serveOids` calls",
    count: 1000,
    prepare: running((agent, count) => {
      many(count, (at) => agent.serveOids(Object.fromEntries([variable(at)])));
      return walk(agent, count);
    }),
  },
  {
    name: "Objects: OIDs of one `serveOids`",
    count: 1000,
    prepare: running((agent, count) => {
      agent.serveOids(Object.fromEntries(many(count, variable)));
      return walk(agent, count);
    }),
  },
];
