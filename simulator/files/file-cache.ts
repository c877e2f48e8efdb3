// An LRU cache of parsed recordings. It has no timer: a file is checked when a request needs it.
import type { Warn } from "../base/source.js";
import type { Dialect } from "../recording/dialect.js";
import { type ReaderOptions, RecordingReader } from "../recording/reader.js";
import type { FileReading } from "./file-reading.js";

/** The least time between two checks of a file or folder. */
export const CHECK_MS = 100;
/** A save, which may empty a file or write it in parts, counts as done after this pause. */
const QUIET_MS = 1000;

const MEBIBYTE = 1024 * 1024;
/** Past this size, the least recently used files are dropped. */
export const IDLE_LIMIT_BYTES = 16 * MEBIBYTE;
/** The limit for files in active use. It is higher, or parallel walks would reread their files. */
const BUSY_LIMIT_BYTES = 256 * MEBIBYTE;
const IN_USE_MS = 1000;

export interface FileCacheOptions extends ReaderOptions {
  /** Whether files are read on first use and when they change, or only once. */
  readonly reloads: boolean;
  readonly warn: Warn;
  /** Reads a large file on another thread. */
  readonly readInBackground: ((path: string) => Promise<FileReading>) | undefined;
}

interface CacheEntry {
  readonly bytes: number;
  readonly usedAt: number;
}

interface CachedFile {
  refresh(): void;
  drop(): void;
}

export class FileCache {
  readonly reader: RecordingReader;
  readonly dialect: Dialect;
  readonly reloads: boolean;
  readonly warn: Warn;
  readonly readInBackground: FileCacheOptions["readInBackground"];
  /** In the order of their last use. */
  readonly #entries = new Map<CachedFile, CacheEntry>();
  readonly #pinned = new Set<CachedFile>();
  #bytes = 0;
  #reloaded = { at: -Infinity, date: -Infinity };

  constructor(options: FileCacheOptions) {
    this.reader = new RecordingReader(options);
    ({ dialect: this.dialect, reloads: this.reloads, warn: this.warn } = options);
    this.readInBackground = options.readInBackground;
  }

  /** Whether a new check is due. `checkedAt` is on the scale of `performance.now()`. */
  isDue(checkedAt: number | undefined): boolean {
    if (checkedAt === undefined) return true;
    if (!this.reloads) return false;
    return checkedAt <= this.#reloaded.at || performance.now() - checkedAt > CHECK_MS;
  }

  /** Whether a save at that time may still be in progress. A file server's clock may be ahead. */
  isRecent(changedOn: number): boolean {
    return changedOn > this.#reloaded.date && Math.abs(Date.now() - changedOn) < QUIET_MS;
  }

  /** Reloads all changed files now, without waiting for saves to finish. */
  reload(): void {
    this.#reloaded = { at: performance.now(), date: Date.now() + 1 };
    for (const file of [...this.#pinned, ...this.#entries.keys()]) file.refresh();
  }

  /** Keeps a file in memory permanently. */
  pin(file: CachedFile): void {
    this.#release(file);
    this.#pinned.add(file);
  }

  /** Marks a file as just used, and drops others to make room for it. */
  touch(file: CachedFile, bytes: number): void {
    if (!this.reloads || this.#pinned.has(file)) return;
    const now = performance.now();
    this.#release(file);
    this.#bytes += bytes;
    for (const [other, { usedAt }] of this.#entries) {
      if (this.#bytes <= (now - usedAt < IN_USE_MS ? BUSY_LIMIT_BYTES : IDLE_LIMIT_BYTES)) break;
      this.#release(other);
      other.drop();
    }
    this.#entries.set(file, { bytes, usedAt: now });
  }

  #release(file: CachedFile): void {
    this.#bytes -= this.#entries.get(file)?.bytes ?? 0;
    this.#entries.delete(file);
  }
}
