// Recording files as the sources of devices, with the snapshots that their `multiplex` lines name.
import { dirname, isAbsolute, join, resolve } from "node:path";
import { compareOids, justBefore, type Oid, startsWith } from "../../agent/ber/oid.js";
import type { Varbind } from "../../agent/message/pdu.js";
import type { SourceContent, Source, ValueOf, Variable, ContextState } from "../base/source.js";
import type { Multiplex } from "../recording/multiplex.js";
import type { Recording } from "../recording/recording.js";
import { Folder } from "./folder.js";
import type { RecordingFile } from "./recording-file.js";
import type { FileCache } from "./file-cache.js";
import { stampOf } from "../../support/file-stamp.js";

interface Snapshots {
  readonly files: readonly RecordingFile[];
  readonly checkedAt: number;
}

export class FileSources {
  readonly #folders = new Map<string, Folder>();
  readonly #sources = new WeakMap<RecordingFile, Source>();
  readonly #snapshots = new WeakMap<Multiplex, Snapshots>();

  constructor(readonly cache: FileCache) {}

  /** One for each path, so that no file is held twice. */
  folder(path: string): Folder {
    if (!this.#folders.has(path)) this.#folders.set(path, new Folder(path, this.cache));
    return this.#folders.get(path)!;
  }

  /** Returns the same source for the same file. `roots` are searched first for its snapshots. */
  sourceOf(file: RecordingFile, roots: readonly string[]): Source {
    if (!this.#sources.has(file)) {
      const snapshotsOf = (multiplex: Multiplex): readonly RecordingFile[] =>
        this.#snapshotsOf(multiplex, file, roots);
      this.#sources.set(file, {
        open: (_host, _context, state) => new FileContent(file, snapshotsOf, state),
      });
    }
    return this.#sources.get(file)!;
  }

  readFolder(folder: Folder, roots: readonly string[]): void {
    for (const [, file] of folder.files()) this.read(file, roots);
  }

  /** Reads a file and its snapshots, so that their errors are reported. */
  read(file: RecordingFile, roots: readonly string[]): void {
    for (const multiplex of file.current()?.multiplexes ?? []) {
      for (const snapshot of this.#snapshotsOf(multiplex, file, roots)) snapshot.refresh();
    }
  }

  #snapshotsOf(
    multiplex: Multiplex,
    file: RecordingFile,
    roots: readonly string[],
  ): readonly RecordingFile[] {
    const known = this.#snapshots.get(multiplex);
    if (known && !this.cache.isDue(known.checkedAt)) return known.files;
    const path = snapshotFolders(multiplex.folder, file.path, roots).find(
      (place) => stampOf(place)?.kind === "folder",
    );
    const files = [...(path === undefined ? [] : this.folder(path).files())]
      .filter(([name]) => /^\d+$/.test(name))
      .sort(([a], [b]) => Number(a) - Number(b))
      .map(([, snapshot]) => snapshot);
    if (files.length === 0 && known?.files.length !== 0) {
      this.cache.warn(`${file.path}: found no snapshots like ${multiplex.folder}/00000.snmprec`);
    }
    this.#snapshots.set(multiplex, { files, checkedAt: performance.now() });
    return files;
  }
}

/** snmpsim resolves `dir` from its data folders. For one file, any folder above it may be one. */
function snapshotFolders(folder: string, file: string, roots: readonly string[]): string[] {
  if (isAbsolute(folder)) return [folder];
  const above = [dirname(resolve(file))];
  while (dirname(above.at(-1)!) !== above.at(-1)) above.push(dirname(above.at(-1)!));
  return [...roots, ...above].map((start) => join(start, folder));
}

/** A file's own lines hide those of its snapshots. */
class FileContent implements SourceContent {
  constructor(
    private readonly file: RecordingFile,
    private readonly snapshotsOf: (multiplex: Multiplex) => readonly RecordingFile[],
    private readonly state: ContextState,
  ) {}

  get version(): object | undefined {
    return this.file.lastServed;
  }

  find(oid: Oid): Variable | undefined {
    const recording = this.file.lastServed;
    let found = recording?.find(oid);
    if (found || !recording) return found;
    for (const multiplex of recording.multiplexes) {
      if (multiplex.control && compareOids(multiplex.control, oid) === 0) {
        return multiplex.controlVariable(this.snapshotsOf(multiplex).length);
      }
      if (startsWith(oid, multiplex.oid)) found ??= this.#snapshot(multiplex)?.find(oid);
    }
    return found;
  }

  after(oid: Oid): Variable | undefined {
    const recording = this.file.lastServed;
    if (!recording) return undefined;
    let found = recording.after(oid);
    for (const multiplex of recording.multiplexes) {
      const isBefore = compareOids(oid, multiplex.oid) < 0;
      const isReached = isBefore
        ? !found || compareOids(found.oid, multiplex.oid) > 0
        : startsWith(oid, multiplex.oid);
      if (!isReached) continue;
      const other = this.#snapshot(multiplex)?.after(isBefore ? justBefore(multiplex.oid) : oid);
      if (!other || !startsWith(other.oid, multiplex.oid)) continue;
      if (!found || compareOids(other.oid, found.oid) < 0) found = other;
    }
    return found;
  }

  run(after: Oid, count: number, end: Oid, valueOf?: ValueOf): readonly Varbind[] | undefined {
    const recording = this.file.lastServed;
    return recording?.multiplexes.length === 0
      ? recording.run(after, count, end, valueOf)
      : undefined;
  }

  #snapshot(multiplex: Multiplex): Recording | undefined {
    const files = this.snapshotsOf(multiplex);
    return files[multiplex.snapshotIndex(files.length, this.state)]?.current();
  }
}
