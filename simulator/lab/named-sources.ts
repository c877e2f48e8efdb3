// A group's sources, as the contexts of its devices.
import type { FileSources } from "../files/file-sources.js";
import { Folder } from "../files/folder.js";
import type { RecordingFile } from "../files/recording-file.js";
import type { Source, Sources } from "../base/source.js";

/** A folder, a file that was named, or the modules. */
export type SourceEntry =
  | Folder
  | { readonly name: string; readonly file: RecordingFile }
  | { readonly name: string; readonly modules: Source };

const DEFAULT_NAME = "public";

/** If two sources have the same name, the first is served. */
export class NamedSources implements Sources {
  readonly hasNames: boolean;
  readonly #folders: Folder[] = [];
  readonly #roots: readonly string[];
  /** `after` is the number of folders that come before the entry. */
  readonly #named = new Map<string, { entry: Exclude<SourceEntry, Folder>; after: number }>();

  constructor(
    private readonly entries: readonly SourceEntry[],
    private readonly files: FileSources,
  ) {
    this.hasNames = entries.length > 1 || entries[0] instanceof Folder;
    for (const entry of entries) {
      if (entry instanceof Folder) {
        this.#folders.push(entry);
        continue;
      }
      const name = this.hasNames ? entry.name : "";
      if (!this.#named.has(name)) this.#named.set(name, { entry, after: this.#folders.length });
    }
    this.#roots = this.#folders.map(({ path }) => path);
  }

  /** All names, including duplicates. */
  *allNames(): Iterable<string> {
    for (const entry of this.entries) {
      if (entry instanceof Folder) for (const [name] of entry.files()) yield name;
      else yield this.hasNames ? entry.name : "";
    }
  }

  /** `public` comes first. */
  names(): string[] {
    const names = new Set(this.allNames());
    return names.delete(DEFAULT_NAME) ? [DEFAULT_NAME, ...names] : [...names];
  }

  find(name: string): Source | undefined {
    const named = this.#named.get(name);
    for (let at = 0; at < (named?.after ?? this.#folders.length); at++) {
      const file = this.#folders[at]!.find(name);
      if (file) return this.files.sourceOf(file, this.#roots);
    }
    const entry = named?.entry;
    if (!entry || "modules" in entry) return entry?.modules;
    return entry.file.current() && this.files.sourceOf(entry.file, this.#roots);
  }

  defaultName(): string | undefined {
    if (!this.hasNames) return "";
    if (this.find(DEFAULT_NAME)) return DEFAULT_NAME;
    for (const name of this.allNames()) if (this.find(name)) return name;
    return undefined;
  }

  readAll(): void {
    for (const entry of this.entries) {
      if (entry instanceof Folder) this.files.readFolder(entry, this.#roots);
      else if ("file" in entry) this.files.read(entry.file, this.#roots);
    }
  }
}
