// How the cost of access rules grows: CPU for ten times as many, which should be about ten times.
import assert from "node:assert/strict";
import { createAgent } from "mibwright";
import { ifMib, snmpv2Mib } from "mibwright/mibs";
import { scratchFolder } from "../support/environment.js";
import { tool } from "../support/processes.js";

const SIZES = [1000, 10_000];
const WALKER = { name: "walker", read: "admin" };
const IF_DESCR = "1.3.6.1.2.1.2.2.1.2";

const many = (count, make) => Array.from({ length: count }, (_, at) => make(`n${at}`, at));
const user = (name) => ({ name, auth: { protocol: "sha256", password: "authpassword" } });
const community = (name) => ({ name, from: "127.0.0.1" });
/** Its view holds no notification, so nothing is sent. */
const target = (name, at) => ({
  address: `udp:127.0.0.1:${at + 1}`,
  community: name,
  notify: "none",
});
const views = (count) =>
  Object.fromEntries(many(count, (name, at) => [name, { include: `${IF_DESCR}.${at}` }]));

/** Each gives the options, and what to do to the agent once it runs. */
const CASES = {
  users: (count) => [{ users: many(count, user) }],
  "users, one by one": (count) => [{}, (agent) => many(count, user).forEach(agent.addUser)],
  communities: (count) => [{ communities: many(count, community) }],
  "communities, one by one": (count) => [
    {},
    (agent) => many(count, community).forEach(agent.addCommunity),
  ],
  targets: (count) => [{ targets: many(count, target) }],
  "targets, one by one": (count) => [{}, (agent) => many(count, target).forEach(agent.addTarget)],
  "views, with a user each": (count) => [
    { views: views(count) },
    (agent) => many(count, (name) => agent.addUser({ name, read: name })),
  ],
  "entries of a view": (count) => [
    {
      views: { odd: { include: many(count, (_, at) => `${IF_DESCR}.${2 * at + 1}`) } },
      communities: [{ name: "odd", read: "odd" }],
    },
    async (agent) => {
      agent.serve(ifMib, {
        ifTable: many(2 * count, (ifDescr, at) => ({ ifIndex: at + 1, ifDescr })),
      });
      assert.ok((await walk(agent, "odd", IF_DESCR)) >= count);
    },
  ],
  contexts: (count) => [
    {},
    (agent) => many(count, (context) => agent.serve(snmpv2Mib, { sysName: context }, { context })),
  ],
};

async function walk(agent, name, root) {
  const { stdout } = await tool("snmpbulkwalk", [
    "-v2c",
    "-c",
    name,
    "-t60",
    "-r0",
    "-Cr50",
    "-Oqv",
    `127.0.0.1:${agent.port}`,
    root,
  ]);
  return stdout.split("\n").length;
}

/** Milliseconds of CPU to configure, start, add, and walk the agent's own tables. */
async function cost(make, count, more) {
  const [options, use] = make(count);
  const before = process.cpuUsage();
  const agent = createAgent({ listen: "udp:127.0.0.1:0", ...options, ...more });
  agent.addCommunity(WALKER);
  await agent.start();
  await use?.(agent);
  assert.ok((await walk(agent, WALKER.name, "1.3.6.1.6.3")) > count);
  await agent.close();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

export async function run() {
  for (const remoteAdmin of [false, true]) {
    for (const [name, make] of Object.entries(CASES)) {
      const costs = [];
      // The first run warms up.
      for (const count of [SIZES[0], ...SIZES]) {
        costs.push(await cost(make, count, remoteAdmin && { remoteAdmin, state: scratchFolder() }));
      }
      const [, few, more] = costs;
      const title = remoteAdmin ? `${name}, with remoteAdmin` : name;
      console.log(
        `${title}: ${few.toFixed(0)} ms, then ${more.toFixed(0)} ms (${(more / few).toFixed(1)} times)`,
      );
    }
  }
}
