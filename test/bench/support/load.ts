// Runs load.c against a peer, and checks what came back.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { scratchFolder } from "../../support/environment.js";
import { run } from "../../support/processes.js";

export const IN_FLIGHT = Number(process.env.BENCH_IN_FLIGHT ?? 16);
let folder;

function generator() {
  if (!folder) {
    folder = scratchFolder();
    execFileSync("cc", [
      "-O2",
      "-o",
      join(folder, "load"),
      fileURLToPath(new URL("load.c", import.meta.url)),
    ]);
  }
  return join(folder, "load");
}

function framed(datagrams) {
  return Buffer.concat(
    datagrams.flatMap((bytes) => [Buffer.of(bytes.length >> 8, bytes.length), bytes]),
  );
}

function* unframed(bytes) {
  for (let at = 0; at < bytes.length; at += 2 + bytes.readUInt16BE(at)) {
    yield bytes.subarray(at + 2, at + 2 + bytes.readUInt16BE(at));
  }
}

/** The CPU time of a process's main thread, in seconds. */
const cpuOf = (pid) => Number(readFileSync(`/proc/${pid}/schedstat`, "utf8").split(" ")[0]) / 1e9;

/** `work` has the `requests`, and a `check(reply, place)` that throws on a wrong reply. */
export async function load(peer, work, milliseconds) {
  const program = generator();
  const [requests, replies] = [join(folder, "requests"), join(folder, "replies")];
  writeFileSync(requests, framed(work.requests));
  const cpuBefore = cpuOf(peer.pid);
  const { status, stdout, stderr } = await run(program, [
    peer.port,
    IN_FLIGHT,
    milliseconds,
    requests,
    replies,
  ]);
  if (status !== 0) throw new Error(`${peer.name}: ${stderr}`);
  const result = JSON.parse(stdout);
  result.peerBusy = (cpuOf(peer.pid) - cpuBefore) / result.seconds;

  const kept = [...unframed(readFileSync(replies))];
  for (const [place, reply] of kept.entries()) work.check(reply, place);
  // An error or a report among the replies that were not kept would be shorter.
  const shortestKept = kept.reduce((least, { length }) => Math.min(least, length), Infinity);
  if (result.shortest < shortestKept - 4) throw new Error(`${peer.name} gave a short reply`);
  return result;
}

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
