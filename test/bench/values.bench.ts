// What serveValues and prom-client add to a walk, beside the same rows from a handler of one's own.
import assert from "node:assert/strict";
import { join } from "node:path";
import { describeModule, loadMibs } from "mibwright/codegen";
import { serveMetrics, serveValues } from "mibwright/metrics";
import { Counter, Registry } from "prom-client";
import { scratchFolder } from "../support/environment.js";
import { tool } from "../support/processes.js";
import { many, newAgent, ROOT, scattered } from "./growth/agents.js";
import { median } from "./support/load.js";

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 9);
const ROWS = 10_000;
const MOST_RATIO = 1.5;

const queues = many(ROWS, (at) => ({ name: `q${scattered(at)}`, depth: at % 100, sent: at }));

const CASES = {
  serveValues: {
    serve(agent, options) {
      const columns = { depth: {}, sent: { type: "counter" } };
      return serveValues(agent, { queues: { index: "name", columns, rows: queues } }, options);
    },
    table: "shopQueuesTable",
    rowOf: ({ name, depth, sent }) => ({
      shopQueuesNameIndex: name,
      shopQueuesName: name,
      shopQueuesDepth: depth,
      shopQueuesSent: sent,
    }),
  },
  "prom-client": {
    serve(agent, options) {
      const registry = new Registry();
      const details = { name: "sent", help: "Sent.", labelNames: ["name"], registers: [registry] };
      const counter = new Counter(details);
      for (const { name, sent } of queues) counter.inc({ name }, sent);
      return serveMetrics(agent, registry, options);
    },
    table: "shopSentTable",
    rowOf: ({ name, sent }) => ({
      shopSentNameIndex: name,
      shopSentNameLabel: name,
      shopSent: sent,
      shopSentText: String(sent),
    }),
  },
};

async function timedWalk({ port }) {
  const [start, cpu] = [performance.now(), process.cpuUsage()];
  const flags = ["-v2c", "-cpublic", "-Cr50", "-Oqn", "-t10"];
  const { stdout } = await tool("snmpbulkwalk", [...flags, `127.0.0.1:${port}`, `${ROOT}.2`]);
  const { user, system } = process.cpuUsage(cpu);
  const values = stdout.replace(/^.* No more variables.*\n/m, "");
  return { values, time: performance.now() - start, cpu: (user + system) / 1000 };
}

/** With new agents, so that each walk pays for its collection. */
async function round({ serve, table, rowOf }) {
  const [agent, plainAgent] = [newAgent(), newAgent()];
  const file = join(scratchFolder(), "SHOP-MIB.txt");
  await Promise.all([agent.start(), plainAgent.start()]);
  await serve(agent, { oid: ROOT, file });
  const rows = queues.map(rowOf);
  plainAgent.serve(describeModule(loadMibs(file).requested[0]).mib, { [table]: () => rows });
  const [own, plain] = [await timedWalk(agent), await timedWalk(plainAgent)];
  await Promise.all([agent.close(), plainAgent.close()]);
  assert.equal(own.values.split("\n").length, 3 * ROWS + 1);
  assert.equal(own.values, plain.values);
  return { own, plain };
}

export async function run() {
  console.log(`snmpbulkwalk of ${ROWS} rows, medians of ${ROUNDS} rounds`);
  for (const [name, each] of Object.entries(CASES)) {
    const rounds = [];
    while (rounds.length < ROUNDS) rounds.push(await round(each));
    for (const [key, label] of Object.entries({ time: "time", cpu: "the agent's CPU" })) {
      const milliseconds = median(rounds.map(({ own }) => own[key])).toFixed(0);
      const ratio = median(rounds.map(({ own, plain }) => own[key] / plain[key]));
      const mark = ratio > MOST_RATIO ? " !" : "";
      console.log(
        `  ${name}, ${label}: ${milliseconds} ms, ${ratio.toFixed(2)} times agent.serve${mark}`,
      );
    }
  }
}
