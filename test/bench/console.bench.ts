// What the console costs a walk while nobody watches, and while somebody does; and its list of a fleet.
import assert from "node:assert/strict";
import { shared } from "../support/environment.js";
import { median } from "./support/load.js";
import { leanWalk, startSimulator, startWithConsole } from "./support/simulators.js";

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 15);
const FLEET = 10_000;
const FIRST_PORT = 20_000;
const CISCO = shared("recordings", "cisco-c3750.snmprec.bz2");

async function timedWalk(peer, repetitions) {
  const before = peer.cpuMs();
  const { milliseconds, values } = await leanWalk(peer.port, repetitions);
  return { time: milliseconds, cpu: peer.cpuMs() - before, values };
}

async function compare(plain, watched) {
  for (const repetitions of [1, 10, 25]) {
    const rounds = [];
    for (let round = -3; round < ROUNDS; round++) {
      const results = new Map();
      for (const peer of round % 2 === 0 ? [plain, watched] : [watched, plain]) {
        results.set(peer, await timedWalk(peer, repetitions));
      }
      assert.equal(results.get(watched).values, results.get(plain).values);
      if (round >= 0) rounds.push(results); // The first are to warm up.
    }
    const share = (key) =>
      (100 * median(rounds.map((each) => each.get(plain)[key] / each.get(watched)[key]))).toFixed(
        0,
      );
    console.log(
      `    ${repetitions} a request: ${share("time")}% by the clock, ${share("cpu")}% by CPU`,
    );
  }
}

async function walks() {
  const [plain, watched] = [await startSimulator([CISCO]), await startWithConsole([CISCO])];
  console.log(
    `A walk of cisco-c3750, as a share of its speed without --ui; medians of ${ROUNDS} interleaved rounds`,
  );
  console.log("  With nobody watching");
  await compare(plain, watched);
  console.log("  With a reader of the log");
  const { body } = await watched.call("/events");
  const reading = body.pipeTo(new WritableStream()).catch(() => {});
  await compare(plain, watched);
  await Promise.all([plain.stop(), watched.stop(), reading]);
}

async function fleet() {
  const peer = await startWithConsole([CISCO, "--devices", FLEET], FIRST_PORT);
  console.log(`\n${FLEET} devices`);
  for (const [query, wanted] of [
    ["after=9000", FLEET],
    [`search=:${FIRST_PORT + FLEET - 1}`, 1],
  ]) {
    const times = [];
    for (let round = 0; round < ROUNDS; round++) {
      const startedAt = performance.now();
      assert.equal((await (await peer.call(`/devices?${query}`)).json()).total, wanted);
      times.push(performance.now() - startedAt);
    }
    console.log(`  GET /api/devices?${query}: ${median(times).toFixed(0)} ms`);
  }
  await peer.stop();
}

export async function run() {
  await walks();
  await fleet();
}
