// Recognises packet captures, so that other commands can point to `mibwright import`.
import { InputError } from "../../support/errors.js";

/** How many bytes of a file `captureFormatOf` needs. */
export const MAGIC_BYTES = 4;

/** pcap has magic numbers for microseconds and nanoseconds, each in two byte orders. */
const FORMATS = new Map<string, "pcap" | "pcapng">([
  ["a1b2c3d4", "pcap"],
  ["d4c3b2a1", "pcap"],
  ["a1b23c4d", "pcap"],
  ["4d3cb2a1", "pcap"],
  ["0a0d0d0a", "pcapng"],
]);

/** The capture format of a file that starts with these bytes, if it has one. */
export function captureFormatOf(start: Buffer): "pcap" | "pcapng" | undefined {
  return FORMATS.get(start.toString("hex", 0, MAGIC_BYTES));
}

/** Throws if the bytes start a capture. */
export function refuseCapture(path: string, start: Buffer): void {
  const format = captureFormatOf(start);
  // pcapng's magic number is only line ends, so text may start with it. Text has no zero bytes.
  if (format === undefined || !start.subarray(0, 16).includes(0)) return;
  throw new InputError(
    `${path} is a packet capture (${format}): make recordings of it with "mibwright import ${path} --out DIR"`,
  );
}
