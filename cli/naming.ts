// The modules that commands take their names from.
import { type Command, Option } from "commander";
import { type Oid, parseArcs } from "../agent/ber/oid.js";
import { Finder } from "../codegen/find/finder.js";
import type { MibLibrary } from "../codegen/model/library.js";
import { moduleNeededFor, UnknownName } from "../codegen/render/names.js";
import { Translator } from "../codegen/render/translator.js";
import { InputError } from "../support/errors.js";
import { printable } from "../support/text.js";
import {
  loadModules,
  MODULE_ARGUMENT,
  type ModuleOptions,
  pathList,
  reportPlaceholders,
  reportUnusedFiles,
} from "./modules.js";

export interface NamingOptions extends ModuleOptions {
  module?: string[];
}

/** Later modules define all of their names. */
const SUPERSEDED = /^RFC(?:1065|1158|1271)/;

export function moduleOption(): Option {
  return new Option(
    "-m, --module <module>",
    `take names from this too: ${MODULE_ARGUMENT}; may be repeated`,
  ).argParser(pathList);
}

/** The modules that were given or that the queries mention, then those that ship. */
export function loadForNaming(
  options: NamingOptions,
  queries: readonly (string | undefined)[] = [],
): MibLibrary {
  const mentioned = queries.flatMap((query = "") => moduleNeededFor(query) ?? []);
  const shipped = new Finder([], "definitions")
    .shippedNames()
    .filter((name) => !SUPERSEDED.test(name));
  // As in net-snmp, ALL is every module on the MIB path.
  const given = (options.module ?? []).flatMap((source) =>
    source === "ALL" ? (options.mibPath ?? []) : source,
  );
  const library = loadModules([...given, ...mentioned, ...shipped], options, "definitions");
  reportUnusedFiles(library);
  reportPlaceholders(library, options);
  return library;
}

/** The OIDs of a command's arguments. No module is loaded until a name needs one. */
export class Names {
  #library: MibLibrary | undefined;
  readonly #translator = new Translator(() => [this.library]);

  constructor(
    private readonly options: NamingOptions,
    private readonly queries: readonly (string | undefined)[],
    private readonly command: Command,
  ) {}

  get library(): MibLibrary {
    return this.#load();
  }

  /** Undefined for the whole tree. */
  subtree(query: string | undefined): Oid | undefined {
    return query === undefined || /^\.?(1|iso|)$/.test(query) ? undefined : this.#oidOf(query);
  }

  /** A scalar's name stands for its only instance. */
  instance(query: string): Oid {
    const oid = this.#oidOf(query);
    const node = parseArcs(query) ? undefined : this.#translator.definitionAt(oid);
    return node?.kind === "scalar" && node.oid.length === oid.length ? [...oid, 0] : oid;
  }

  #load(): MibLibrary {
    return (this.#library ??= loadForNaming(this.options, this.queries));
  }

  #oidOf(query: string): Oid {
    // A module that cannot be loaded is not a usage error, so it is loaded outside the `try`.
    if (!parseArcs(query)) this.#load();
    try {
      return this.#translator.parseOid(query);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const { cause, message } = error;
      const needsModule = cause instanceof UnknownName && !cause.module && !this.options.module;
      const advice = needsModule ? "\nname its MIB file with -m" : "";
      return this.command.error(`error: ${printable(message)}${advice}`);
    }
  }
}
