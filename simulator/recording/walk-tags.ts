// The words for types, as net-snmp's releases, its ports and other tools spell them.
import { Tag } from "../../agent/ber/tag.js";

export interface TypeWord {
  readonly tag: number;
  /** How its octets are printed, if not as the tag suggests. */
  readonly form?: "hex" | "bits";
}

const SPELLINGS: [words: string, type: TypeWord][] = [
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

export const typeNamed = (word: string): TypeWord | undefined =>
  TYPES.get(word.toLowerCase().replace(/[ _-]/g, ""));

/** A pattern for the usual ones with their colon. It needs the flag `i`. */
export const USUAL_TYPE = String.raw`(?:INTEGER|(?:Hex-)?STRING|OID|(?:Counter|Gauge)\d{0,2}|IpAddress|Timeticks):`;
