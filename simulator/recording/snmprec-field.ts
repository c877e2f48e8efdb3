// The `TAG|VALUE` of a line in snmpsim's format. Text here is Latin-1, a character for each octet.
import { Tag } from "../../agent/ber/tag.js";
import { NO_SUCH_INSTANCE, type Value } from "../../agent/ber/value.js";
import {
  excerpt,
  hexOctets,
  valueFromOctets,
  valueFromText,
} from "../../agent/handlers/values/base-values.js";
import type { Variation } from "../base/variation.js";
import { parseVariation } from "./variations.js";

export interface Field {
  readonly value: Value;
  readonly variation?: Variation;
}

const TAGS = new Set<number>(
  Object.values(Tag).filter((tag) => tag !== Tag.Sequence && tag !== Tag.Undecoded),
);
const TAG_FIELD = /^(\d*)([xe]?)(?::(.+))?$/;

/** Parses `TAG|VALUE`, or throws a RangeError. */
export function readField(text: string): Field {
  const bar = text.indexOf("|");
  const field = text.slice(0, bar).trim();
  const content = text.slice(bar + 1);
  const [, digits = "", form = "", variation] = TAG_FIELD.exec(field.toLowerCase()) ?? [];
  const tag = Number(digits);
  // A variation that serves a whole subtree has no tag, and is refused by its name.
  if (!TAGS.has(tag) && (digits !== "" || variation === undefined)) {
    throw new RangeError(`${excerpt(field)} is not a tag`);
  }
  if (variation === undefined) return { value: readValue(tag, form, content) };
  // snmpsim's writecache takes its value literally. Only an address in hex is decoded.
  const formOf = (given: string): string =>
    variation !== "writecache" || (tag === Tag.IpAddress && /^[\da-f]{8}$/i.test(given))
      ? form
      : "";
  return parseVariation(variation, tag, content, (given) => readValue(tag, formOf(given), given));
}

function readValue(tag: number, form: string, text: string): Value {
  // A GET has no such answer (RFC 3416 section 4.2.1).
  if (tag === Tag.EndOfMibView) return NO_SUCH_INSTANCE;
  if (form === "x") return valueFromOctets(tag, hexOctets(text));
  // Devices send an unsigned number as an INTEGER of five octets, and `record` keeps it so.
  if (tag === Tag.Integer && /^\+?\d{10}$/.test(text.trim()) && Number(text) < 2 ** 32)
    return { tag, data: Number(text) };
  if (tag === Tag.Oid) return valueFromText(tag, text.replace(/\.$/, ""), "latin1");
  return valueFromText(tag, form === "e" ? unescaped(text) : text, "latin1");
}

const ESCAPES = new Map(
  Object.entries({ a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" }),
);

/** The escapes are those of Python's literals. */
function unescaped(text: string): string {
  return text.replace(/\\(x[\da-fA-F]{2}|.?)/gs, (escape, code: string) => {
    if (code.length === 3) return String.fromCharCode(parseInt(code.slice(1), 16));
    const character = /['"\\]/.test(code) ? code : ESCAPES.get(code);
    if (character === undefined) throw new RangeError(`${excerpt(escape)} is not an escape`);
    return character;
  });
}
