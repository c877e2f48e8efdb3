// The other ways to an answer, all on one table: live rows, a recording, a proxy and an AgentX
// master. `--only=WORD` picks cases.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { scratchFolder } from "../support/environment.js";
import { contest } from "./support/contest.js";
import { startNodePeer, startSimulate, startSnmpd } from "./support/peers.js";
import { bulkFromRandomRows, getFromRandomRows } from "./support/work.js";

const ROWS = 10_000;
const ENTITY_MIB = "1.3.6.1.2.1.47";
const COLUMN = `${ENTITY_MIB}.1.1.1.1.2`;
const WORK = {
  GET: getFromRandomRows(ROWS, COLUMN),
  "GETBULK of 25": bulkFromRandomRows(ROWS, COLUMN),
};

const ours = (settings) => startNodePeer("configured", [JSON.stringify(settings)]);
const stop = (...peers) => Promise.all(peers.map((peer) => peer.stop()));

async function sources() {
  const file = join(scratchFolder(), "table.snmprec");
  const lines = Array.from({ length: ROWS }, (_, at) => `${COLUMN}.${at + 1}|4|port${at + 1}\n`);
  writeFileSync(file, `1.3.6.1.2.1.1.3.0|67|1\n${lines.join("")}`);
  const kept = await ours({ rows: ROWS });
  const others = {
    live: await ours({ rows: ROWS, live: true }),
    recording: await startSimulate(file),
  };
  const bulk = WORK["GETBULK of 25"];
  for (const [name, peer] of Object.entries(others))
    await contest(`GETBULK of 25: ${name}`, { [name]: [peer, bulk], kept: [kept, bulk] });
  await stop(kept, ...Object.values(others));
}

async function besideSnmpd(title, mibwright, snmpd, others = {}) {
  const peers = Object.entries({ mibwright, snmpd, ...others });
  for (const [name, work] of Object.entries(WORK))
    await contest(
      `${name} ${title}`,
      Object.fromEntries(peers.map(([who, peer]) => [who, [peer, work]])),
    );
  await stop(...peers.map(([, peer]) => peer));
}

/** All forward to the same agent. */
async function proxy() {
  const upstream = await ours({ rows: ROWS });
  const address = `127.0.0.1:${upstream.port}`;
  await besideSnmpd(
    "through a proxy",
    await ours({
      proxies: [{ subtree: ENTITY_MIB, address: `udp:${address}`, community: "public" }],
    }),
    await startSnmpd([`proxy -v 2c -c public ${address} ${ENTITY_MIB}`]),
    { "bare relay": await startNodePeer("relay", [upstream.port]) },
  );
  await stop(upstream);
}

/** Each master has a copy of the same subagent. */
async function agentx() {
  const sockets = ["ours", "theirs"].map((name) => join(scratchFolder(), name));
  const masters = [
    await ours({ agentxMaster: sockets[0] }),
    await startSnmpd(["master agentx", `agentXSocket ${sockets[1]}`]),
  ];
  const subagents = await Promise.all(sockets.map((agentx) => ours({ rows: ROWS, agentx })));
  await sleep(1000); // For the registrations.
  await besideSnmpd("through an AgentX master", ...masters);
  await stop(...subagents);
}

export async function run() {
  const only = process.argv.find((word) => word.startsWith("--only="))?.slice(7) ?? "";
  for (const each of [sources, proxy, agentx]) if (each.name.includes(only)) await each();
}
