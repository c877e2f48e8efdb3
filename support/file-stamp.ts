import { statSync } from "node:fs";

/** One version of what a path leads to. */
export interface Stamp {
  /** Changes whenever that is written or replaced. */
  readonly version: string;
  /** The same by any link to it. */
  readonly identity: string;
  /** By `Date.now()`. */
  readonly changedOn: number;
  readonly kind: "file" | "folder" | "other";
}

/** Undefined if there is nothing, or it cannot be reached. */
export function stampOf(path: string): Stamp | undefined {
  try {
    const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
    if (!stats) return undefined;
    const identity = `${stats.dev} ${stats.ino}`;
    return {
      version: `${identity} ${stats.size} ${stats.mtimeNs} ${stats.ctimeNs}`,
      identity,
      changedOn: Number(stats.ctimeMs),
      kind: stats.isFile() ? "file" : stats.isDirectory() ? "folder" : "other",
    };
  } catch {
    return undefined;
  }
}
