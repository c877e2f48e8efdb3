// The bytes of the state file. docs/formats.md describes them.
import { crc32 } from "node:zlib";
import * as z from "zod";

const FORMAT = 1;

/** A value under a key in a section. Null removes it. */
export type JournalRecord = readonly [section: string, key: string, value: unknown];

const batchSchema = z.array(z.tuple([z.string(), z.string(), z.unknown()]));
const NEWLINE = 0x0a;

/**
 * The header holds the acknowledged length, which distinguishes a truncated file from an
 * interrupted write.
 */
export function encodeHeader(length: number): Buffer {
  const digits = String(length).padStart(15, "0");
  return Buffer.from(`mibwright-state ${FORMAT} ${digits} ${checksum(0, digits)}\n`);
}

export const HEADER_BYTES = encodeHeader(0).length;

/** Covers the line's offset too, so that a valid line in the wrong place is detected. */
function checksum(offset: number, content: string | Buffer): string {
  return crc32(content, crc32(`${offset} `))
    .toString(16)
    .padStart(8, "0");
}

/** One line, which counts in full or not at all. */
export function encodeBatch(records: readonly JournalRecord[], offset: number): Buffer {
  const json = JSON.stringify(records);
  return Buffer.from(`${checksum(offset, json)} ${json}\n`);
}

function decodeBatch(line: Buffer, offset: number): JournalRecord[] | undefined {
  const json = line.subarray(9);
  if (line.toString("latin1", 0, 9) !== `${checksum(offset, json)} `) return undefined;
  try {
    return batchSchema.parse(JSON.parse(json.toString()));
  } catch {
    return undefined;
  }
}

/**
 * Passes each record to `take`, and returns the length of the valid part. What follows that is a
 * write that a crash interrupted. Throws if the file is damaged.
 */
export function decodeJournal(bytes: Buffer, take: (record: JournalRecord) => void): number {
  const header = bytes.toString("latin1", 0, HEADER_BYTES);
  const format = Number(/^mibwright-state (\d+)\b/.exec(header)?.[1]);
  if (format > FORMAT) {
    throw new Error(
      `it has format ${format}, from a newer mibwright; this one reads format ${FORMAT}`,
    );
  }
  const acknowledged = Number(/^mibwright-state 1 (\d{15}) /.exec(header)?.[1] ?? 0);
  if (header !== encodeHeader(acknowledged).toString()) throw new Error("it is damaged at line 1");

  let start = HEADER_BYTES;
  let line = 2;
  for (let end; (end = bytes.indexOf(NEWLINE, start)) >= 0; start = end + 1, line++) {
    const batch = decodeBatch(bytes.subarray(start, end), start);
    if (!batch) break;
    batch.forEach(take);
  }
  if (start < acknowledged || !isInterruptedWrite(bytes.subarray(start))) {
    const damage = bytes.length < acknowledged ? "cut short" : "damaged";
    throw new Error(`it is ${damage} at line ${line}`);
  }
  return start;
}

/** The start of a line; or after a power cut, a line with blocks that never reached the disk. */
function isInterruptedWrite(tail: Buffer): boolean {
  return (
    tail.includes(0) || /^([0-9a-f]{0,8}|[0-9a-f]{8} (\[[^\n]*)?)$/.test(tail.toString("latin1"))
  );
}
