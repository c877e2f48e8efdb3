// What an agent costs its host: memory, time to start, and pauses of the event loop.
import assert from "node:assert/strict";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { tool } from "../support/processes.js";
import { median } from "./support/load.js";
import { startBaseline, startNodePeer } from "./support/peers.js";

const ROUNDS = 7;

async function startAndIdle() {
  const samples = { mibwright: [], echo: [], baseline: [] };
  for (let round = 0; round < ROUNDS; round++) {
    for (const name of Object.keys(samples)) {
      const peer = await (name === "baseline" ? startBaseline([]) : startNodePeer(name));
      if (!peer) continue;
      await sleep(500);
      samples[name].push([peer.firstAnswerMs, peer.residentMb()]);
      await peer.stop();
    }
  }
  for (const [column, [title, unit]] of [
    ["From spawn to first answer", "ms"],
    ["Resident memory when idle", "MB"],
  ].entries()) {
    const [ours, echo, baseline] = Object.values(samples).map((rounds) =>
      median(rounds.map((round) => round[column])),
    );
    console.log(
      `${title}: ${ours.toFixed(1)} ${unit}, which is ${(ours - echo).toFixed(1)} ${unit} over the echo (${(ours / echo).toFixed(2)} times)`,
    );
    if (baseline) console.log(`  baseline: ${baseline.toFixed(1)} ${unit}`);
  }
}

async function longestPause() {
  const peer = await startNodePeer("live-table", [], { ipc: true });
  peer.child.send("start");
  const walk = await tool("snmpbulkwalk", [
    "-v2c",
    "-cpublic",
    "-Cr25",
    "-Oqv",
    `127.0.0.1:${peer.port}`,
    "1.3.6.1.2.1.2.2",
  ]);
  assert.equal(walk.stdout.trimEnd().split("\n").length, 300_000);
  peer.child.send("report");
  const [{ fetches, longestMs }] = await once(peer.child, "message");
  await peer.stop();
  return `${longestMs.toFixed(1)} ms (${fetches} fetches)`;
}

export async function run() {
  await startAndIdle();
  const pauses = [await longestPause(), await longestPause(), await longestPause()];
  console.log(
    `Longest pause in each of three walks of a live table of 100,000 rows: ${pauses.join(", ")}`,
  );
}
