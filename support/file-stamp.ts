import { statSync } from "node:fs";

/** The state of a file or folder at one moment, by which a later change can be detected. */
export interface FileStamp {
  /** Changes whenever the file is written, replaced or renamed. */
  readonly version: string;
  /** Device and inode: the same through any link to the file. */
  readonly identity: string;
  /** The time of the last change, on the scale of `Date.now()`. */
  readonly changedOn: number;
  readonly size: number;
  readonly kind: "file" | "folder" | "other";
}

/** Follows symbolic links. Returns undefined if the path does not exist or cannot be reached. */
export function stampOf(path: string): FileStamp | undefined {
  try {
    const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
    if (!stats) return undefined;
    const identity = `${stats.dev} ${stats.ino}`;
    return {
      version: `${identity} ${stats.size} ${stats.mtimeNs} ${stats.ctimeNs}`,
      identity,
      changedOn: Number(stats.ctimeMs),
      size: Number(stats.size),
      kind: stats.isFile() ? "file" : stats.isDirectory() ? "folder" : "other",
    };
  } catch {
    return undefined;
  }
}
