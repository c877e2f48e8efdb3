import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { createAgent } from "mibwright";
import { MAX_ENTRIES } from "../../../agent/agentx/master/session-resources.js";
import { MAX_SESSIONS } from "../../../agent/agentx/master/master.js";
import { scratchFolder } from "../../support/environment.js";
import { until } from "../../support/processes.js";
import { has, managerOf, many, moduleOf, newAgent, oidOf, walk, whileRunning } from "./agents.js";

function throughMaster(subagents, objectsOfEach) {
  const agentxMaster = join(scratchFolder(), "master");
  return whileRunning(newAgent({ agentxMaster }), async (master) => {
    const joined = [];
    let count = 0;
    while (joined.length < subagents) {
      const subagent = createAgent({ agentx: agentxMaster });
      joined.push(subagent);
      await subagent.start();
      for (let left = objectsOfEach; left > 0; left--) {
        subagent.serve(moduleOf(count++), { value: 1 });
        await nextTurn();
      }
    }
    await until(() => has(managerOf(master), `${oidOf(count - 1)}.0`));
    await walk(master, count);
    await Promise.all(joined.map((subagent) => subagent.close()));
  });
}

/** Entries whose timeouts differ do not share an upstream agent. */
const throughProxies = (timeoutOf) => (count) => () =>
  whileRunning(newAgent(), (upstream) => {
    const variable = (at) => [`${oidOf(at)}.0`, { type: "Gauge32", value: at }];
    upstream.serveOids(Object.fromEntries(many(count, variable)));
    const proxies = many(count, (at) => ({
      subtree: oidOf(at),
      address: upstream.addresses[0],
      community: "public",
      timeout: timeoutOf(at),
    }));
    return whileRunning(newAgent({ proxies }), (front) => walk(front, count));
  });

export const DELEGATES = [
  {
    name: "Subagents",
    count: 50,
    most: MAX_SESSIONS - (MAX_SESSIONS % 10),
    prepare: (count) => () => throughMaster(count, 1),
  },
  {
    name: "Subagents: `serve` calls of one",
    count: 500,
    most: MAX_ENTRIES.ofSession / 2,
    prepare: (count) => () => throughMaster(1, count),
  },
  { name: "Proxies: to one upstream agent", count: 500, prepare: throughProxies(() => 10_000) },
  {
    name: "Proxies: each an upstream agent",
    count: 90,
    most: 10_000,
    prepare: throughProxies((at) => 10_000 + at),
  },
];
