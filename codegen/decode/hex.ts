import { InputError } from "../../support/errors.js";
import { quoted } from "../model/diagnostics.js";

/** A line of a dump: an offset, octets, and perhaps the same octets as text. */
const DUMP_LINE =
  /^\s*(?:0x)?[\da-f]{4,8}(?::\s+|\s{2,})((?:[\da-f]{2}){1,2}(?: {1,2}(?:[\da-f]{2}){1,2}(?!\S)){0,15})/i;
const OCTETS_IN_LINE = 16;

/** Octets from hex as people paste it: plain, with separators, or as a dump with offsets. */
export function parseHex(text: string): Uint8Array {
  const lines = text.split("\n");
  const dumped = lines.flatMap((line) => DUMP_LINE.exec(line)?.[1] ?? []);
  if (dumped.length > 0 && lines.some((line) => /^\s*(?:0x)?0{4,8}\b/.test(line))) {
    const digits = dumped.map((line) => line.replaceAll(" ", "").slice(0, OCTETS_IN_LINE * 2));
    return Buffer.from(digits.join(""), "hex");
  }
  const words = text.split(/0x|\\x|[\s,:-]+/i).filter(Boolean);
  const invalid = words.find((word) => !/^[\da-f]+$/i.test(word));
  if (invalid !== undefined) throw new InputError(`${quoted(invalid)} is not hex`);
  const digits = words.join("");
  if (digits.length % 2 !== 0)
    throw new InputError(`the hex has ${digits.length} digits, and an octet takes two`);
  return Buffer.from(digits, "hex");
}
