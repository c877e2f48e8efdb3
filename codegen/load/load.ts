import { delimiter, dirname } from "node:path";
import { InputError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import { decodeText } from "../../support/text.js";
import { kindOfPath } from "../find/files.js";
import { BASE_MODULES, betterCopy, Finder } from "../find/finder.js";
import { DiagnosticList } from "../model/diagnostics.js";
import { MibLibrary } from "../model/library.js";
import { MAX_FILE_BYTES } from "../model/limits.js";
import { resolveModules, type ResolveOptions } from "../resolve/resolver.js";
import type { Detail, ModuleSyntax } from "../syntax/ast.js";

/** A module's name, a file, a folder, a zip file, or a file's text with the path that it would have. */
export type MibSource = string | { readonly path: string; readonly text: string };

/** The options of `loadMibs`. */
export interface LoadOptions extends ResolveOptions {
  /** Folders and zip files in which modules are looked for, before those of `MIBDIRS` and the ones that ship. */
  readonly path?: readonly string[] | undefined;
  /** Used in place of the environment's `MIBDIRS`. */
  readonly mibdirs?: string | undefined;
  /** With `false`, descriptions and other prose are left empty, and loading is faster. */
  readonly descriptions?: boolean | undefined;
}

/**
 * Loads modules and what they import. Errors in a module are not thrown: see its `diagnostics`.
 * It throws only for a source that is not there at all.
 */
export function loadMibs(
  sources: MibSource | readonly MibSource[],
  options: LoadOptions = {},
): MibLibrary {
  const detail = options.descriptions === false ? "definitions" : "prose";
  return loadWith(finderFor(options, detail), [sources].flat(), options);
}

function finderFor(
  { path = [], mibdirs = process.env.MIBDIRS ?? "" }: LoadOptions,
  detail: Detail,
): Finder {
  for (const folder of path) {
    if (!holdsFiles(folder))
      throw new InputError(`${folder} is on the MIB path, but is not a folder or a zip file`);
  }
  // net-snmp's leading "+" means "as well as its own folders".
  const fromEnvironment = mibdirs.replace(/^\+/, "").split(delimiter).filter(Boolean);
  return new Finder([...path, ...fromEnvironment], detail);
}

export function loadWith(
  finder: Finder,
  sources: readonly MibSource[],
  options: ResolveOptions = {},
): MibLibrary {
  const collector = new SourceCollector(finder, options.onProgress);
  // Files come first, so that a name may mean a module in one of them.
  const inFiles = sources.map((source) => (isName(source) ? undefined : collector.read(source)));
  const copies = new Set(
    sources.flatMap((source, at) => inFiles[at] ?? collector.named(source as string)),
  );
  const chosen = new Set(chooseCopies(copies));
  const models = resolveModules(finder, [...chosen, ...copies], options);
  const modelsOf = (syntaxes: Iterable<ModuleSyntax>) =>
    [...syntaxes].map((syntax) => models.get(syntax)!);
  return new MibLibrary({
    all: [...models.values()],
    requested: modelsOf(chosen),
    duplicates: modelsOf([...copies].filter((copy) => !chosen.has(copy))),
    unreadable: collector.unreadable.flatMap((diagnostics) => diagnostics.sorted()),
  });
}

const holdsFiles = (path: string): boolean => /folder|archive/.test(kindOfPath(path) ?? "");

function isName(source: MibSource): boolean {
  return typeof source === "string" && /^[\w-]+$/.test(source) && kindOfPath(source) === undefined;
}

/** Collects the modules that the user asked for. */
class SourceCollector {
  readonly unreadable: DiagnosticList[] = [];
  readonly #finder: Finder;
  readonly #onProgress: ((name: string) => void) | undefined;

  constructor(finder: Finder, onProgress?: (name: string) => void) {
    this.#finder = finder;
    this.#onProgress = onProgress;
  }

  named(name: string): ModuleSyntax {
    const module = this.#finder.find(name);
    if (module) return module;
    const hint =
      didYouMean(name, this.#finder.shippedNames()) ||
      "; give its file, or put its folder on the MIB path";
    throw new InputError(`there is no module, file or folder named ${name}${hint}`);
  }

  read(source: MibSource): ModuleSyntax[] {
    if (typeof source !== "string") {
      if (source.text.length > MAX_FILE_BYTES)
        throw new InputError(`${source.path} is larger than ${MAX_FILE_BYTES} bytes`);
      return this.#file(source.path, true, decodeText(Buffer.from(source.text)));
    }
    if (!kindOfPath(source)) throw new InputError(`cannot read ${source}: there is no such file`);
    if (!holdsFiles(source)) return this.#file(source, true);
    const known = this.unreadable.length;
    const modules = this.#finder.folder(source).files.flatMap((file) => this.#file(file, false));
    if (modules.length > 0) return modules;
    const [first] = this.unreadable.slice(known).flatMap((diagnostics) => diagnostics.sorted());
    throw new InputError(
      first?.message ?? `the ${kindOfPath(source)!} ${source} holds no MIB module`,
    );
  }

  #file(path: string, mustHoldModule: boolean, text?: string): ModuleSyntax[] {
    this.#onProgress?.(path);
    const diagnostics = new DiagnosticList(path);
    const start = { line: 1, column: 1 };
    this.unreadable.push(diagnostics);
    try {
      const modules = this.#finder.parse(path, text);
      if (modules.length === 0 && mustHoldModule) {
        diagnostics.add(
          "module-unknown-format",
          start,
          'this is not a MIB module in UTF-8: it has no "NAME DEFINITIONS ::= BEGIN"',
        );
      }
      for (const module of modules) this.#finder.give(module);
      return modules.flatMap((module) => this.#withOwnBase(module));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      diagnostics.add("module-not-readable", start, error.message);
      return [];
    }
  }

  /** Our own base module replaces the user's copy. An empty copy is kept, so that it gets a diagnostic. */
  #withOwnBase(module: ModuleSyntax): ModuleSyntax[] {
    const own = BASE_MODULES.includes(module.name) && this.#finder.shipped(module.name);
    if (!own) return [module];
    return module.definitions.length === 0 && own.definitions.length > 0 ? [own, module] : [own];
  }
}

/** Picks one copy of each module: the better one within a folder, and otherwise the first. */
function chooseCopies(copies: ReadonlySet<ModuleSyntax>): Iterable<ModuleSyntax> {
  const chosen = new Map<string, ModuleSyntax>();
  for (const copy of copies) {
    const rival = chosen.get(copy.name) ?? copy;
    const compete =
      dirname(rival.source.path) === dirname(copy.source.path) || rival.definitions.length === 0;
    chosen.set(copy.name, compete && rival !== copy ? betterCopy(rival, copy) : rival);
  }
  for (const copy of copies) {
    const used = chosen.get(copy.name)!;
    if (used !== copy)
      copy.report(
        "module-already-loaded",
        copy.at,
        `${copy.name} is also in ${used.source.path}, which is used`,
      );
  }
  return chosen.values();
}
