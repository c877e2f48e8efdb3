// Files of /proc and /sys. One that this system lacks, or does not let us read, gives undefined.
import { existsSync, readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { decodeKernelText, toPath } from "./text.js";

/** A whole file. */
export function readKernelFile(path: string): Promise<string | undefined> {
  return readFile(toPath(path)).then(decodeKernelText, () => undefined);
}

/** A one-line file that never blocks. It is read synchronously, which is much cheaper. */
export function readKernelValue(path: string): string | undefined {
  try {
    return decodeKernelText(readFileSync(toPath(path))).replace(/\n$/, "");
  } catch {
    return undefined;
  }
}

/** Whether a file is there. */
export const hasKernelFile = (path: string): boolean => existsSync(toPath(path));
