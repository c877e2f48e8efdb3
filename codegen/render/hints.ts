// DISPLAY-HINT, as RFC 2579 section 3.1 defines it.
import { isUtf8 } from "node:buffer";
import type { Whole } from "../model/model.js";

const INTEGER_HINT = /^(?:[xob]|d(?:-(\d{1,3}))?)$/;
const OCTET_SPEC = /(\*)?(\d+)([xdoat])([^\d*])?/uy;
const RADIXES: Record<string, number> = { x: 16, d: 10, o: 8, b: 2 };

interface Spec {
  /** Whether the next octet tells how often this applies. */
  repeats: boolean;
  length: number;
  format: string;
  separator: string;
  terminator: string;
}

/** Gives nothing if the hint is not one for integers. */
export function formatInteger(hint: string, value: Whole): string | undefined {
  const match = INTEGER_HINT.exec(hint);
  if (!match) return undefined;
  const places = Number(match[1] ?? 0);
  const digits = value
    .toString(RADIXES[hint[0]!])
    .replace("-", "")
    .padStart(places + 1, "0");
  const sign = value < 0 ? "-" : "";
  return sign + (places > 0 ? `${digits.slice(0, -places)}.${digits.slice(-places)}` : digits);
}

function parseOctetHint(hint: string): Spec[] | undefined {
  const specs: Spec[] = [];
  for (let at = 0; at < hint.length;) {
    OCTET_SPEC.lastIndex = at;
    const match = OCTET_SPEC.exec(hint);
    if (!match) return undefined;
    const [whole, star, length, format = "", separator = ""] = match;
    at += whole.length;
    const terminator = star && separator && /[^\d*]/.test(hint.charAt(at)) ? hint.charAt(at++) : "";
    specs.push({
      repeats: star !== undefined,
      length: Number(length),
      format,
      separator,
      terminator,
    });
  }
  // The last part is applied until no octet is left, so it has to take one.
  const last = specs.at(-1);
  return last && (last.length > 0 || last.repeats) ? specs : undefined;
}

/** Gives nothing if the hint is not one for strings. */
export function formatOctets(hint: string, octets: Uint8Array): string | undefined {
  const specs = parseOctetHint(hint);
  if (!specs) return undefined;
  let text = "";
  // A separator or terminator is held back, since none is written at the end.
  let pending = "";
  for (let at = 0, turn = 0; at < octets.length; turn++) {
    const { repeats, length, format, separator, terminator } =
      specs[Math.min(turn, specs.length - 1)]!;
    const count = repeats ? octets[at++]! : 1;
    for (let done = 0; done < count && at < octets.length; done++, at += length) {
      text += pending + formatField(format, octets.subarray(at, at + length));
      pending = terminator && done === count - 1 ? "" : separator;
    }
    pending += terminator;
  }
  return text;
}

function formatField(format: string, octets: Uint8Array): string {
  // As a stream, a character that is cut off at the end is dropped.
  if (format === "t") return new TextDecoder().decode(octets, { stream: true });
  const bytes = Buffer.from(octets);
  if (format === "a") return bytes.toString(isUtf8(bytes) ? "utf8" : "latin1");
  if (format === "x" || bytes.length === 0) return bytes.toString("hex");
  return BigInt(`0x${bytes.toString("hex")}`).toString(RADIXES[format]);
}
