// Finds out what each SOURCE is, and reads each only once.
import { readdirSync, realpathSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { InputError } from "../../support/errors.js";
import * as bindings from "../../mib-bindings/index.js";
import type { Model } from "../device/device-runtime.js";
import { Names } from "../ground/names.js";
import type { Source, Warn } from "../ground/source.js";
import { type CompiledModule, generateData } from "../invented/module-data.js";
import { ModuleSource } from "../invented/module-source.js";
import { formatOf, readSourceFile } from "../recording/file.js";
import type { Recording } from "../recording/recording.js";
import { parseSnmprec } from "../recording/snmprec.js";
import type { WalkMibs } from "../recording/walk-mibs.js";
import { modulesNamedIn, needsMibs, parseWalk } from "../recording/walk.js";

export interface LoaderOptions {
  readonly seed: number;
  /** Modules whose names are wanted. */
  readonly mibs: readonly string[];
  readonly mibPath: readonly string[];
  readonly warn: Warn;
}

/** The SMIv1 module comes last, since the later ones have taken over its objects. */
const SHIPPED = Object.values(bindings).sort(
  (a, b) => Number(a.name === "RFC1213-MIB") - Number(b.name === "RFC1213-MIB"),
);

type Loaded = Pick<Model, "sources" | "names">;

const EXTENSIONS = /(?:\.(?:snmprec|snmpwalk|walk|txt|log|out|gz|bz2))+$/i;
const RECORDING_EXTENSION = /\.(?:snmprec|snmpwalk|walk)(?:\.|$)/i;

/** As in snmpsim, a dot within the name stays: `10.0.0.1.snmprec` is `10.0.0.1`. */
function contextOf(name: string): string {
  return EXTENSIONS.test(name) ? name.replace(EXTENSIONS, "") : name.replace(/\.[a-z]\w*$/i, "");
}

const statOf = (path: string) => statSync(path, { throwIfNoEntry: false });

export class SourceLoader {
  readonly #loaded = new Map<string, Promise<Loaded>>();
  readonly #recordings = new Map<string, Recording | undefined>();
  #mibsOfWalk: ((file: string, named: ReadonlySet<string>) => WalkMibs) | undefined;

  constructor(private readonly options: LoaderOptions) {}

  load(paths: readonly string[], rows: number): Promise<Loaded> {
    const key = JSON.stringify([paths, rows]);
    if (!this.#loaded.has(key)) this.#loaded.set(key, this.#load(paths, rows));
    return this.#loaded.get(key)!;
  }

  async #load(paths: readonly string[], rows: number): Promise<Loaded> {
    const { seed, mibs, warn } = this.options;
    const found: [context: string, source: Source][] = [];
    const modulePaths: string[] = [];
    let hasFolder = false;
    for (const path of paths) {
      const isFolder = statOf(path)?.isDirectory() ?? false;
      const recordings = isFolder
        ? await this.#readFolder(path, "", [])
        : await this.#readNamed(path);
      if (recordings.length === 0) modulePaths.push(path);
      else hasFolder ||= isFolder;
      for (const recording of recordings) found.push(recording);
    }

    const modules = await this.#compile(modulePaths);
    if (modules.length > 0 || found.length === 0) {
      const source = new ModuleSource(generateData(modules, { seed, rows }, warn));
      if (source.isEmpty && modules.length > 0)
        warn(`${modulePaths.join(", ")}: there are no objects to serve`);
      found.push([modules[0]?.mib.name ?? "", source]);
    }
    const known = [...modules, ...(await this.#compile(mibs))].map(({ mib }) => mib);
    const sources =
      found.length > 1 || hasFolder ? this.#byContext(found) : new Map([["", found[0]![1]]]);
    return { sources, names: new Names([...known, ...SHIPPED]) };
  }

  async #compile(paths: readonly string[]): Promise<CompiledModule[]> {
    if (paths.length === 0) return [];
    // The compiler is loaded only for a source that needs it.
    const { compileModules } = await import("../invented/compile.js");
    return compileModules(paths, this.options.mibPath, this.options.warn);
  }

  /** `public` comes first, to be the default context. */
  #byContext(found: readonly [string, Source][]): Map<string, Source> {
    const sources = new Map<string, Source>();
    for (const [context, source] of found.toSorted(
      ([a], [b]) => Number(b === "public") - Number(a === "public"),
    )) {
      if (!sources.has(context)) sources.set(context, source);
      else this.options.warn(`two sources have the name ${context}: the first is served`);
    }
    return sources;
  }

  /** Gives nothing for a MIB module, or its name. */
  async #readNamed(path: string): Promise<[string, Recording][]> {
    if (/^[\w-]+$/.test(path) && !statOf(path)) return [];
    const recording = await this.#readFile(path, true);
    return recording ? [[contextOf(basename(path)), recording]] : [];
  }

  async #readFolder(
    folder: string,
    prefix: string,
    above: readonly string[],
  ): Promise<[string, Recording][]> {
    const real = realpathSync(folder);
    if (above.includes(real)) return [];
    const found: [string, Recording][] = [];
    for (const name of readdirSync(folder)
      .filter((each) => !each.startsWith("."))
      .sort()) {
      const path = join(folder, name);
      const stats = statOf(path);
      if (stats?.isDirectory())
        found.push(...(await this.#readFolder(path, `${prefix}${name}/`, [...above, real])));
      if (!stats?.isFile()) continue;
      try {
        const recording = await this.#readFile(path, RECORDING_EXTENSION.test(name));
        if (recording) found.push([prefix + contextOf(name), recording]);
      } catch (error) {
        // One bad file does not keep the others from being served.
        if (!(error instanceof InputError)) throw error;
        this.options.warn(error.message);
      }
    }
    return found;
  }

  async #readFile(path: string, mustBeKnown: boolean): Promise<Recording | undefined> {
    if (this.#recordings.has(path)) return this.#recordings.get(path);
    const bytes = readSourceFile(path);
    const format = formatOf(bytes);
    if (mustBeKnown && format === "lab")
      throw new InputError(`${path} is a lab file, and must be the only source`);
    if (mustBeKnown && format === undefined) {
      throw new InputError(
        `${path}: no line of it is usable: expected a recording, snmpwalk's output, a MIB module or a lab file`,
      );
    }
    let recording: Recording | undefined;
    if (format === "snmprec") recording = parseSnmprec(path, bytes, this.options.warn);
    if (format === "walk") recording = await this.#readWalk(path, bytes.toString("latin1"));
    this.#recordings.set(path, recording);
    return recording;
  }

  async #readWalk(path: string, text: string): Promise<Recording> {
    const { mibs, mibPath, warn } = this.options;
    if (!needsMibs(text)) return parseWalk(path, text, warn, undefined);
    const { walkMibsFor } = await import("../recording/walk-catalogue.js");
    this.#mibsOfWalk ??= walkMibsFor(mibs, mibPath);
    return parseWalk(path, text, warn, this.#mibsOfWalk(path, modulesNamedIn(text)));
  }
}
