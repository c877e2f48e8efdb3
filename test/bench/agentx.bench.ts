// What ten times the `serve` calls, registrations and subagents cost, in CPU time.
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { Session } from "../../agent/manager/session.js";
import { createAgent } from "../../dist/index.js";
import { scratchFolder } from "../support/environment.js";
import { until } from "../support/processes.js";

const ROOT = [1, 3, 6, 1, 4, 1, 32473, 60];
const ROUNDS = 3;

/** The arcs are scattered, so that none is simply added at the end. */
const oidOf = (number) => [...ROOT, (number * 7919) % 100_003];

function serveOne(agent, number) {
  const oid = oidOf(number).join(".");
  const scalars = { value: { oid, access: "read-only", type: "Integer32" } };
  const mib = {
    format: 1,
    name: `M${number}`,
    oid,
    nodes: {},
    scalars,
    tables: {},
    notifications: {},
  };
  agent.serve(mib, { value: number });
}

function managerOf({ port }) {
  const address = { protocol: "udp", host: "127.0.0.1", port };
  return new Session({ address, version: "2c", community: "c", timeout: 60_000, retries: 0 });
}

async function walk(agent, expected) {
  const session = managerOf(agent);
  let count = 0;
  for (let from = ROOT; from;) {
    const { varbinds } = await session.getBulk([from], 50);
    const inside = varbinds.filter(({ oid }) => oid[6] === ROOT[6]);
    count += inside.length;
    from = inside.length === varbinds.length && inside.at(-1).oid;
  }
  if (count !== expected) throw new Error(`a walk found ${count} of ${expected}`);
}

async function withAgent(options, work) {
  const agent = createAgent({ listen: "127.0.0.1:0", communities: [{ name: "c" }], ...options });
  await agent.start();
  await work(agent);
  await agent.close();
}

async function throughMaster(subagents, objectsOfEach) {
  const agentxMaster = join(scratchFolder(), "master");
  await withAgent({ agentxMaster }, async (master) => {
    const joined = [];
    for (let number = 0; joined.length < subagents;) {
      const subagent = createAgent({ agentx: agentxMaster });
      joined.push(subagent);
      await subagent.start();
      for (let left = objectsOfEach; left > 0; left--) {
        serveOne(subagent, number++);
        await nextTurn();
      }
    }
    const count = subagents * objectsOfEach;
    const last = [...oidOf(count - 1), 0];
    await until(async () => (await managerOf(master).get([last])).varbinds[0].value.data !== null);
    await walk(master, count);
    await Promise.all(joined.map((subagent) => subagent.close()));
  });
}

const WORK = [
  [
    "`serve` calls",
    1000,
    (count) =>
      withAgent({}, (agent) => {
        for (let number = 0; number < count; number++) serveOne(agent, number);
        return walk(agent, count);
      }),
  ],
  ["`serve` calls, each registered with a master", 1000, (count) => throughMaster(1, count)],
  ["Subagents", 100, (count) => throughMaster(count, 1)],
];

/** Of one run. Small ones are timed in a row, or each would leave its garbage to the next. */
async function leastCpu(work, runs = 1) {
  const times = [];
  for (let round = 0; round < ROUNDS; round++) {
    const before = process.cpuUsage();
    for (let run = 0; run < runs; run++) await work();
    const { user, system } = process.cpuUsage(before);
    times.push((user + system) / 1000 / runs);
  }
  return Math.min(...times);
}

export async function run() {
  console.log(
    "| Served and walked | Count | CPU, ms | Of ten times as many | Ratio |\n|---|---|---|---|---|",
  );
  for (const [name, count, work] of WORK) {
    const many = await leastCpu(() => work(count * 10));
    const few = await leastCpu(() => work(count), 10);
    const cells = [name, count, few.toFixed(0), many.toFixed(0), (many / few).toFixed(1)];
    console.log(`| ${cells.join(" | ")} |`);
  }
}
