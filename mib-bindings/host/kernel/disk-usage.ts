// How full file systems are, without ever waiting long for one.
import { type ChildProcess, spawn } from "node:child_process";
import type { StatsFs } from "node:fs";
import { statfs } from "node:fs/promises";
import { Socket } from "node:net";
import type { Mount } from "./mounts.js";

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

/** Less than the second after which managers ask again. */
const PATIENCE = 500;
/** These count in blocks of the size that they prefer for transfers. Others need not. */
const ONE_BLOCK_SIZE = /^(btrfs|exfat|ext[234]|f2fs|tmpfs|vfat|xfs|zfs)$/;

export class DiskUsage {
  readonly #unanswered = new Set<string>();
  readonly #lateAnswers = new Map<string, Usage | undefined>();
  readonly #children = new Set<ChildProcess>();
  /** By type and transfer size, which settle it: a host may have hundreds of overlays. */
  readonly #units = new Map<string, Promise<Usage | undefined>>();

  /**
   * Nothing, if the file system fails or is slow. It is not asked again until it has answered, and an
   * answer that came late stands in for the next late one.
   */
  measure(mount: Mount): Promise<Usage | undefined> {
    const { path, mayHang } = mount;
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
      (mayHang ? this.#askApart(path) : this.#ask(mount)).then(finish, () => finish());
    });
  }

  close(): void {
    for (const child of this.#children) child.kill("SIGKILL");
  }

  async #ask(mount: Mount): Promise<Usage> {
    const stats: StatsFs & { frsize?: number } = await statfs(mount.path);
    const unit = stats.frsize || (await this.#unitOf(mount, stats.bsize));
    return usageOf([unit, stats.blocks, stats.bfree, stats.bavail, stats.files, stats.ffree]);
  }

  /** Linux counts in units of f_frsize, which only the latest versions of Node tell. */
  async #unitOf({ path, type }: Mount, transferSize: number): Promise<number> {
    if (process.platform !== "linux" || ONE_BLOCK_SIZE.test(type)) return transferSize;
    const key = `${type} ${transferSize}`;
    if (!this.#units.has(key))
      this.#units.set(
        key,
        this.#askApart(path).catch(() => undefined),
      );
    return (await this.#units.get(key))?.unit ?? transferSize;
  }

  /** A call that hangs in Node's thread pool holds one of its four threads, and the process's exit. */
  #askApart(path: string): Promise<Usage | undefined> {
    return new Promise((resolve, reject) => {
      const child = spawn("stat", ["-f", "-c", "%S %b %f %a %c %d", path], {
        stdio: ["ignore", "pipe", "ignore"],
      });
      let output = "";
      this.#children.add(child);
      child.on("error", reject).on("close", () => {
        this.#children.delete(child);
        const figures = /^\d+( -?\d+){5}$/m.exec(output)?.[0].split(" ");
        resolve(figures && usageOf(figures.map(Number)));
      });
      child.stdout.on("data", (text) => (output += String(text)));
      child.unref();
      if (child.stdout instanceof Socket) child.stdout.unref();
    });
  }
}

function usageOf(figures: readonly number[]): Usage {
  const [unit = 0, size = 0, free = 0, available = 0, inodes = 0, freeInodes = 0] = figures;
  const used = Math.max(size - free, 0);
  return { unit, size, used, available: Math.max(available, 0), inodes, freeInodes };
}
