// One file's recording. It is read on first use, and reloaded when a complete new version is saved.
import { InputError } from "../../support/errors.js";
import { holdsRecording, readSourceFile } from "../recording/file.js";
import type { Recording } from "../recording/recording.js";
import type { FileCache } from "./file-cache.js";
import { type FileStamp, stampOf } from "../../support/file-stamp.js";

/** If a file is missing for longer, its old values are no longer used as a fallback. */
const LONGEST_GAP_MS = 1000;
const TAIL_BYTES = 512;

interface ParsedFile {
  readonly recording: Recording;
  readonly endsWithNewline: boolean;
  readonly lastLine: string;
}

export class RecordingFile {
  #served: ParsedFile | undefined;
  /** The version on disk that was last accepted or rejected. */
  #checkedVersion: string | undefined;
  /** Prevents repeated warnings when a file is read again after it was dropped from the cache. */
  #reportedVersion: string | undefined;
  #detected: { readonly version: string; readonly isRecording: boolean } | undefined;
  #checkedAt: number | undefined;
  #goneAt: number | undefined;
  #isNamed = false;
  #isPipe = false;

  constructor(
    readonly path: string,
    private readonly cache: FileCache,
  ) {}

  /** Loads a file that the user named, and keeps it in memory. Throws if the file is unusable. */
  pin(stamp: FileStamp | undefined, bytes: Buffer): void {
    this.#served = this.#parse(bytes, this.cache.warn);
    this.#checkedVersion = this.#reportedVersion = stamp?.version;
    this.#checkedAt = performance.now();
    this.#isNamed = true;
    this.#isPipe = stamp?.kind !== "file";
    this.cache.pin(this);
  }

  /** What to serve now. */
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

  #reload({ version, changedOn }: FileStamp): void {
    if (performance.now() - (this.#goneAt ?? Infinity) > LONGEST_GAP_MS) this.drop();
    this.#goneAt = undefined;
    if (version === this.#checkedVersion) return;

    const old = this.#served;
    const warnings: string[] = [];
    let read: ParsedFile | undefined;
    let rejection: string | undefined;
    try {
      read = this.#parse(readSourceFile(this.path), (message) => warnings.push(message));
      const reason = old && reasonToReject(read, old);
      if (reason) rejection = `${this.path}: ${reason}`;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      rejection = error.message;
    }
    // A file that is cut at a line end looks complete, so a smaller one waits until the save is
    // done.
    const mayGrow =
      old && (rejection || !read!.endsWithNewline || read!.recording.size < old.recording.size);
    if (mayGrow && this.cache.isRecent(changedOn)) return;

    if (rejection === undefined) this.#served = read;
    else warnings.push(old ? `${rejection}; its old values stay` : rejection);
    if (version !== this.#reportedVersion) for (const warning of warnings) this.cache.warn(warning);
    this.#checkedVersion = this.#reportedVersion = version;
  }

  #parse(bytes: Buffer, warn: (message: string) => void): ParsedFile {
    const tail = bytes.toString("latin1", Math.max(bytes.length - TAIL_BYTES, 0));
    return {
      recording: this.cache.reader.read(this.path, bytes, warn),
      endsWithNewline: /[\n\r]$/.test(tail),
      lastLine: tail
        .trimEnd()
        .split(/[\n\r]/)
        .at(-1)!,
    };
  }
}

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
