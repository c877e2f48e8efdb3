import { basename } from "node:path";
import { groupBy } from "../../support/group-by.js";
import { decodeText } from "../../support/text.js";
import { moduleNamesIn } from "../syntax/headers.js";
import { copyString } from "../syntax/source.js";
import { isArchive } from "./archive.js";
import { type FileReader, tryOrUndefined } from "./files.js";
import { toPlainPunctuation } from "../syntax/punctuation.js";

const HEAD_BYTES = 8192;

/** A file's name without its extensions, in lower case. */
export const stemOf = (path: string): string => basename(path).split(".", 1)[0]!.toLowerCase();

type Index = Map<string, string[]>;

/** The modules of a file that is parsed already, in lower case. It need not be read again. */
type ParsedNames = (file: string) => string[] | undefined;

/** Finds the files that may hold a module: by file name, by the start of each file, or by its whole text. */
export class Folder {
  readonly files: readonly string[];
  readonly archives: readonly string[];
  readonly #reader: FileReader;
  readonly #parsedNames: ParsedNames;
  #byStem?: Index;
  #byHead?: Index;
  #byContent?: Index;

  constructor(path: string, reader: FileReader, parsedNames: ParsedNames) {
    this.#reader = reader;
    this.#parsedNames = parsedNames;
    const listed = reader.list(path);
    this.files = listed.filter((file) => !isArchive(file));
    this.archives = listed.filter(isArchive);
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

/** The names of the modules in a file, in lower case. */
function namesIn(read: () => Buffer): string[] {
  const bytes = tryOrUndefined(read);
  if (!bytes) return [];
  const text = toPlainPunctuation(decodeText(bytes));
  return moduleNamesIn(text).map((name) => copyString(name.toLowerCase()));
}
