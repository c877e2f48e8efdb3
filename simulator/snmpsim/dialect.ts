// Where snmpsim reads a folder differently from `simulate`.
import { Tag } from "../../agent/ber/tag.js";
import { excerpt } from "../../agent/handlers/values/base-values.js";
import type { Dialect, LineConverter } from "../recording/dialect.js";

const EXTENSION = /\.(?:snmprec|snmpwalk|sapwalk|dump|mvc)(?:\.(?:bz2|gz))?$/i;
const DUMP_EXTENSION = /\.(?:dump|mvc)(?:\.(?:bz2|gz))?$/i;

/** `aliases` maps extra names to variations. */
export function snmpsimDialect(aliases: Readonly<Record<string, string>>): Dialect {
  const names = new Map(Object.entries(aliases));
  const unaliased: LineConverter = (line) =>
    line.replace(/(?<=^[^|]*\|[^|:]*:)[^|]+/, (name) => names.get(name) ?? name);
  const respell: LineConverter = names.size > 0 ? (line) => evenHex(unaliased(line)) : evenHex;
  return {
    getsLastDuplicate: true,
    servesEmpty: true,
    selectsByName: true,
    nameOf: (name) => (EXTENSION.test(name) ? name.replace(EXTENSION, "") : undefined),
    lineConverterFor: (path) => (DUMP_EXTENSION.test(path) ? fromDump : respell),
  };
}

const ODD_HEX = /^[^|]*\|(?:\d+x\||\d+x?:\w+\|(?:.*,)?hexvalue=)(?:[\da-f]{2})*[\da-f](?=$|,)/i;

const PAIRS_ITS_OWN_HEX = /^[^|]*\|\d+x?:(?:delay|error|notification)\|/;

/**
 * Pads hex of odd length. The last digit is the high half of an octet, but in three variations the
 * low half.
 */
function evenHex(line: string): string {
  if (!line.includes("x")) return line;
  return line.replace(ODD_HEX, (start) =>
    PAIRS_ITS_OWN_HEX.test(start) ? start.replace(/.$/, "0$&") : `${start}0`,
  );
}

/** Indexed by the type numbers of `.dump` and `.MVC` files. */
const DUMP_TAGS = [
  Tag.Counter32,
  Tag.Gauge32,
  Tag.Integer,
  Tag.IpAddress,
  Tag.Null,
  Tag.Oid,
  Tag.OctetString,
  Tag.TimeTicks,
  Tag.Counter32,
  Tag.Counter64,
];

function fromDump(line: string): string {
  const [, oid, type, value = ""] = /^([^|]*)\|(\d)\|[ \t]*(.*)$/s.exec(line) ?? [];
  if (oid === undefined) throw new RangeError(`expected OID|TYPE|VALUE in ${excerpt(line)}`);
  const tag = DUMP_TAGS[Number(type)]!;
  if (tag !== Tag.OctetString) return `${oid}|${tag}|${value}`;
  if (!/^hex: /i.test(value)) return `${oid}|${tag}|${value.replace(/^"(.*)"$/s, "$1")}`;
  const octets = value.slice("hex: ".length).split(".");
  return `${oid}|${tag}x|${octets.map((octet) => octet.padStart(2, "0")).join("")}`;
}
