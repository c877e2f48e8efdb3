// Reading very long files, and very many, while the event loop turns.
import { close, open, read } from "node:fs";
import { readdir } from "node:fs/promises";

const CHUNK = 16384;
/** Enough to keep Node's threads busy, and too few to hold up the program's own work there. */
const CONCURRENCY = 16;

// With callbacks, as a FileHandle costs more than the kernel's work for a small file.
const opened = (path: string): Promise<number | undefined> =>
  new Promise((resolve) => open(path, (error, file) => resolve(error ? undefined : file)));
const readInto = (file: number, buffer: Buffer): Promise<number> =>
  new Promise((resolve) => {
    read(file, buffer, 0, buffer.length, null, (error, length) => resolve(error ? 0 : length));
  });

/** The start of a file, or nothing if it is not to be had. */
export async function readFileStart(path: string, octets: number): Promise<string | undefined> {
  const file = await opened(path);
  if (file === undefined) return undefined;
  const buffer = Buffer.allocUnsafe(octets);
  const length = await readInto(file, buffer);
  close(file, () => undefined);
  return buffer.toString("utf8", 0, length);
}

/** Hands over each line until `take` returns false. The result is whether the file is there. */
export async function forEachLine(path: string, take: (line: string) => unknown): Promise<boolean> {
  const file = await opened(path);
  if (file === undefined) return false;
  const buffer = Buffer.allocUnsafe(CHUNK);
  const decoder = new TextDecoder();
  try {
    for (let rest = "", length; (length = await readInto(file, buffer)) > 0;) {
      const text = rest + decoder.decode(buffer.subarray(0, length), { stream: true });
      const lines = text.split("\n");
      rest = lines.pop()!;
      if (lines.some((line) => take(line) === false)) break;
    }
    return true;
  } finally {
    close(file, () => undefined);
  }
}

/** Does the work for each item, a few at a time. */
export async function forEachConcurrently<Item>(
  items: readonly Item[],
  work: (item: Item) => Promise<unknown>,
): Promise<void> {
  const queue = items.values();
  const worker = async (): Promise<void> => {
    for (let next = queue.next(); !next.done; next = queue.next()) await work(next.value);
  };
  await Promise.all(Array.from({ length: Math.min(items.length, CONCURRENCY) }, worker));
}

export function listFolder(path: string): Promise<string[]> {
  return readdir(path).catch(() => []);
}
