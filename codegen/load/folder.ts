import { closeSync, openSync, readdirSync, readSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { decodeText, readUserFile } from "../../support/text.js";
import { MAX_FILE_BYTES } from "../limits.js";
import { moduleNamesIn } from "../syntax/headers.js";

const HEAD_BYTES = 8192;

export const readMibFile = (path: string): string => decodeText(readUserFile(path, MAX_FILE_BYTES));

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

function indexBy(files: readonly string[], keysOf: (file: string) => readonly string[]): Index {
  const index: Index = new Map();
  for (const file of files) {
    for (const key of keysOf(file)) {
      const known = index.get(key.toLowerCase());
      if (known) known.push(file);
      else index.set(key.toLowerCase(), [file]);
    }
  }
  return index;
}

/** Three ways to the files that may hold a module, each slower and surer than the one before. */
export class Folder {
  readonly files: readonly string[];
  #byStem?: Index;
  #byHead?: Index;
  #byContent?: Index;

  constructor(path: string) {
    const entries = orNothing(() => readdirSync(path, { withFileTypes: true })) ?? [];
    this.files = entries
      .filter((entry) => !entry.name.startsWith("."))
      .filter((entry) => entry.isFile() || kindOfPath(join(path, entry.name)) === "file")
      .map((entry) => join(path, entry.name))
      .sort();
  }

  named(module: string): readonly string[] {
    this.#byStem ??= indexBy(this.files, (file) => [stemOf(file)]);
    return this.#byStem.get(stemOf(module)) ?? [];
  }

  startingWith(module: string): readonly string[] {
    if (!this.#byHead) {
      const head = Buffer.alloc(HEAD_BYTES);
      this.#byHead = indexBy(this.files, (file) => namesIn(() => readHead(file, head)));
    }
    return this.#byHead.get(module.toLowerCase()) ?? [];
  }

  holding(module: string): readonly string[] {
    this.#byContent ??= indexBy(this.files, (file) =>
      namesIn(() => readUserFile(file, MAX_FILE_BYTES)),
    );
    return this.#byContent.get(module.toLowerCase()) ?? [];
  }
}

function namesIn(read: () => Buffer): string[] {
  const bytes = orNothing(read);
  if (!bytes) return [];
  // Names are ASCII, so only the wide encodings need decoding.
  const isWide = bytes.subarray(0, 4).includes(0);
  return moduleNamesIn(
    isWide ? decodeText(bytes) : bytes.toString("latin1").replaceAll("\r", "\n"),
  );
}

function readHead(file: string, into: Buffer): Buffer {
  const descriptor = openSync(file, "r");
  try {
    return into.subarray(0, readSync(descriptor, into));
  } finally {
    closeSync(descriptor);
  }
}
