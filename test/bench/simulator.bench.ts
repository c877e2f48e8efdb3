// The simulator beside Debian's snmpsim: a bulk walk, a large recording, a second core,
// a large folder, and how a lab grows.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { closeSync, openSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { findTool, scratchFolder, shared } from "../support/environment.js";
import { netSnmpEnvironment } from "../support/processes.js";
import { median } from "./support/load.js";
import {
  bulkFrom,
  firstValues,
  HOST,
  leanWalk,
  loadSideBySide,
  startDropIn,
  startSimulator,
  startSnmpsim,
} from "./support/simulators.js";

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 5);
const FILES = 2000;
const FIRST_PORT = 20_000;
const CISCO = shared("recordings", "cisco-c3750.snmprec.bz2");

const oidsIn = (recording) => [...new Set(recording.match(/^[\d.]+(?=\|)/gm))];
const megabytes = (bytes) => `${(bytes / 1e6).toFixed(0)} MB`;
const spread = (ratios, digits = 1) =>
  `${median(ratios).toFixed(digits)} (rounds from ${Math.min(...ratios).toFixed(digits)} to ${Math.max(...ratios).toFixed(digits)})`;

/** Its output goes to a file, so that no reader competes for a core. */
function snmpbulkwalk(port, repetitions) {
  const path = join(scratchFolder(), "walk");
  const output = openSync(path, "w");
  const flags = ["-v2c", "-cpublic", "-On", "-t10", `-Cr${repetitions}`];
  const startedAt = performance.now();
  spawnSync(findTool("snmpbulkwalk"), [...flags, `${HOST}:${port}`, ".1"], {
    env: netSnmpEnvironment(),
    stdio: ["ignore", output, "ignore"],
  });
  const milliseconds = performance.now() - startedAt;
  closeSync(output);
  return {
    milliseconds,
    values: readFileSync(path, "latin1").match(/^\.[\d.]+ = (?!No more)/gm).length,
  };
}

async function bulkWalks(recording) {
  const wanted = oidsIn(recording).length;
  const peers = [await startSimulator([CISCO]), await startSnmpsim(recording)];
  console.log(
    `A bulk walk of cisco-c3750, ${wanted} values; medians of ${ROUNDS} interleaved rounds`,
  );
  const walkers = { "a lean manager": leanWalk, snmpbulkwalk };
  for (let round = 0; round < 3; round++) await leanWalk(peers[0].port, 25); // To warm up.
  for (const [name, walk] of Object.entries(walkers)) {
    for (const repetitions of [10, 25]) {
      const rounds = [];
      for (let round = 0; round < ROUNDS; round++) {
        const results = [];
        for (const peer of peers) {
          const before = peer.cpuMs();
          const { milliseconds, values } = await walk(peer.port, repetitions);
          assert.equal(values, wanted);
          results.push({ wall: milliseconds, cpu: peer.cpuMs() - before });
        }
        rounds.push(results);
      }
      const of = (place, key) => median(rounds.map((round) => round[place][key])).toFixed(0);
      const ratios = (key) => spread(rounds.map(([ours, theirs]) => theirs[key] / ours[key]));
      console.log(`  By ${name}, ${repetitions} a request`);
      console.log(
        `    time: ${of(0, "wall")} ms, snmpsim ${of(1, "wall")} ms; times as fast: ${ratios("wall")}`,
      );
      console.log(
        `    the simulator's CPU: ${of(0, "cpu")} ms, snmpsim ${of(1, "cpu")} ms; ratio: ${ratios("cpu")}`,
      );
    }
  }
  await Promise.all(peers.map((peer) => peer.stop()));
}

/** The recording's lines over and over, each copy's OIDs beneath an arc of its own. */
function millionLines(recording) {
  const lines = recording.match(/^1\.3\.6\.1\.2\..*/gm);
  return Array.from({ length: 1_000_000 }, (_, at) =>
    lines[at % lines.length].replace("1.3.6.1.2.", `1.3.6.1.${Math.floor(at / lines.length)}.`),
  );
}

async function largeRecording(recording) {
  const lines = millionLines(recording);
  const serving = async (served) => {
    const file = join(scratchFolder(), "large.snmprec");
    writeFileSync(file, `${served.join("\n")}\n`, "latin1");
    const peer = await startSimulator([file]);
    const result = {
      ...peer,
      text: statSync(file).size,
      cpu: peer.cpuMs(),
      most: peer.memory("VmHWM"),
    };
    assert.equal((await leanWalk(peer.port, 50)).values, served.length);
    result.later = peer.memory("VmRSS");
    await peer.stop();
    return result;
  };
  const empty = await serving(lines.slice(0, 1));
  // A prime step visits every line once.
  const scattered = lines.map((_, at) => lines[(at * 7919) % lines.length]);
  console.log(
    `\nA recording of a million lines; memory is what it adds to ${megabytes(empty.most)}`,
  );
  for (const [name, served] of Object.entries({ sorted: lines, unsorted: scattered })) {
    const { readyMs, cpu, text, most, later } = await serving(served);
    const share = (bytes) => `${megabytes(bytes)}, ${(bytes / text).toFixed(2)} times`;
    console.log(
      `  ${name}, ${megabytes(text)} of text: ready in ${(readyMs / 1000).toFixed(2)} s (${(cpu / 1000).toFixed(2)} s of CPU)`,
    );
    console.log(
      `    at most ${share(most - empty.most)}; after a walk ${share(later - empty.later)}`,
    );
  }
}

async function secondCore(recording) {
  const work = bulkFrom(oidsIn(recording));
  const fleets = [];
  for (const threads of [1, 2]) {
    fleets.push(
      await startSimulator(
        [CISCO, "--devices", 1000, "--threads", threads],
        FIRST_PORT + 1000 * threads,
      ),
    );
  }
  const rounds = [];
  for (let round = -1; round < ROUNDS; round++) {
    const rates = [];
    // Neighbouring devices are on different threads.
    for (const peer of fleets)
      rates.push(await loadSideBySide(peer, [peer.port, peer.port + 1], work, 1000));
    if (round >= 0) rounds.push(rates); // The first is to warm up.
  }
  console.log("\nGETBULK of 25 from two devices of 1000, with the managers on the same cores");
  for (const [place, peer] of fleets.entries()) {
    const rate = median(rounds.map((round) => round[place]));
    console.log(
      `  --threads ${place + 1}: ${Math.round(rate)} replies/s, ${megabytes(peer.memory("VmHWM"))}`,
    );
    await peer.stop();
  }
  console.log(
    `  two threads / one: ${spread(
      rounds.map(([one, two]) => two / one),
      2,
    )}`,
  );
}

/** Each file is of the size that LibreNMS's have on average. */
function folderOf(recording, count) {
  const folder = scratchFolder();
  const text = recording.slice(0, recording.indexOf("\n", 53_000) + 1);
  for (let at = 0; at < count; at++) writeFileSync(join(folder, `${at}.snmprec`), text, "latin1");
  return folder;
}

/** The medians of some starts. */
async function startsOf(start) {
  const starts = [];
  for (let round = 0; round < ROUNDS; round++) {
    const peer = await start();
    starts.push({ wall: peer.readyMs, cpu: peer.cpuMs() });
    await peer.stop();
  }
  return {
    wall: median(starts.map(({ wall }) => wall)),
    cpu: median(starts.map(({ cpu }) => cpu)),
  };
}

async function largeFolder(recording) {
  const [small, large] = [folderOf(recording, 10), folderOf(recording, FILES)];
  console.log(`\nA folder of ${FILES} files of 53 KB, beside one of 10`);
  const commands = { snmpsim: startDropIn, simulate: (folder) => startSimulator([folder]) };
  for (const [name, start] of Object.entries(commands)) {
    const [few, many] = [await startsOf(() => start(small)), await startsOf(() => start(large))];
    const times = (key) => `${many[key].toFixed(0)} ms, ${(many[key] / few[key]).toFixed(2)} times`;
    console.log(`  ${name}: ready in ${times("wall")}; CPU ${times("cpu")}`);
    const peer = await start(large);
    const memory = [`${megabytes(peer.memory("VmRSS"))} at first`];
    for (let at = 0; at < FILES; at++) {
      assert.equal(await firstValues(peer.port, String(at)), 1);
      if ((at + 1) % (FILES / 4) === 0)
        memory.push(`${megabytes(peer.memory("VmRSS"))} after ${at + 1}`);
    }
    console.log(
      `    as each is asked for: ${memory.join(", ")}; at most ${megabytes(peer.memory("VmHWM"))}`,
    );
    await peer.stop();
  }
}

export async function run() {
  const recording = execFileSync("bzcat", [CISCO], { encoding: "latin1", maxBuffer: 1e7 });
  await bulkWalks(recording);
  await largeRecording(recording);
  await secondCore(recording);
  await largeFolder(recording);
}
