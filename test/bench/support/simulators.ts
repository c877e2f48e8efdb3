// Starts the simulators that are measured, and asks them.
import assert from "node:assert/strict";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import {
  chmodSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { formatOid, parseOid } from "../../../agent/ber/oid.js";
import { BerReader } from "../../../agent/ber/reader.js";
import { isException, NULL } from "../../../agent/ber/value.js";
import {
  encodeCommunityMessage,
  readVersion,
  Version,
} from "../../../agent/message/community-message.js";
import { PduType, readPdu } from "../../../agent/message/pdu.js";
import { findTool } from "../../support/environment.js";
import { randomSource } from "../../support/fuzz.js";
import { freePort } from "../../support/ports.js";
import { cliPath, launch } from "../../support/processes.js";
import { ask } from "./peers.js";

export const HOST = "127.0.0.1";
const PUBLIC = Buffer.from("public");
const TOP = [1, 0];
const PATIENCE_MS = 120_000;

function bulkRequest(oid, repetitions, requestId = 1, community = PUBLIC) {
  const varbinds = [{ oid, value: NULL }];
  const pdu = {
    type: PduType.GetBulk,
    requestId,
    errorStatus: 0,
    errorIndex: repetitions,
    varbinds,
  };
  return encodeCommunityMessage(Version.V2c, community, pdu);
}

function varbindsIn(reply) {
  const reader = new BerReader(reply);
  readVersion(reader);
  reader.octets();
  return readPdu(reader).varbinds;
}

function measured(name, port, running) {
  const { pid } = running.child;
  const kill = () => running.child.kill("SIGKILL");
  process.once("exit", kill);
  const cpuOf = (thread) =>
    Number(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, "utf8").split(" ")[0]) / 1e6;
  return {
    name,
    port,
    pid,
    cpuMs: () => readdirSync(`/proc/${pid}/task`).reduce((sum, thread) => sum + cpuOf(thread), 0),
    /** In bytes: VmRSS now, or VmHWM at most. */
    memory: (key) =>
      1024 * new RegExp(`${key}:\\s*(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1],
    stop() {
      process.off("exit", kill);
      return running.stop("SIGKILL");
    },
  };
}

export async function startSimulator(args, port?, command = cliPath) {
  port ??= await freePort();
  const startedAt = performance.now();
  const running = launch(process.execPath, [
    command,
    "simulate",
    ...args,
    "--listen",
    `${HOST}:${port}`,
  ]);
  const peer = measured("mibwright", port, running);
  await Promise.race([once(running.child.stdout, "data"), running.ended]);
  assert.match(running.stdout, /^listening/, running.stderr);
  return { ...peer, readyMs: performance.now() - startedAt };
}

export async function startWithConsole(args, port?) {
  const ui = `${HOST}:${await freePort()}`;
  const headers = { authorization: `Bearer ${(process.env.MIBWRIGHT_TOKEN = "bench")}` };
  const peer = await startSimulator([...args, "--ui", ui], port);
  const call = (path, options?) => fetch(`http://${ui}/api${path}`, { headers, ...options });
  return { ...peer, call, link: `http://${ui}/#token=bench` };
}

/** `mibwright snmpsim`. */
export async function startDropIn(folder) {
  const port = await freePort();
  const startedAt = performance.now();
  const flags = [`--data-dir=${folder}`, `--agent-udpv4-endpoint=${HOST}:${port}`, "--quiet"];
  const running = launch(process.execPath, [cliPath, "snmpsim", ...flags]);
  const peer = measured("mibwright snmpsim", port, running);
  await Promise.race([once(running.child.stderr, "data"), running.ended]);
  assert.match(running.stderr, /^Listening/);
  return { ...peer, readyMs: performance.now() - startedAt };
}

/** How many values a community gives for its first. */
export async function firstValues(port, community) {
  const reply = await ask(port, bulkRequest(TOP, 1, 1, Buffer.from(community)));
  return varbindsIn(reply).filter(({ value }) => !isException(value)).length;
}

export async function startSnmpsim(recording) {
  const program = findTool("snmpsimd") ?? findTool("snmpsim-command-responder");
  if (!program) throw new Error("this benchmark needs Debian's snmpsim");
  // It refuses to stay root, so its folders must be open to the user that it becomes.
  const folder = mkdtempSync(join(tmpdir(), "snmpsim-"));
  process.once("exit", () => rmSync(folder, { recursive: true }));
  const [data, cache] = [join(folder, "data"), join(folder, "cache")];
  for (const each of [data, cache]) mkdirSync(each);
  chmodSync(folder, 0o755);
  chmodSync(cache, 0o777);
  writeFileSync(join(data, "public.snmprec"), recording, "latin1");
  const port = await freePort();
  const flags = [
    `--data-dir=${data}`,
    `--cache-dir=${cache}`,
    `--agent-udpv4-endpoint=${HOST}:${port}`,
    "--logging-method=null",
    ...(process.getuid() === 0 ? ["--process-user=nobody", "--process-group=nogroup"] : []),
  ];
  const peer = measured("snmpsim", port, launch(program, flags));
  await ask(port, bulkRequest(TOP, 1));
  return peer;
}

/** Walks with one request in flight, and decodes every value but prints none. */
export async function leanWalk(port, repetitions, most = Infinity, from = TOP) {
  const socket = createSocket("udp4");
  socket.connect(port, HOST);
  await once(socket, "connect");
  const startedAt = performance.now();
  let values = 0;
  socket.on("message", (reply) => {
    const received = varbindsIn(reply);
    const found = received.filter(({ value }) => !isException(value));
    values += found.length;
    if (found.length < received.length || values >= most) socket.close();
    else socket.send(bulkRequest(found.at(-1).oid, repetitions, values));
  });
  socket.send(bulkRequest(from, repetitions));
  await once(socket, "close", { signal: AbortSignal.timeout(PATIENCE_MS) });
  return { milliseconds: performance.now() - startedAt, values };
}

/** GETBULK of 25 from random places among a recording's OIDs. */
export function bulkFrom(oids) {
  const random = randomSource(1);
  const starts = Array.from({ length: 1024 }, () => random(oids.length - 25));
  return {
    requests: starts.map((start, place) =>
      bulkRequest(parseOid(oids[start]), 25, 0x10000000 + place),
    ),
    check(reply, place) {
      const got = varbindsIn(reply).map(({ oid }) => formatOid(oid));
      assert.ok(got.length > 0);
      assert.deepEqual(got, oids.slice(starts[place] + 1, starts[place] + 1 + got.length));
    },
  };
}

/** The replies a second from several ports at once, each with a generator of its own. */
export async function loadSideBySide(peer, ports, work, milliseconds) {
  // A copy of the module for each, as one copy has one set of files.
  const copies = await Promise.all(ports.map((_, place) => import(`./load.js?${place}`)));
  const results = await Promise.all(
    copies.map(({ load }, place) => load({ ...peer, port: ports[place] }, work, milliseconds)),
  );
  return results.reduce((sum, { rate }) => sum + rate, 0);
}
