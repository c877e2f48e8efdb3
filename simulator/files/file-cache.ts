// The recordings that are in memory. Nothing here has a timer: a file is looked at when it is asked for.
import type { Warn } from "../base/source.js";
import type { Dialect } from "../recording/dialect.js";
import { type ReaderOptions, RecordingReader } from "../recording/reader.js";

/** A file or folder that is being asked for is looked at again after so long. */
const CHECK_MS = 100;
/** A save that empties a file, or writes it in parts, is taken to be over after so long. */
const QUIET_MS = 1000;

const MEBIBYTE = 1024 * 1024;
/** What the files of folders may take before those that were asked for longest ago are dropped. */
export const IDLE_LIMIT_BYTES = 16 * MEBIBYTE;
/** Files that managers are walking side by side may take this much, or each request would read one. */
const BUSY_LIMIT_BYTES = 256 * MEBIBYTE;
const IN_USE_MS = 1000;

export interface FileCacheOptions extends ReaderOptions {
  /** Whether files are read when they are asked for, and again when they change. */
  readonly reloads: boolean;
  readonly warn: Warn;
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
  /** In the order of their last use. */
  readonly #entries = new Map<CachedFile, CacheEntry>();
  readonly #pinned = new Set<CachedFile>();
  #bytes = 0;
  #reloaded = { at: -Infinity, date: -Infinity };

  constructor(options: FileCacheOptions) {
    this.reader = new RecordingReader(options);
    ({ dialect: this.dialect, reloads: this.reloads, warn: this.warn } = options);
  }

  /** Whether to look again at what was last looked at then, by `performance.now()`. */
  isDue(checkedAt: number | undefined): boolean {
    if (checkedAt === undefined) return true;
    if (!this.reloads) return false;
    return checkedAt <= this.#reloaded.at || performance.now() - checkedAt > CHECK_MS;
  }

  /** Whether what changed at that date may still be being saved. A file server's clock may be ahead. */
  isRecent(changedOn: number): boolean {
    return changedOn > this.#reloaded.date && Math.abs(Date.now() - changedOn) < QUIET_MS;
  }

  /** Takes every save to be over, and looks at all that is in memory. */
  reload(): void {
    this.#reloaded = { at: performance.now(), date: Date.now() + 1 };
    for (const file of [...this.#pinned, ...this.#entries.keys()]) file.refresh();
  }

  /** It stays in memory for good. */
  pin(file: CachedFile): void {
    this.#release(file);
    this.#pinned.add(file);
  }

  /** Notes that a file is in memory and in use, and makes room for it. */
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
