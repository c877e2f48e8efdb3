// How full file systems are, without ever waiting long for one.
import { type ChildProcess, spawn } from "node:child_process";
import { statfs } from "node:fs/promises";
import { Socket } from "node:net";
import type { Mount } from "./mounts.js";

export interface Usage {
  /** The bytes in one unit of `size` and `used`. */
  readonly unit: number;
  readonly size: number;
  readonly used: number;
}

/** Less than the second after which managers ask again. */
const PATIENCE = 500;

export class DiskUsage {
  readonly #unanswered = new Set<string>();
  readonly #lateAnswers = new Map<string, Usage | undefined>();
  readonly #children = new Set<ChildProcess>();

  /**
   * Nothing, if the file system fails or is slow. It is not asked again until it has answered, and an
   * answer that came late stands in for the next late one.
   */
  measure({ path, mayHang }: Mount): Promise<Usage | undefined> {
    if (this.#unanswered.has(path)) return Promise.resolve(undefined);
    const standIn = this.#lateAnswers.get(path);
    this.#lateAnswers.delete(path);
    this.#unanswered.add(path);
    return new Promise((resolve) => {
      let isLate = false;
      const timer = setTimeout(() => {
        isLate = true;
        resolve(standIn);
      }, PATIENCE);
      const finish = (usage?: Usage): void => {
        clearTimeout(timer);
        this.#unanswered.delete(path);
        if (isLate) this.#lateAnswers.set(path, usage);
        resolve(usage);
      };
      (mayHang ? this.#askApart(path) : ask(path)).then(finish, () => finish());
    });
  }

  close(): void {
    for (const child of this.#children) child.kill("SIGKILL");
  }

  /** A call that hangs in Node's thread pool holds one of its four threads, and the process's exit. */
  #askApart(path: string): Promise<Usage | undefined> {
    return new Promise((resolve, reject) => {
      const child = spawn("stat", ["-f", "-c", "%S %b %f", path], {
        stdio: ["ignore", "pipe", "ignore"],
      });
      let output = "";
      this.#children.add(child);
      child.on("error", reject).on("close", () => {
        this.#children.delete(child);
        const [, unit, size, free] = /^(\d+) (\d+) (\d+)$/m.exec(output) ?? [];
        resolve(unit ? usageOf(Number(unit), Number(size), Number(free)) : undefined);
      });
      child.stdout.on("data", (text) => (output += String(text)));
      child.unref();
      if (child.stdout instanceof Socket) child.stdout.unref();
    });
  }
}

async function ask(path: string): Promise<Usage> {
  const { bsize, blocks, bfree } = await statfs(path);
  return usageOf(bsize, blocks, bfree);
}

function usageOf(unit: number, size: number, free: number): Usage {
  return { unit, size, used: Math.max(size - free, 0) };
}
