// The recordings in a folder and its subfolders, by path. A folder is listed only when needed.
import { type Dirent, readdirSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../../support/errors.js";
import { hasRecordingExtension } from "../recording/dialect.js";
import { RecordingFile } from "./recording-file.js";
import type { FileCache } from "./file-cache.js";
import { stampOf } from "../../support/file-stamp.js";

export class Folder {
  /** By file name. Entries are never removed, as a save may delete a file for a moment. */
  readonly #everSeen = new Map<string, RecordingFile>();
  #entries = new Map<string, RecordingFile | Folder>();
  /** By the name that they are served under. */
  #files = new Map<string, [fileName: string, file: RecordingFile][]>();
  #identity: string | undefined;
  #listed: string | undefined;
  #checkedAt: number | undefined;

  constructor(
    readonly path: string,
    private readonly cache: FileCache,
    private readonly parent?: Folder,
  ) {}

  /** Reads the file if necessary. Only listed entries match, so a name cannot leave the folder. */
  find(name: string): RecordingFile | undefined {
    this.#refresh();
    const slash = name.indexOf("/");
    if (slash < 0) {
      return this.#files
        .get(name)
        ?.find((each) => this.#isRecording(...each) && each[1].current())?.[1];
    }
    const entry = this.#entries.get(name.slice(0, slash));
    return entry instanceof Folder ? entry.find(name.slice(slash + 1)) : undefined;
  }

  hasFolder(name: string): boolean {
    this.#refresh();
    return this.#entries.get(name) instanceof Folder;
  }

  /** Sorted by file name. Two files may be served under the same name. */
  *files(prefix = ""): Iterable<[name: string, file: RecordingFile]> {
    this.#refresh();
    for (const [fileName, entry] of this.#entries) {
      if (entry instanceof Folder) yield* entry.files(`${prefix}${fileName}/`);
      else if (this.#isRecording(fileName, entry)) {
        yield [prefix + this.cache.dialect.nameOf(fileName)!, entry];
      }
    }
  }

  #isRecording(fileName: string, file: RecordingFile): boolean {
    return (
      this.cache.dialect.selectsByName || hasRecordingExtension(fileName) || file.seemsRecording
    );
  }

  #refresh(): void {
    if (!this.cache.isDue(this.#checkedAt)) return;
    const stamp = stampOf(this.path);
    this.#identity = stamp?.identity;
    if (stamp?.kind !== "folder" || this.#isWithinItself()) {
      this.#update([]);
      this.#listed = undefined;
    } else if (stamp.version !== this.#listed) {
      this.#update(this.#list());
      // Another change within the same tick of the file system's clock would not show.
      this.#listed = this.cache.isRecent(stamp.changedOn) ? undefined : stamp.version;
    }
    this.#checkedAt = performance.now();
  }

  #isWithinItself(): boolean {
    for (let above = this.parent; above; above = above.parent) {
      if (above.#identity === this.#identity) return true;
    }
    return false;
  }

  #list(): Dirent[] {
    try {
      return readdirSync(this.path, { withFileTypes: true })
        .filter(({ name }) => !name.startsWith("."))
        .sort((a, b) => (a.name < b.name ? -1 : 1));
    } catch (error) {
      this.cache.warn(`cannot list ${this.path}: ${messageOf(error)}`);
      return [];
    }
  }

  #update(listing: readonly Dirent[]): void {
    const before = this.#entries;
    this.#entries = new Map();
    this.#files = new Map();
    for (const entry of listing) {
      const path = join(this.path, entry.name);
      const kind = entry.isFile() ? "file" : entry.isDirectory() ? "folder" : stampOf(path)?.kind;
      if (kind === "file") this.#addFile(entry.name, path);
      if (kind !== "folder") continue;
      const known = before.get(entry.name);
      const folder = known instanceof Folder ? known : new Folder(path, this.cache, this);
      this.#entries.set(entry.name, folder);
    }
    for (const [fileName, entry] of before) {
      if (entry instanceof RecordingFile && !this.#entries.has(fileName)) entry.markGone();
    }
  }

  #addFile(fileName: string, path: string): void {
    const name = this.cache.dialect.nameOf(fileName);
    if (name === undefined) return;
    const file = this.#everSeen.get(fileName) ?? new RecordingFile(path, this.cache);
    this.#everSeen.set(fileName, file);
    this.#entries.set(fileName, file);
    if (!this.#files.get(name)?.push([fileName, file])) this.#files.set(name, [[fileName, file]]);
  }
}
