// One reading of a recording file, on this thread or on another.
import { InputError } from "../../support/errors.js";
import { readSourceFile } from "../recording/file.js";
import type { RecordingReader } from "../recording/reader.js";
import type { Recording } from "../recording/recording.js";

const TAIL_BYTES = 512;

export interface ParsedFile<Content = Recording> {
  readonly recording: Content;
  /** Unpacked. */
  readonly byteLength: number;
  readonly endsWithNewline: boolean;
  readonly lastLine: string;
}

/** It has either `parsed` or `error`. */
export interface FileReading<Content = Recording> {
  readonly parsed?: ParsedFile<Content> | undefined;
  readonly error?: string;
  readonly warnings: readonly string[];
}

export function readFile(path: string, reader: RecordingReader): FileReading {
  const warnings: string[] = [];
  try {
    const parsed = parseFile(path, readSourceFile(path), reader, (each) => warnings.push(each));
    return { parsed, warnings };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { error: error.message, warnings };
  }
}

/** Throws if the bytes are unusable. */
export function parseFile(
  path: string,
  bytes: Buffer,
  reader: RecordingReader,
  warn: (message: string) => void,
): ParsedFile {
  const tail = bytes.toString("latin1", Math.max(bytes.length - TAIL_BYTES, 0));
  return {
    recording: reader.read(path, bytes, warn),
    byteLength: bytes.length,
    endsWithNewline: /[\n\r]$/.test(tail),
    lastLine: tail
      .trimEnd()
      .split(/[\n\r]/)
      .at(-1)!,
  };
}
