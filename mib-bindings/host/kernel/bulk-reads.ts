// Reads very long files, and very many files, without blocking the event loop.
import { close, createReadStream, open, read } from "node:fs";
import { readdir } from "node:fs/promises";
import { decodeKernelText, toPath } from "./text.js";

const CHUNK = 16384;
const NEWLINE = 0x0a;
/** Enough to keep Node's threads busy, and too few to hold up the program's own work there. */
const CONCURRENCY = 16;

// With callbacks, as a FileHandle costs more than the kernel's work for a small file.
const tryOpen = (path: string): Promise<number | undefined> =>
  new Promise((resolve) => open(toPath(path), (error, file) => resolve(error ? undefined : file)));
const readInto = (file: number, buffer: Buffer): Promise<number> =>
  new Promise((resolve) => {
    read(file, buffer, 0, buffer.length, null, (error, length) => resolve(error ? 0 : length));
  });

/** The start of a file, or undefined if it cannot be read. */
export async function readFileStart(path: string, octets: number): Promise<string | undefined> {
  const file = await tryOpen(path);
  if (file === undefined) return undefined;
  const buffer = Buffer.allocUnsafe(octets);
  const length = await readInto(file, buffer);
  close(file, () => undefined);
  return buffer.toString("utf8", 0, length);
}

/** Passes each line of a file to `take`, until that returns false. Returns whether the file exists. */
export async function forEachLine(path: string, take: (line: string) => unknown): Promise<boolean> {
  const fd = await tryOpen(path);
  if (fd === undefined) return false;
  await takeLines(createReadStream(path, { fd, highWaterMark: CHUNK }), take);
  return true;
}

/** Passes each line of a stream to `take`, until that returns false. */
export async function takeLines(
  chunks: AsyncIterable<Buffer>,
  take: (line: string) => unknown,
): Promise<void> {
  let rest = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = Buffer.concat([rest, chunk]);
    const end = bytes.lastIndexOf(NEWLINE) + 1;
    rest = bytes.subarray(end);
    const lines = decodeKernelText(bytes.subarray(0, end)).split("\n").slice(0, -1);
    if (lines.some((line) => take(line) === false)) return;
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

/** The names in a folder; none if it cannot be read. */
export async function listFolder(path: string): Promise<string[]> {
  const names = await readdir(toPath(path), "buffer").catch(() => []);
  return names.map(decodeKernelText);
}
