// From a file's bytes to a Recording, whatever its format.
import { InputError } from "../../support/errors.js";
import type { Warn } from "../base/source.js";
import { NoUsableLines } from "./builder.js";
import type { Dialect } from "./dialect.js";
import { formatOf } from "./file.js";
import { Recording } from "./recording.js";
import { fromSapwalk } from "./sapwalk.js";
import { parseSnmprec } from "./snmprec.js";
import type { WalkMibs } from "./walk-mibs.js";
import { parseWalk } from "./walk.js";

export const MAX_WARNINGS_PER_FILE = 100;

export interface ReaderOptions {
  /** Modules whose names are wanted. */
  readonly mibs: readonly string[];
  readonly mibPath: readonly string[];
  readonly dialect: Dialect;
}

/** Parses recordings of every format. The MIB modules that walks need are loaded once. */
export class RecordingReader {
  #mibsOfWalk: ((file: string) => WalkMibs) | undefined;

  constructor(private readonly options: ReaderOptions) {}

  /** Loads the compiler, which a walk may need. `read` cannot load it, since it runs within a request. */
  async expectWalks(): Promise<void> {
    const { walkMibsFor } = await import("./walk-mib-loader.js");
    this.#mibsOfWalk ??= walkMibsFor(this.options.mibs, this.options.mibPath);
  }

  read(path: string, bytes: Buffer, warn: Warn): Recording {
    const { getsLastDuplicate: lastRepeatAnswers, servesEmpty } = this.options.dialect;
    let warnings = 0;
    const warnLimited: Warn = (message) => {
      if (++warnings <= MAX_WARNINGS_PER_FILE) warn(message);
    };
    try {
      const recording = this.#parse(path, bytes, warnLimited);
      if (lastRepeatAnswers) return recording.withLastDuplicates();
      for (const { oid, line, firstLine } of recording.duplicates()) {
        warnLimited(`${path}:${line}: skipped: ${oid} was given on line ${firstLine}`);
      }
      return recording;
    } catch (error) {
      if (servesEmpty && error instanceof NoUsableLines) return Recording.empty(error.brokenLines);
      throw error;
    } finally {
      const omitted = warnings - MAX_WARNINGS_PER_FILE;
      if (omitted > 0) warn(`${path}: and ${omitted} more warnings`);
    }
  }

  #parse(path: string, bytes: Buffer, warn: Warn): Recording {
    const { dialect } = this.options;
    const format = formatOf(bytes);
    if (format === "walk") return this.#parseWalk(path, bytes.toString("latin1"), warn);
    if (format === "sapwalk") return parseSnmprec(path, bytes, warn, fromSapwalk);
    if (format === "snmprec" || dialect.servesEmpty) {
      return parseSnmprec(path, bytes, warn, dialect.lineConverterFor(path));
    }
    if (format === "lab")
      throw new InputError(`${path} is a lab file, and must be the only source`);
    if (format === "mib") throw new InputError(`${path} is a MIB module, not a recording`);
    if (bytes.includes("<snmp-object-information")) {
      throw new InputError(`${path} is a walk in JunOS's XML: save it without "| display xml"`);
    }
    throw new InputError(
      `${path}: no line of it is usable: expected a recording, snmpwalk's output, a MIB module or a lab file`,
    );
  }

  #parseWalk(path: string, text: string, warn: Warn): Recording {
    return parseWalk(path, text, warn, () => {
      if (this.#mibsOfWalk) return this.#mibsOfWalk(path);
      throw new InputError(`${path} is now a saved walk: restart the simulator to read it`);
    });
  }
}
