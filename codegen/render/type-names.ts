// The names of value types: ours, and those that net-snmp and other tools print.
import { Tag } from "../../agent/ber/tag.js";
import type { Value } from "../../agent/ber/value.js";

/** The name of each tag. The types that a variable can have are named as in a lab file. */
export const TYPE_NAMES: Record<Value["tag"], string> = {
  [Tag.Integer]: "Integer32",
  [Tag.OctetString]: "OctetString",
  [Tag.Null]: "Null",
  [Tag.Oid]: "ObjectIdentifier",
  [Tag.IpAddress]: "IpAddress",
  [Tag.Counter32]: "Counter32",
  [Tag.Gauge32]: "Gauge32",
  [Tag.TimeTicks]: "TimeTicks",
  [Tag.Opaque]: "Opaque",
  [Tag.Counter64]: "Counter64",
  [Tag.NoSuchObject]: "noSuchObject",
  [Tag.NoSuchInstance]: "noSuchInstance",
  [Tag.EndOfMibView]: "endOfMibView",
  [Tag.Undecoded]: "undecoded",
};

/** A type as a tool prints it before a value. */
export interface PrintedType {
  readonly tag: number;
  /** How the octets are printed, if not as a string. */
  readonly form?: "hex" | "bits";
}

const SPELLINGS: [words: string, type: PrintedType][] = [
  ["integer integer32 int", { tag: Tag.Integer }],
  ["counter32 counter", { tag: Tag.Counter32 }],
  ["counter64", { tag: Tag.Counter64 }],
  ["gauge32 gauge unsigned32 unsigned uinteger32 uinteger", { tag: Tag.Gauge32 }],
  ["timeticks", { tag: Tag.TimeTicks }],
  ["oid objectidentifier objectid", { tag: Tag.Oid }],
  ["ipaddress networkaddress", { tag: Tag.IpAddress }],
  ["string octetstring octetstr", { tag: Tag.OctetString }],
  ["hexstring hex", { tag: Tag.OctetString, form: "hex" }],
  ["bits", { tag: Tag.OctetString, form: "bits" }],
  ["opaque", { tag: Tag.Opaque }],
  ["null", { tag: Tag.Null }],
];
const TYPES = new Map(
  SPELLINGS.flatMap(([words, type]) => words.split(" ").map((word) => [word, type] as const)),
);

/** The type that a word such as `Hex-STRING` or `Gauge32` stands for, in any case. */
export const typeNamed = (word: string): PrintedType | undefined =>
  TYPES.get(word.toLowerCase().replace(/[ _-]/g, ""));
