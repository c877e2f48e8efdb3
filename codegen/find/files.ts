// Where modules' texts come from: the disk, archives, and the package itself.
import { closeSync, openSync, readdirSync, readSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError, messageOf } from "../../support/errors.js";
import { decodeText, readUserFile } from "../../support/text.js";
import { MAX_FILE_BYTES } from "../model/limits.js";
import { isArchive, openArchive } from "./archive.js";
import { shippedFiles } from "./shipped-files.js";

const BUFFER_BYTES = 4 * 1024 * 1024;

/** The path that is shown for the modules that ship. It is never read, since a bundle has no such folder. */
export const SHIPPED_FOLDER = join(
  tryOrUndefined(() => dirname(dirname(dirname(fileURLToPath(import.meta.url))))) ?? "mibwright",
  "mib-bindings",
  "mibs",
);

/** Reads files from disk, archives and the package. It reuses one buffer, to allocate less. */
export class FileReader {
  readonly #buffer = Buffer.allocUnsafeSlow(BUFFER_BYTES);
  /** The files that are not on disk, by their paths. */
  readonly #packed = new Map<string, () => Buffer>();
  readonly #packedFolders = new Map<string, string[]>();

  /** The files of a folder, or all those of an archive. Throws if that is unreadable. */
  list(path: string): string[] {
    const packed = this.#packedFolders.get(join(path));
    if (packed) return packed.sort();
    if (path === SHIPPED_FOLDER) return this.#mount(path, shippedFiles());
    if (kindOfPath(path) === "archive") return this.#mount(path, openArchive(path));
    return (tryOrUndefined(() => readdirSync(path, { withFileTypes: true })) ?? [])
      .filter((entry) => !entry.name.startsWith("."))
      .filter(
        (entry) => entry.isFile() || /file|archive/.test(kindOfPath(join(path, entry.name)) ?? ""),
      )
      .map((entry) => join(path, entry.name))
      .sort();
  }

  /** Valid until the next read. */
  head(path: string, length: number): Buffer {
    const packed = this.#packed.get(path);
    if (packed) return packed().subarray(0, length);
    const descriptor = openSync(path, "r");
    try {
      let filled = 0;
      for (let got = 1; got > 0 && filled < length; filled += got) {
        got = readSync(descriptor, this.#buffer, filled, length - filled, null);
      }
      return this.#buffer.subarray(0, filled);
    } finally {
      closeSync(descriptor);
    }
  }

  /** Valid until the next read. Throws an InputError if the file is unreadable or too large. */
  bytes(path: string): Buffer {
    if (this.#packed.has(path)) return this.#unpack(path);
    const bytes = tryOrUndefined(() => this.head(path, BUFFER_BYTES));
    if (bytes && bytes.length < BUFFER_BYTES) return bytes;
    if (bytes && kindOfPath(path) === "other") {
      throw new InputError(`cannot read ${path}: it is a stream of ${BUFFER_BYTES} bytes or more`);
    }
    return readUserFile(path, MAX_FILE_BYTES);
  }

  text(path: string): string {
    return decodeText(this.bytes(path));
  }

  #unpack(path: string): Buffer {
    try {
      const bytes = this.#packed.get(path)!();
      if (bytes.length <= MAX_FILE_BYTES) return bytes;
      throw new Error(`it has ${bytes.length} bytes, and the limit is ${MAX_FILE_BYTES}`);
    } catch (cause) {
      throw new InputError(`cannot read ${path}: ${messageOf(cause)}`, { cause });
    }
  }

  /** The root lists all the files. A folder beneath it lists only the files directly in it. */
  #mount(root: string, files: ReadonlyMap<string, () => Buffer>): string[] {
    const all: string[] = [];
    for (const [name, read] of files) {
      const path = join(root, name);
      const beside = this.#packedFolders.get(dirname(path)) ?? [];
      beside.push(path);
      all.push(path);
      this.#packed.set(path, read);
      this.#packedFolders.set(dirname(path), beside);
    }
    this.#packedFolders.set(join(root), all);
    return all.sort();
  }
}

/** What is at a path, following links; undefined if it cannot be examined. */
export function kindOfPath(path: string): "folder" | "archive" | "file" | "other" | undefined {
  const stats = tryOrUndefined(() => statSync(path, { throwIfNoEntry: false }));
  if (stats?.isFile()) return isArchive(path) ? "archive" : "file";
  return stats && (stats.isDirectory() ? "folder" : "other");
}

/** For searches: a folder may hold other things than MIBs, so an unreadable file is skipped. */
export function tryOrUndefined<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch {
    return undefined;
  }
}
