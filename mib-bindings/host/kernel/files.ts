import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";

/** A file of /proc or /sys, or nothing where this system lacks it or keeps it from us. */
export function readKernelFile(path: string): Promise<string | undefined> {
  return readFile(path, "utf8").catch(() => undefined);
}

/** For a value that the kernel has at hand: a trip through the thread pool costs ten such reads. */
export function readKernelValue(path: string): string | undefined {
  try {
    return readFileSync(path, "utf8").replace(/\n$/, "");
  } catch {
    return undefined;
  }
}
