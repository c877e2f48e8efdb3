// Detects the kind of each source, and reads each one only once.
import { basename } from "node:path";
import { isArchive } from "../../codegen/find/archive.js";
import * as bindings from "../../mib-bindings/index.js";
import type { DeviceModel } from "../device/device-runtime.js";
import { FileSources } from "../files/file-sources.js";
import { RecordingFile } from "../files/recording-file.js";
import { FileCache, type FileCacheOptions } from "../files/file-cache.js";
import { stampOf } from "../../support/file-stamp.js";
import { Names } from "../base/names.js";
import { type CompiledModule, generateData } from "../synthetic/module-data.js";
import { ModuleSource } from "../synthetic/module-source.js";
import { OWN_DIALECT, withoutExtensions } from "../recording/dialect.js";
import { formatOf, readSourceFile } from "../recording/file.js";
import type { GroupLayout } from "./layout.js";
import { type SourceEntry, NamedSources } from "./named-sources.js";

export interface LoaderOptions extends Omit<FileCacheOptions, "dialect"> {
  readonly seed: number;
}

export type Loaded = Pick<
  DeviceModel,
  "sources" | "names" | "modules" | "mibPath" | "router" | "notifiesAnyHost"
>;

/** Gives the groups of a lab their sources. */
export interface Loader {
  readonly files: FileSources;
  load(layout: GroupLayout): Promise<Loaded>;
}

/** The SMIv1 module comes last, since the later ones have taken over its objects. */
const SHIPPED = Object.values(bindings).sort(
  (a, b) => Number(a.name === "RFC1213-MIB") - Number(b.name === "RFC1213-MIB"),
);

export class SourceLoader implements Loader {
  readonly files: FileSources;
  readonly #loaded = new Map<string, Promise<Loaded>>();
  readonly #named = new Map<string, RecordingFile | undefined>();
  #common: Promise<{ modules: CompiledModule[]; names: Names }> | undefined;

  constructor(
    private readonly options: LoaderOptions,
    dialect = OWN_DIALECT,
  ) {
    this.files = new FileSources(new FileCache({ ...options, dialect }));
  }

  load({ config: { source, rows } }: GroupLayout): Promise<Loaded> {
    const key = JSON.stringify([source, rows]);
    if (!this.#loaded.has(key)) {
      this.#loaded.set(key, this.#load(source, rows));
      // A running lab may be given the source again, once it is repaired.
      this.#loaded.get(key)!.catch(() => this.#loaded.delete(key));
    }
    return this.#loaded.get(key)!;
  }

  /** The names that devices know: from `own` modules, the lab's `mibs`, and the shipped modules. */
  async mibInfo(
    own: readonly CompiledModule[] = [],
    paths: readonly string[] = [],
  ): Promise<Omit<Loaded, "sources">> {
    const { mibs, mibPath } = this.options;
    const namesOf = (modules: readonly CompiledModule[]): Names => new Names(modules, SHIPPED);
    this.#common ??= this.#compile(mibs).then((modules) => ({ modules, names: namesOf(modules) }));
    const common = await this.#common;
    const names = own.length > 0 ? namesOf([...own, ...common.modules]) : common.names;
    return { names, modules: [...paths, ...mibs], mibPath };
  }

  async #load(paths: readonly string[], rows: number): Promise<Loaded> {
    const { seed, warn, reloads } = this.options;
    const entries: SourceEntry[] = [];
    const modulePaths: string[] = [];
    for (const path of paths) {
      const entry = await this.#entryAt(path);
      if (entry) entries.push(entry);
      else modulePaths.push(path);
    }

    const modules = await this.#compile(modulePaths);
    if (modules.length > 0 || entries.length === 0) {
      const source = new ModuleSource(generateData(modules, { seed, rows }, warn));
      if (source.isEmpty && modules.length > 0)
        warn(`${modulePaths.join(", ")}: there are no objects to serve`);
      entries.push({ name: modules[0]?.mib.name ?? "", modules: source });
    }
    const sources = new NamedSources(entries, this.files);
    if (!reloads) sources.readAll();
    const seen = new Set<string>();
    for (const name of sources.allNames()) {
      if (seen.has(name)) warn(`two sources have the name ${name}: the first is served`);
      seen.add(name);
    }
    return { sources, ...(await this.mibInfo(modules, modulePaths)) };
  }

  async #compile(paths: readonly string[]): Promise<CompiledModule[]> {
    if (paths.length === 0) return [];
    // The compiler is loaded only for a source that needs it.
    const { compileModules } = await import("../synthetic/compile.js");
    return compileModules(paths, this.options.mibPath, this.options.warn);
  }

  /** Returns undefined for MIB modules: a name, a file, or a folder or zip file of them. */
  async #entryAt(path: string): Promise<SourceEntry | undefined> {
    const stamp = stampOf(path);
    if (!stamp && /^[\w-]+$/.test(path)) return undefined;
    if (stamp?.kind === "file" && isArchive(path)) return undefined;
    const { cache } = this.files;
    if (stamp?.kind === "folder") {
      await cache.reader.expectWalks();
      const folder = this.files.folder(path);
      // One bad file does not keep the others from being served.
      for (const [, file] of folder.files()) if (file.current()) return folder;
      return undefined;
    }
    if (!this.#named.has(path)) {
      const bytes = readSourceFile(path);
      const format = formatOf(bytes);
      if (format === "walk") await cache.reader.expectWalks();
      const file = format === "mib" ? undefined : new RecordingFile(path, cache);
      file?.pin(stamp, bytes);
      this.#named.set(path, file);
    }
    const file = this.#named.get(path);
    return file && { name: withoutExtensions(basename(path)), file };
  }
}
