// One engine's files, by their paths within its data folders.
import { hash } from "node:crypto";
import { Tag } from "../../agent/ber/tag.js";
import { ignore } from "../../agent/base/pending.js";
import type { FileSources } from "../files/file-sources.js";
import type { Folder } from "../files/folder.js";
import type { Source, Sources } from "../base/source.js";
import { RecordingBuilder } from "../recording/builder.js";
import { Recording } from "../recording/recording.js";
import type { EngineRules } from "./rules.js";

/** A file of this name is the default context, and a folder holds the contexts of the engine's own ID. */
export const SELF = "self";
/** The context that lists the files. */
const INDEX = "index";
const INDEX_ENTRY = [1, 3, 6, 1, 4, 1, 20408, 999, 1];

/** Data that is derived from all file names. It is computed only when a request needs it. */
interface Listing {
  readonly files: ReadonlyMap<string, string>;
  readonly checkedAt: number;
  byDigest?: ReadonlyMap<string, string>;
  index?: Recording;
}

const digestOf = (name: string): string => hash("md5", name);

export class DataFiles implements Sources {
  readonly hasNames = true;
  /** The names of files for another context engine ID have that ID as a prefix. */
  readonly #places: readonly (readonly [prefix: string, folder: Folder])[];
  readonly #roots: readonly string[];
  readonly #index: Source = {
    open: () => ({
      find: (oid) => this.#indexRecording().find(oid),
      after: (oid) => this.#indexRecording().after(oid),
    }),
  };
  #listing: Listing | undefined;

  constructor(
    private readonly rules: EngineRules,
    private readonly files: FileSources,
  ) {
    this.#places = [
      ...Object.entries(rules.contextEngines).flatMap(([id, paths]) =>
        paths.map((path) => [`${id}/`, files.folder(path)] as const),
      ),
      ...rules.folders.map((path) => ["", files.folder(path)] as const),
    ];
    this.#roots = this.#places.map(([, { path }]) => path);
  }

  names(): Iterable<string> {
    return this.#listed().files.keys();
  }

  find(name: string): Source | undefined {
    for (const [prefix, folder] of this.#places) {
      const file = name.startsWith(prefix) ? folder.find(name.slice(prefix.length)) : undefined;
      if (file) return this.files.sourceOf(file, this.#roots);
    }
    return name === INDEX ? this.#index : undefined;
  }

  defaultName(): string {
    return SELF;
  }

  readAll(): void {
    for (const [, folder] of this.#places) this.files.readFolder(folder, this.#roots);
  }

  /** Whether a folder or a context engine ID has this name. */
  hasBranch(name: string): boolean {
    return this.#places.some(([prefix, folder]) =>
      prefix === "" ? folder.hasFolder(name) : prefix === `${name}/`,
    );
  }

  /** The name that has this MD5, in hex. A context's name has at most 32 bytes, and a path may have more. */
  nameByDigest(digest: string): string | undefined {
    const listing = this.#listed();
    listing.byDigest ??= new Map(
      [...listing.files.keys()]
        .map((name) => name.replace(/^(?:self|0x[\da-f]+)\//, ""))
        .concat([...listing.files.keys()])
        .map((name) => [digestOf(name), name]),
    );
    return listing.byDigest.get(digest);
  }

  #listed(): Listing {
    const known = this.#listing;
    if (known && !this.files.cache.isDue(known.checkedAt)) return known;
    const files = new Map<string, string>();
    for (const [prefix, folder] of this.#places) {
      for (const [name, { path }] of folder.files(prefix))
        if (!files.has(name)) files.set(name, path);
    }
    const isSame =
      known?.files.size === files.size &&
      [...files].every(([name, path]) => known.files.get(name) === path);
    const checkedAt = performance.now();
    return (this.#listing = isSame ? { ...known, checkedAt } : { files, checkedAt });
  }

  /** A row for each file: its path, its community and its context. */
  #indexRecording(): Recording {
    const listing = this.#listed();
    if (listing.files.size === 0) return Recording.empty();
    if (listing.index) return listing.index;
    const builder = new RecordingBuilder(INDEX, ignore, 0);
    for (const [row, [name, path]] of [...listing.files].entries()) {
      const cells = this.rules.isV2cArch ? [path, name] : [path, name, digestOf(name)];
      for (const [column, text] of cells.entries()) {
        const value = { tag: Tag.OctetString, data: Buffer.from(text) };
        builder.add(row, [...INDEX_ENTRY, column + 1, row + 1], value);
      }
    }
    return (listing.index = builder.finish());
  }
}
