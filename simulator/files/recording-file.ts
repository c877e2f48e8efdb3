// One file's recording. It is read on first use, and reloaded when a complete new version is saved.
import { setTimeout as sleep } from "node:timers/promises";
import { type FileStamp, stampOf } from "../../support/file-stamp.js";
import { Deferred, mayDefer } from "../base/deferral.js";
import { holdsRecording } from "../recording/file.js";
import type { Recording } from "../recording/recording.js";
import { CHECK_MS, type FileCache } from "./file-cache.js";
import { type FileReading, type ParsedFile, parseFile, readFile } from "./file-reading.js";

/** If a file is missing for longer, its old values are no longer used as a fallback. */
const LONGEST_GAP_MS = 1000;
/** A file up to this size is cheap enough to try while it may still be being written. */
const SMALL_BYTES = 128 * 1024;
/** A larger file would hold up other devices, so it is read on another thread. */
const LARGE_BYTES = 2 * 1024 * 1024;
/** About how many times more a packed file costs to read than its size suggests. */
const PACKED_COST = 20;

export class RecordingFile {
  #served: ParsedFile | undefined;
  /** The version on disk that was last accepted or rejected. */
  #checkedVersion: string | undefined;
  /** Prevents repeated warnings when a file is read again after it was dropped from the cache. */
  #reportedVersion: string | undefined;
  #detected: { readonly version: string; readonly isRecording: boolean } | undefined;
  #checkedAt: number | undefined;
  #goneAt: number | undefined;
  #backgroundRead: Promise<void> | undefined;
  #isNamed = false;
  #isPipe = false;

  constructor(
    readonly path: string,
    private readonly cache: FileCache,
  ) {}

  /** Loads a file that the user named, and keeps it in memory. Throws if the file is unusable. */
  pin(stamp: FileStamp | undefined, bytes: Buffer): void {
    this.#served = parseFile(this.path, bytes, this.cache.reader, this.cache.warn);
    this.#checkedVersion = this.#reportedVersion = stamp?.version;
    this.#checkedAt = performance.now();
    this.#isNamed = true;
    this.#isPipe = stamp?.kind !== "file";
    this.cache.pin(this);
  }

  /** What to serve now. Within `deferrable`, a large file that is not yet read throws `Deferred`. */
  current(): Recording | undefined {
    this.refresh();
    return this.#goneAt === undefined ? this.#served?.recording : undefined;
  }

  /** What was last served, so that one request sees one version. */
  get lastServed(): Recording | undefined {
    return this.#served?.recording ?? this.current();
  }

  /** Decides by content, for a file whose extension is not that of a recording. */
  get seemsRecording(): boolean {
    if (this.#served) return true;
    const version = stampOf(this.path)?.version ?? "";
    if (this.#detected?.version !== version) {
      this.#detected = { version, isRecording: holdsRecording(this.path) };
    }
    return this.#detected.isRecording;
  }

  refresh(): void {
    if (this.#isPipe || !this.cache.isDue(this.#checkedAt)) return;
    const stamp = stampOf(this.path);
    if (stamp?.kind !== "file") this.markGone();
    else this.#reload(stamp);
    if (this.#served) this.cache.touch(this, this.#served.recording.byteLength);
    this.#checkedAt = performance.now();
  }

  markGone(): void {
    if (this.#goneAt === undefined && this.#isNamed) this.cache.warn(`${this.path} is gone`);
    this.#goneAt ??= performance.now();
    this.#checkedAt = -Infinity;
  }

  drop(): void {
    this.#served = this.#checkedVersion = this.#checkedAt = undefined;
  }

  #reload({ version, changedOn, size }: FileStamp): void {
    if (performance.now() - (this.#goneAt ?? Infinity) > LONGEST_GAP_MS) this.drop();
    this.#goneAt = undefined;
    if (version === this.#checkedVersion) return;

    const old = this.#served;
    const cost = /\.(?:gz|bz2)$/i.test(this.path) ? PACKED_COST * size : size;
    if (cost > LARGE_BYTES && this.cache.readInBackground && (old || mayDefer())) {
      this.#backgroundRead ??= this.#readWhenSettled().finally(
        () => (this.#backgroundRead = undefined),
      );
      if (old) return;
      throw new Deferred(this.#backgroundRead);
    }
    const isSettled = !old || !this.cache.isRecent(changedOn);
    if (!isSettled && Math.max(cost, old.byteLength) > SMALL_BYTES) return;
    const reading = readFile(this.path, this.cache.reader);
    if (isSettled || hasLostNothing(reading.parsed, old)) this.#accept(version, reading);
  }

  /** A reading counts only if the file did not change meanwhile. */
  async #readWhenSettled(): Promise<void> {
    for (;;) {
      const stamp = stampOf(this.path);
      if (stamp?.kind !== "file" || stamp.version === this.#checkedVersion) return;
      if (this.cache.isRecent(stamp.changedOn)) {
        await sleep(CHECK_MS, undefined, { ref: false });
        continue;
      }
      const reading = await this.cache.readInBackground!(this.path);
      if (stampOf(this.path)?.version !== stamp.version) continue;
      this.#accept(stamp.version, reading);
      if (this.#served) this.cache.touch(this, this.#served.recording.byteLength);
    }
  }

  #accept(version: string, { parsed, error, warnings }: FileReading): void {
    const old = this.#served;
    const reason = parsed && old && reasonToReject(parsed, old);
    const rejection = reason ? `${this.path}: ${reason}` : error;
    if (rejection === undefined) this.#served = parsed;
    if (version !== this.#reportedVersion) {
      for (const warning of warnings) this.cache.warn(warning);
      if (rejection) this.cache.warn(old ? `${rejection}; its old values stay` : rejection);
    }
    this.#checkedVersion = this.#reportedVersion = version;
  }
}

/** A file that is cut at a line end looks complete, so a smaller one may be half saved. */
const hasLostNothing = (read: ParsedFile | undefined, old: ParsedFile): boolean =>
  !!read?.endsWithNewline &&
  read.recording.size >= old.recording.size &&
  !reasonToReject(read, old);

const isEmpty = ({ size, multiplexes }: Recording): boolean => size + multiplexes.length === 0;

/** Why the new version must not replace the old one, if there is a reason. */
function reasonToReject(read: ParsedFile, old: ParsedFile): string | undefined {
  if (isEmpty(read.recording) && !isEmpty(old.recording)) return "no line of it is usable";
  if (read.recording.brokenLines > old.recording.brokenLines) return "it has more broken lines";
  if (read.endsWithNewline || !old.endsWithNewline) return undefined;
  const isLineCut = old.lastLine !== read.lastLine && old.lastLine.startsWith(read.lastLine);
  const isCut = isLineCut || read.recording.size < old.recording.size;
  return isCut ? "it seems half written, as its last line has no end" : undefined;
}
