// What the console costs a walk while nobody watches, and while somebody does; and its list of a fleet.
import assert from "node:assert/strict";
import { createServer } from "node:net";
import { once } from "node:events";
import { shared } from "../support/environment.js";
import { median } from "./support/load.js";
import { HOST, leanWalk, startSimulator } from "./support/simulators.js";

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 15);
const FLEET = 10_000;
const FIRST_PORT = 20_000;
const CISCO = shared("recordings", "cisco-c3750.snmprec.bz2");

async function startWithConsole(args, port?) {
  const server = createServer().listen(0, HOST);
  await once(server, "listening");
  const ui = `${HOST}:${server.address().port}`;
  await once(server.close(), "close");
  const headers = { authorization: `Bearer ${(process.env.MIBWRIGHT_TOKEN = "bench")}` };
  const peer = await startSimulator([...args, "--ui", ui], port);
  return { ...peer, call: (path) => fetch(`http://${ui}/api${path}`, { headers }) };
}

async function walks() {
  const peers = [
    await startSimulator([CISCO]),
    await startWithConsole([CISCO]),
    await startWithConsole([CISCO]),
  ];
  const reading = (await peers[2].call("/events")).body
    .pipeTo(new WritableStream())
    .catch(() => {});
  console.log(
    `A walk of cisco-c3750, as a share of its speed without --ui; medians of ${ROUNDS} interleaved rounds`,
  );
  for (const repetitions of [1, 10, 25]) {
    const rounds = [];
    for (let round = -3; round < ROUNDS; round++) {
      const results = [];
      for (const peer of peers) {
        const before = peer.cpuMs();
        const { milliseconds, values } = await leanWalk(peer.port, repetitions);
        results.push({ time: milliseconds, cpu: peer.cpuMs() - before, values });
        assert.equal(values, results[0].values);
      }
      if (round >= 0) rounds.push(results); // The first are to warm up.
    }
    const share = (place, key) =>
      `${(100 * median(rounds.map((round) => round[0][key] / round[place][key]))).toFixed(0)}%`;
    const shares = (place) => `${share(place, "time")} by the clock, ${share(place, "cpu")} by CPU`;
    console.log(
      `  ${repetitions} a request: unwatched ${shares(1)}; with the log open ${shares(2)}`,
    );
  }
  await Promise.all([...peers.map((peer) => peer.stop()), reading]);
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
