// Two ways to call statfs(2). The call can block for ever, and a blocked thread cannot be stopped.
import { spawn } from "node:child_process";
import { once } from "node:events";
import type { StatsFs } from "node:fs";
import { statfs } from "node:fs/promises";
import { Socket } from "node:net";
import { ignore } from "../../../agent/base/pending.js";
import { toPath } from "./text.js";

export interface Usage {
  /** The bytes in one unit of `size`, `used` and `available`. */
  readonly unit: number;
  readonly size: number;
  readonly used: number;
  /** What a user other than root may still fill. */
  readonly available: number;
  readonly inodes: number;
  readonly freeInodes: number;
}

/** One result for each path, in order. It is undefined where the call failed. */
export type Usages = AsyncIterable<Usage | undefined>;

/** All calls in this process wait in one queue, so they hold at most one of libuv's four threads. */
let threadQueue: Promise<unknown> = Promise.resolve();
let queued = 0;

/** Whether `statfsInThread` would have to wait. */
export const isThreadBusy = (): boolean => queued > 0;

/** Calls statfs in libuv's thread pool. */
export async function* statfsInThread(paths: readonly string[]): Usages {
  for (const path of paths) {
    queued++;
    const usage = threadQueue.then(() => statfs(toPath(path))).then(fromStats, () => undefined);
    threadQueue = usage.then(() => queued--);
    yield await usage;
  }
}

/** Linux counts in units of f_frsize, which only the latest versions of Node give. */
function fromStats(stats: StatsFs & { frsize?: number }): Usage {
  const { frsize, bsize, blocks, bfree, bavail, files, ffree } = stats;
  return fromNumbers([frsize || bsize, blocks, bfree, bavail, files, ffree]);
}

const FORMAT = "%S %b %f %a %c %d %n";
const NUMBERS = /^\d+(?: -?\d+){5} /;
/** No mount point has this name. Its line ends a path's turn, also if that path gave no line. */
const MARKER = "/.";
/** `stat` buffers its output, but flushes it before it reports a missing file. */
const FLUSH = "";

/** Calls statfs in one `stat` process. It throws if that cannot be started. */
export async function* statfsInChild(paths: readonly string[], signal: AbortSignal): Usages {
  const operands = paths.flatMap((path) => [path, MARKER, FLUSH]);
  const child = spawn("stat", ["-f", "-c", FORMAT, ...operands], {
    stdio: ["ignore", "pipe", "ignore"],
    signal,
    killSignal: "SIGKILL",
  });
  await once(child.on("error", ignore), "spawn");
  child.unref();
  if (child.stdout instanceof Socket) child.stdout.unref();
  try {
    yield* parseOutput(child.stdout.setEncoding("utf8"), paths);
  } finally {
    child.kill("SIGKILL");
  }
}

/** A path may hold a line break, so the output is compared with the names that are due. */
async function* parseOutput(output: AsyncIterable<string>, paths: readonly string[]): Usages {
  let [unread, at] = ["", 0];
  let usage: Usage | undefined;
  for await (const chunk of output) {
    unread += chunk;
    for (let numbers; (numbers = NUMBERS.exec(unread)?.[0]);) {
      const start = numbers.length;
      const name = [paths[at], MARKER].find((due) => unread.startsWith(`${due}\n`, start));
      if (name === undefined) break;
      unread = unread.slice(start + name.length + 1);
      if (name === MARKER) {
        yield usage;
        [usage, at] = [undefined, at + 1];
      } else {
        usage = fromNumbers(numbers.split(" ").map(Number));
      }
    }
  }
}

function fromNumbers(numbers: readonly number[]): Usage {
  const [unit = 0, size = 0, free = 0, available = 0, inodes = 0, freeInodes = 0] = numbers;
  const used = Math.max(size - free, 0);
  return { unit, size, used, available: Math.max(available, 0), inodes, freeInodes };
}
