// SimpleAgentPro's format: `OID , TYPE , VALUE`, a line each.
import { Tag } from "../../agent/ber/tag.js";
import { excerpt, hasOctets } from "../../agent/handlers/values/base-values.js";

const TAGS = new Map<string, number>(
  Object.entries({
    integer: Tag.Integer,
    integer32: Tag.Integer,
    octetstring: Tag.OctetString,
    bits: Tag.OctetString,
    null: Tag.Null,
    objectid: Tag.Oid,
    ipaddress: Tag.IpAddress,
    counter: Tag.Counter32,
    counter32: Tag.Counter32,
    gauge: Tag.Gauge32,
    gauge32: Tag.Gauge32,
    unsigned32: Tag.Gauge32,
    timeticks: Tag.TimeTicks,
    opaque: Tag.Opaque,
    counter64: Tag.Counter64,
  }),
);

/** Everything before the value. Text pasted from a web page has no-break spaces there. */
const HEAD = /^[^,]*,[^,]*,(?:\xc2?\xa0)*/;
const spaced = (text: string): string => text.replace(/\xc2?\xa0/g, " ");

/** The same line in `.snmprec`. */
export function fromSapwalk(line: string): string {
  const [, oid, type = "", rest = ""] =
    /^([^,|]*),([^,]*),[ \t]*(.*)$/s.exec(line.replace(HEAD, spaced)) ?? [];
  if (oid === undefined) throw new RangeError(`expected OID, TYPE, VALUE in ${excerpt(line)}`);
  const tag = TAGS.get(type.trim().toLowerCase());
  if (tag === undefined) throw new RangeError(`${excerpt(type.trim())} is not a type`);
  const value = valueOf(rest);
  return `${oid}|${tag}${hasOctets(tag) && /^0x[\da-f]*$/i.test(value) ? "x" : ""}|${value}`;
}

/** In a variable file, the value is an access mode and a rule, as in `RO , fixed(5)`. */
function valueOf(rest: string): string {
  const [, rule, value] = /^(?:R[OWC]|WO|NA)[ \t]*,[ \t]*(\w+)\((.*)\)\s*$/s.exec(rest) ?? [];
  if (rule === undefined) return rest;
  if (/^(?:fixed|lastset|clock)$/i.test(rule)) return value!;
  throw new RangeError(`SimpleAgentPro's rule ${excerpt(rule)} has no fixed value`);
}
