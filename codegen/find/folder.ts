import { isAscii } from "node:buffer";
import { closeSync, openSync, readdirSync, readSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { InputError } from "../../support/errors.js";
import { decodeText, readUserFile } from "../../support/text.js";
import { groupBy } from "../model/group-by.js";
import { MAX_FILE_BYTES } from "../model/limits.js";
import { moduleNamesIn } from "../syntax/headers.js";
import { detached } from "../syntax/source.js";

const HEAD_BYTES = 8192;
const BUFFER_BYTES = 4 * 1024 * 1024;

/** Reads the start of any file, and the whole of most, into one buffer that it keeps. */
export class FileReader {
  readonly #buffer = Buffer.allocUnsafeSlow(BUFFER_BYTES);

  /** @internal Valid until the next read. */
  head(path: string, length: number): Buffer {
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

  /** @internal Valid until the next read. Throws an InputError if the file is unreadable or too large. */
  bytes(path: string): Buffer {
    const bytes = orNothing(() => this.head(path, BUFFER_BYTES));
    if (bytes && bytes.length < BUFFER_BYTES) return bytes;
    if (bytes && kindOfPath(path) !== "file") {
      throw new InputError(`cannot read ${path}: it is a stream of ${BUFFER_BYTES} bytes or more`);
    }
    return readUserFile(path, MAX_FILE_BYTES);
  }

  text(path: string): string {
    const bytes = this.bytes(path);
    const isPlain = isAscii(bytes) && !bytes.includes(0) && !bytes.includes("\r");
    return isPlain ? bytes.toString("latin1") : decodeText(bytes);
  }
}

/** A file's name without its extensions, in lower case. */
export const stemOf = (path: string): string => basename(path).split(".", 1)[0]!.toLowerCase();

/** What is at a path, following links; nothing if that cannot be told. */
export function kindOfPath(path: string): "folder" | "file" | "other" | undefined {
  const stats = orNothing(() => statSync(path, { throwIfNoEntry: false }));
  return stats && (stats.isDirectory() ? "folder" : stats.isFile() ? "file" : "other");
}

/** A folder holds other things than MIBs, so a file that cannot be read is no fault of a search. */
function orNothing<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch {
    return undefined;
  }
}

type Index = Map<string, string[]>;

/** The modules of a file that is parsed already, in lower case. It need not be read again. */
type ParsedNames = (file: string) => string[] | undefined;

/** Three ways to the files that may hold a module, each slower and surer than the one before. */
export class Folder {
  readonly files: readonly string[];
  readonly #reader: FileReader;
  readonly #parsedNames: ParsedNames;
  #byStem?: Index;
  #byHead?: Index;
  #byContent?: Index;

  constructor(path: string, reader: FileReader, parsedNames: ParsedNames) {
    this.#reader = reader;
    this.#parsedNames = parsedNames;
    const entries = orNothing(() => readdirSync(path, { withFileTypes: true })) ?? [];
    this.files = entries
      .filter((entry) => !entry.name.startsWith("."))
      .filter((entry) => entry.isFile() || kindOfPath(join(path, entry.name)) === "file")
      .map((entry) => join(path, entry.name))
      .sort();
  }

  named(module: string): readonly string[] {
    this.#byStem ??= groupBy(this.files, (file) => [stemOf(file)]);
    return this.#byStem.get(stemOf(module)) ?? [];
  }

  startingWith(module: string): readonly string[] {
    this.#byHead ??= groupBy(
      this.files,
      (file) => this.#parsedNames(file) ?? namesIn(() => this.#reader.head(file, HEAD_BYTES)),
    );
    return this.#byHead.get(module.toLowerCase()) ?? [];
  }

  holding(module: string): readonly string[] {
    this.#byContent ??= groupBy(
      this.files,
      (file) => this.#parsedNames(file) ?? namesIn(() => this.#reader.bytes(file)),
    );
    return this.#byContent.get(module.toLowerCase()) ?? [];
  }
}

/** In lower case. */
function namesIn(read: () => Buffer): string[] {
  const bytes = orNothing(read);
  if (!bytes) return [];
  // Names are ASCII, so only the wide encodings need decoding.
  const isWide = bytes.subarray(0, 4).includes(0);
  const text = isWide ? decodeText(bytes) : bytes.toString("latin1").replaceAll("\r", "\n");
  return moduleNamesIn(text).map((name) => detached(name.toLowerCase()));
}
