// The speed of `mibwright import`, from a cold start. It must be at least 20 MB a second.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseOid } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import { NULL } from "../../agent/ber/value.js";
import { PduType } from "../../agent/message/pdu.js";
import { encodeV3Message } from "../../agent/message/v3-message.js";
import { UserKeys } from "../../agent/security/user-keys.js";
import { message, packets, pcap } from "../simulator/capture/captures.js";
import { scratchFolder } from "../support/environment.js";
import { cliPath } from "../support/processes.js";
import { median } from "./support/load.js";

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);
const MEGABYTES = Number(process.env.BENCH_MEGABYTES ?? 100);
const PRINTS_CPU =
  'data:text/javascript,process.on("exit",()=>console.log(JSON.stringify(process.cpuUsage())))';
const USER = {
  name: "ops",
  auth: { protocol: "sha256", password: "authpassword" },
  priv: { protocol: "aes128", password: "privpassword" },
};
const FLAGS = "-u ops -a SHA-256 -A authpassword -x AES -X privpassword".split(" ");
const engineId = Buffer.from("800000000102030405", "hex");
const keys = new UserKeys(USER, engineId, true);

function encrypted(values, { type = PduType.Response }) {
  const varbinds = Object.entries(values).map(([oid, value]) => ({ oid: parseOid(oid), value }));
  const pdu = { type, requestId: 1, errorStatus: 0, errorIndex: 0, varbinds };
  const scope = { contextEngineId: engineId, contextName: Buffer.alloc(0) };
  return Buffer.from(encodeV3Message(1, { engineId, boots: 1, time: 1 }, keys, scope, pdu));
}

/** The requests and responses of one walk of 5,000 values. */
function walk(encode, repetitions) {
  const oidAt = (at) => `1.3.6.1.2.1.2.2.1.${1 + Math.floor(at / 250)}.${10_001 + (at % 250)}`;
  const valueAt = (at) =>
    at < 1000
      ? { tag: Tag.OctetString, data: Buffer.from(`GigabitEthernet1/0/${at}`) }
      : { tag: Tag.Counter32, data: at * 7919 };
  return Array.from({ length: 5000 / repetitions }, (_, step) => {
    const cells = Array.from({ length: repetitions }, (_, at) => step * repetitions + at);
    const values = Object.fromEntries(cells.map((at) => [oidAt(at), valueAt(at)]));
    return [encode({ [oidAt(cells[0])]: NULL }, { type: PduType.GetNext }), encode(values, {})];
  });
}

/** With `agents` at Infinity, every value of the capture is new and must be written. */
function captureOf(exchanges, agents) {
  const ofAgent = (number) => {
    const agent = `10.0.${number >> 8}.${number & 0xff}`;
    const toAgent = { from: "192.0.2.99", to: agent, port: 40_000, toPort: 161 };
    return pcap(
      exchanges.flatMap(([request, response]) => [
        ...packets(request, toAgent),
        ...packets(response, { from: agent }),
      ]),
    ).subarray(24);
  };
  const walks = [ofAgent(0)];
  while (walks.length * walks[0].length < MEGABYTES * 1e6)
    walks.push(walks.length < agents ? ofAgent(walks.length) : walks.at(-agents));
  return Buffer.concat([pcap([]), ...walks]);
}

const CASES = {
  "GETBULK, 20 agents polled again and again": () => captureOf(walk(message, 25), 20),
  "GETBULK, every value new": () => captureOf(walk(message, 25), Infinity),
  "GETNEXT, every value new": () => captureOf(walk(message, 1), Infinity),
  "GETBULK with SHA-256 and AES, 20 agents": () => captureOf(walk(encrypted, 25), 20),
  "GETNEXT with SHA-256 and AES, 20 agents": () => captureOf(walk(encrypted, 1), 20),
};

export function run() {
  console.log(`Captures of ${MEGABYTES} MB; medians of ${ROUNDS} rounds`);
  const file = join(scratchFolder(), "capture.pcap");
  for (const [name, make] of Object.entries(CASES)) {
    const bytes = make();
    writeFileSync(file, bytes);
    const rounds = Array.from({ length: ROUNDS }, () => {
      const args = ["--import", PRINTS_CPU, cliPath, "import", file, "--out", scratchFolder()];
      const start = performance.now();
      const { stdout, stderr } = spawnSync(process.execPath, [...args, ...FLAGS], {
        encoding: "utf8",
      });
      assert.match(stderr, /^recorded 5000 values/);
      const { user, system } = JSON.parse(stdout);
      return [1000 * (performance.now() - start), user + system];
    });
    const [elapsed, cpu] = [0, 1].map((at) =>
      (bytes.length / median(rounds.map((round) => round[at]))).toFixed(0),
    );
    console.log(`  ${name}: ${elapsed} MB a second, ${cpu} MB a second of CPU time`);
  }
}
