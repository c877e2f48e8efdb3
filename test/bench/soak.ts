// Mixed load on one agent for ten minutes (or SOAK_SECONDS). It must end with flat memory and no
// open handles. The agent runs in this process, so that its heap and its handles can be counted.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { createAgent } from "mibwright";
import { ifMib, snmpTargetMib, tcpMib } from "mibwright/mibs";
import snmp from "net-snmp";
import { scratchFolder } from "../support/environment.js";
import { heapInUse } from "../support/fuzz.js";
import { freePort } from "../support/processes.js";
import { median } from "./support/load.js";

const SECONDS = Number(process.env.SOAK_SECONDS ?? 600);
const SAMPLES = 20;
const ALLOWED_GROWTH = 2e6;

const handles = () =>
  process.getActiveResourcesInfo().filter((kind) => !/^(Pipe|TTY)Wrap$/.test(kind));
const handlesBefore = handles();

const agent = createAgent({
  listen: "udp:127.0.0.1:0",
  state: scratchFolder(),
  handlerTimeout: 200,
  communities: [{ name: "private", write: "all" }],
  users: [
    {
      name: "ops",
      auth: { protocol: "sha256", password: "authpassword" },
      priv: { protocol: "aes128", password: "privpassword" },
    },
  ],
  targets: [
    {
      address: `udp:127.0.0.1:${await freePort()}`,
      version: "2c",
      community: "public",
      type: "inform",
    },
  ],
});
const rows = () =>
  Array.from({ length: 500 }, (_, at) => ({ ifIndex: at + 1, ifDescr: `port ${at}` }));
const interfaces = agent.serve(ifMib, { ifTable: { rows: async () => rows(), maxAge: 50 } });
agent.serve(
  snmpTargetMib,
  { snmpTargetSpinLock: 0, snmpTargetParamsTable: { rows: [], required: [] } },
  { context: "rows" },
);
agent.addCommunity({ name: "rows", context: "rows", read: "admin", write: "admin" });
agent.serve(
  tcpMib,
  { tcpRtoMin: () => new Promise(() => {}), tcpRtoMax: () => null.broken },
  { context: "faulty" },
);
agent.addCommunity({ name: "faulty", context: "faulty" });
await agent.start();

const options = { port: agent.port, version: snmp.Version2c, retries: 2 };
const [v2c, rowWriter, unlucky] = ["private", "rows", "faulty"].map((community) =>
  snmp.createSession("127.0.0.1", community, options),
);
const stranger = snmp.createSession("127.0.0.1", "wrong", { ...options, retries: 0, timeout: 20 });
const v3 = snmp.createV3Session(
  "127.0.0.1",
  {
    name: "ops",
    level: snmp.SecurityLevel.authPriv,
    authProtocol: snmp.AuthProtocols.sha256,
    authKey: "authpassword",
    privProtocol: snmp.PrivProtocols.aes,
    privKey: "privpassword",
  },
  { ...options, version: snmp.Version3 },
);

/** Resolves to the request's error, if it has one. */
const outcome = (session, method, ...args) =>
  new Promise((resolve) => session[method](...args, resolve));
const succeeds = async (...request) => assert.ifError(await outcome(...request));
const fails = async (...request) => assert.ok(await outcome(...request));
const rowStatus = (round, value) => [
  {
    oid: `1.3.6.1.6.3.12.1.3.1.7.${Buffer.from(`r${round}`).join(".")}`,
    type: snmp.ObjectType.Integer,
    value,
  },
];

const LOADS = {
  walks: () => succeeds(v2c, "subtree", "1.3.6.1.2.1.2", 25, () => {}),
  async sets(round) {
    await succeeds(rowWriter, "set", rowStatus(round, 4));
    await succeeds(rowWriter, "set", rowStatus(round, 6));
  },
  v3: () => succeeds(v3, "get", ["1.3.6.1.2.1.1.3.0"]),
  informs: () =>
    void interfaces.notify("linkDown", { ifIndex: 1, ifAdminStatus: "up", ifOperStatus: "down" }),
  hangs: () =>
    Promise.all(Array.from({ length: 20 }, () => fails(unlucky, "get", ["1.3.6.1.2.1.6.2.0"]))),
  throws: () => fails(unlucky, "get", ["1.3.6.1.2.1.6.3.0"]),
  strangers: () => fails(stranger, "get", ["1.3.6.1.2.1.1.3.0"]),
};

const endAt = performance.now() + SECONDS * 1000;
const loops = Object.entries(LOADS).map(async ([name, step]) => {
  let round = 0;
  while (performance.now() < endAt) await Promise.all([step(round++), sleep(5)]);
  return `${round} ${name}`;
});

const heap = [];
while (heap.length < SAMPLES) {
  await sleep((SECONDS * 1000) / SAMPLES);
  heap.push(heapInUse());
  console.log(
    `heap ${(heap.at(-1) / 1e6).toFixed(1)} MB, resident ${(process.memoryUsage.rss() / 1e6).toFixed(0)} MB, ${agent.counters.snmpInPkts} packets in`,
  );
}
console.log((await Promise.all(loops)).join(", "));

for (const session of [v2c, rowWriter, unlucky, stranger, v3]) session.close();
await agent.close();
await sleep(100);
// The first quarter is left out: the bounded logs and records are still filling.
const growth = median(heap.slice(-SAMPLES / 4)) - median(heap.slice(SAMPLES / 4, SAMPLES / 2));
console.log(
  `growth from the second quarter to the last: ${(growth / 1e6).toFixed(2)} MB; open handles: ${handles().length}`,
);
assert.ok(growth < ALLOWED_GROWTH);
assert.ok(
  handles().every((kind) => handlesBefore.includes(kind)),
  handles().join(),
);
