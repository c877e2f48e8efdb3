// Spreads a fleet's devices over threads. They share nothing: each reads the sources itself.
import { realpathSync, statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { MessageChannel, Worker } from "node:worker_threads";
import type { ProbeClient } from "../../console/probe/client.js";
import type { Warn } from "../../simulator/base/source.js";
import type { ThreadShare } from "../../simulator/lab/lab.js";
import { parseShard } from "../../simulator/lab/shard.js";
import { InputError } from "../../support/errors.js";
import { type Job, servePart, type Serving } from "./part.js";
import type { Assignment, ThreadReport, ThreadCommand } from "./thread.js";

export const MAX_THREADS = 64;
/** A thread costs as much memory as several thousand devices, so a smaller fleet keeps to one. */
export const MIN_DEVICES_FOR_THREADS = 1000;

export function defaultThreads({ lab, shard }: Job): number {
  const total = lab.devices.reduce((sum, { count }) => sum + count, 0);
  const numbers = Array.from({ length: total }, (_, place) => place + 1).filter(parseShard(shard));
  // A pipe can be read only once.
  const isPipe = (path: string): boolean => !!statSync(path, { throwIfNoEntry: false })?.isFIFO();
  if (numbers.length < MIN_DEVICES_FOR_THREADS) return 1;
  if (lab.devices.some(({ source }) => source.some(isPipe))) return 1;
  return Math.min(availableParallelism(), 2);
}

/** `threads` includes the main thread. If it rejects, nothing is left open. */
export async function serveOnThreads(job: Job, threads: number, warn: Warn): Promise<Serving> {
  const channel = threads > 1 ? "mibwright links" : undefined;
  const others = Array.from({ length: threads - 1 }, (_, at) =>
    serveOnWorker(job, { index: at + 1, of: threads, channel }, warn),
  );
  const own = servePart(job, { index: 0, of: threads, channel }, warn);
  const results = await Promise.allSettled([own, ...others]);
  const parts = results.flatMap((result) => (result.status === "fulfilled" ? result.value : []));
  const close = async (): Promise<void> => {
    await Promise.all(parts.map((part) => part.close()));
  };
  const failure = results.find((result) => result.status === "rejected");
  if (failure) {
    await close();
    throw failure.reason;
  }
  const devices = parts.flatMap(({ listing }) => listing.devices);
  return {
    listing: { ...parts[0]!.listing, devices: devices.sort((a, b) => a.number - b.number) },
    probe: async () => (await Promise.all(parts.map((part) => part.probe()))).flat(),
    start: parts[0]!.start,
    begin() {
      const time = performance.timeOrigin + performance.now();
      // The workers first, as this thread's own part blocks it.
      for (const part of parts.toReversed()) part.begin(time);
    },
    reload() {
      for (const part of parts) part.reload();
    },
    close,
  };
}

function serveOnWorker(job: Job, part: ThreadShare, warn: Warn): Promise<Serving> {
  const assignment: Assignment = { job, part };
  // The bundle has no file for a thread's code, so a thread runs this very command.
  const worker = new Worker(realpathSync(process.argv[1]!), {
    argv: process.argv.slice(2),
    workerData: { assignment },
  });
  const send = (command: ThreadCommand): void => worker.postMessage(command);
  const ended = new Promise<void>((resolve) => worker.once("exit", () => resolve()));
  const close = (): Promise<void> => {
    send("close");
    return ended;
  };
  const probe = async (): Promise<ProbeClient[]> => {
    const { remoteClient } = await import("../../console/probe/client.js");
    const { port1, port2 } = new MessageChannel();
    worker.postMessage({ probe: port2 } satisfies ThreadCommand, [port2]);
    return [remoteClient(port1)];
  };
  return new Promise((resolve, reject) => {
    worker.on("error", reject).on("message", (report: ThreadReport) => {
      if ("warning" in report) return warn(report.warning);
      if ("error" in report) return reject(new InputError(report.error));
      // From now on a crash ends the process, rather than leave half a fleet.
      worker.off("error", reject);
      resolve({
        listing: report.listing,
        probe,
        begin: (time) => send({ begin: time }),
        reload: () => send("reload"),
        close,
      });
    });
  });
}
