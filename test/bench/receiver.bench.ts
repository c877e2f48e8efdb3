// Notifications received a second without loss, beside snmptrapd.
import { spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { closeSync, openSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { PduType } from "../../agent/message/pdu.js";
import { createUserLine, ops } from "../agent/security/v3.js";
import { LINK_DOWN, LINK_UP, pduOf, v2c, v3 } from "../manager/receiver/senders.js";
import { findTool, scratchFolder } from "../support/environment.js";
import { freePort } from "../support/ports.js";
import { cliPath, netSnmpEnvironment } from "../support/processes.js";
import { median } from "./support/load.js";
import { ask } from "./support/peers.js";

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 9);
const WARM_UP_ROUNDS = 2;
const BATCHES = 256;
/** Two batches fit in a socket's default buffer. */
const BATCH_SIZE = 32;
const ENGINE = "80007ed90401";

const inform = () => v2c(pduOf({ oid: LINK_UP, type: PduType.Inform }));

function commands(folder) {
  const options = (listen) =>
    JSON.stringify({ listen, communities: [{ name: "public" }], users: [ops] });
  const saved = (name, text) => (writeFileSync(join(folder, name), text), join(folder, name));
  const script = fileURLToPath(new URL("peers/receiver.js", import.meta.url));
  const lines = ["authCommunity log public", createUserLine(ops, ENGINE), "authUser log ops priv"];
  // It is at its fastest: it looks up no host names, and loads no MIB.
  const flags = [
    "-f",
    "-Lo",
    "-X",
    "-n",
    "-On",
    "-C",
    "-c",
    saved("conf", `${lines.join("\n")}\n`),
  ];
  return {
    receive: (listen) => [process.execPath, script, options(listen)],
    traps: (listen) => [
      process.execPath,
      cliPath,
      "traps",
      "--config",
      saved("c.json", options(listen)),
    ],
    snmptrapd: (listen) => [findTool("snmptrapd"), ...flags, listen],
  };
}

async function start(name, commandFor) {
  const [port, log] = [await freePort(), join(scratchFolder(), "log")];
  const [program, ...args] = commandFor(`udp:127.0.0.1:${port}`);
  const output = openSync(log, "w");
  const env = { ...process.env, ...netSnmpEnvironment() };
  const child = spawn(program, args, { stdio: ["ignore", output, "ignore"], env });
  closeSync(output);
  const kill = () => child.kill();
  process.once("exit", kill);
  await ask(port, inform());
  const tasks = `/proc/${child.pid}/task`;
  const cpuOf = (task) => parseInt(readFileSync(`${tasks}/${task}/schedstat`, "utf8")) / 1000;
  return {
    name,
    port,
    cpuMicroseconds: () => readdirSync(tasks).reduce((sum, task) => sum + cpuOf(task), 0),
    /** Resolves to how many linkDowns it has logged. */
    async stop() {
      process.off("exit", kill);
      kill();
      await once(child, "exit");
      return (
        readFileSync(log, "latin1").split(name === "snmptrapd" ? LINK_DOWN : "linkDown").length - 1
      );
    },
  };
}

/** An inform ends each batch of traps. Its acknowledgement lets another batch go, so none is lost. */
async function measure(peer, batches) {
  const socket = createSocket("udp4");
  socket.connect(peer.port, "127.0.0.1");
  await once(socket, "connect");
  const [cpu, startedAt] = [peer.cpuMicroseconds(), performance.now()];
  const send = (batch = []) => batch.forEach((message) => socket.send(message));
  await new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(`${peer.name} lost an inform`)), 60_000);
    let answered = 0;
    socket.on("message", () => {
      send(batches[answered + 2]);
      if (++answered === batches.length) resolve(clearTimeout(timer));
    });
    batches.slice(0, 2).forEach(send);
  }).finally(() => socket.close());
  const count = BATCHES * BATCH_SIZE;
  const rate = (1000 * count) / (performance.now() - startedAt);
  return { rate, cpu: (peer.cpuMicroseconds() - cpu) / count };
}

async function compare(title, trap) {
  const peers = [];
  for (const [name, command] of Object.entries(commands(scratchFolder()))) {
    peers.push({ ...(await start(name, command)), rounds: [] });
  }
  const batch = () => [...Array.from({ length: BATCH_SIZE - 1 }, trap), inform()];
  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    const batches = Array.from({ length: BATCHES }, batch);
    for (const peer of peers) {
      const result = await measure(peer, batches);
      if (round >= 0) peer.rounds.push(result);
    }
  }
  const sent = (WARM_UP_ROUNDS + ROUNDS) * BATCHES * (BATCH_SIZE - 1);
  const of = (peer, key) => median(peer.rounds.map((result) => result[key]));
  const theirs = peers.at(-1);
  const rows = {};
  for (const peer of peers) {
    rows[peer.name] = {
      "a second": Math.round(of(peer, "rate")),
      "CPU µs": Number(of(peer, "cpu").toFixed(1)),
      "times snmptrapd": Number((of(peer, "rate") / of(theirs, "rate")).toFixed(2)),
      "by CPU time": Number((of(theirs, "cpu") / of(peer, "cpu")).toFixed(2)),
      lost: sent - (await peer.stop()),
    };
  }
  console.log(title);
  console.table(rows);
  if (Object.values(rows).some(({ lost }) => lost !== 0)) throw new Error("traps were lost");
}

export async function run() {
  if (!findTool("snmptrapd")) throw new Error("this benchmark needs Debian's snmptrapd");
  console.log(`medians of ${ROUNDS} interleaved rounds\n`);
  await compare("v2c linkDown", () => v2c());
  const startedAt = performance.now();
  const time = () => Math.floor((performance.now() - startedAt) / 1000) + 1;
  await compare("v3 linkDown, SHA-256 with AES-128", () => v3({ engine: ENGINE, time: time() }));
}
