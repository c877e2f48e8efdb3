// A group's sources, as the contexts of its devices.
import type { FileSources } from "../files/file-sources.js";
import { Folder } from "../files/folder.js";
import type { RecordingFile } from "../files/recording-file.js";
import type { Source, Sources } from "../base/source.js";

/** A folder, a file that was named, or the modules. */
export type Holding =
  | Folder
  | { readonly name: string; readonly file: RecordingFile }
  | { readonly name: string; readonly modules: Source };

const USUAL_NAME = "public";

/** Of two with one name, the first is served. */
export class NamedSources implements Sources {
  readonly areNamed: boolean;
  readonly #folders: Folder[] = [];
  readonly #roots: readonly string[];
  /** Each with how many of the folders come before it. */
  readonly #named = new Map<string, { holding: Exclude<Holding, Folder>; after: number }>();

  constructor(
    private readonly holdings: readonly Holding[],
    private readonly files: FileSources,
  ) {
    this.areNamed = holdings.length > 1 || holdings[0] instanceof Folder;
    for (const holding of holdings) {
      if (holding instanceof Folder) {
        this.#folders.push(holding);
        continue;
      }
      const name = this.areNamed ? holding.name : "";
      if (!this.#named.has(name)) this.#named.set(name, { holding, after: this.#folders.length });
    }
    this.#roots = this.#folders.map(({ path }) => path);
  }

  /** With those that stand more than once. */
  *allNames(): Iterable<string> {
    for (const holding of this.holdings) {
      if (holding instanceof Folder) for (const [name] of holding.files()) yield name;
      else yield this.areNamed ? holding.name : "";
    }
  }

  /** `public` comes first. */
  names(): string[] {
    const names = new Set(this.allNames());
    return names.delete(USUAL_NAME) ? [USUAL_NAME, ...names] : [...names];
  }

  find(name: string): Source | undefined {
    const named = this.#named.get(name);
    for (let at = 0; at < (named?.after ?? this.#folders.length); at++) {
      const file = this.#folders[at]!.find(name);
      if (file) return this.files.sourceOf(file, this.#roots);
    }
    const holding = named?.holding;
    if (!holding || "modules" in holding) return holding?.modules;
    return holding.file.current() && this.files.sourceOf(holding.file, this.#roots);
  }

  defaultName(): string | undefined {
    if (!this.areNamed) return "";
    if (this.find(USUAL_NAME)) return USUAL_NAME;
    for (const name of this.allNames()) if (this.find(name)) return name;
    return undefined;
  }

  readAll(): void {
    for (const holding of this.holdings) {
      if (holding instanceof Folder) this.files.readFolder(holding, this.#roots);
      else if ("file" in holding) this.files.read(holding.file, this.#roots);
    }
  }
}
