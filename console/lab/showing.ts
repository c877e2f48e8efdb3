// A variable, as a program and a person would each want it.
import { isUtf8 } from "node:buffer";
import { formatOid } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import type { Value } from "../../agent/ber/value.js";
import { derivesFrom } from "../../codegen/model/base-types.js";
import type { MibType } from "../../codegen/model/model.js";
import { renderValue } from "../../codegen/render/render.js";
import { decodeWindows1252 } from "../../support/text.js";
import type { Binding } from "../ground/bindings.js";
import type { ShownValue } from "../ground/shapes.js";
import type { Naming } from "./naming.js";

/** Those that a variable can have are named as in a lab file. */
const TYPES: Record<Value["tag"], string> = {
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

type Forms = Pick<ShownValue, "value" | "label" | "hex" | "text">;

export function showValue(naming: Naming, { oid, value }: Binding): ShownValue {
  const node = naming.library.nodeAt(oid);
  const named = naming.named(oid, node);
  if (!value) return { ...named, type: "hidden", value: null, text: "hidden, as it may be secret" };
  const units = value.data === null ? undefined : node?.units;
  return { ...named, type: TYPES[value.tag], ...formsOf(naming, value, node?.type), units };
}

function formsOf(naming: Naming, { tag, data }: Value, type: MibType | undefined): Forms {
  if (data === null) return { value: null, text: tag === Tag.Null ? "" : TYPES[tag] };
  if (data instanceof Uint8Array) return octetForms(naming, tag, Buffer.from(data), type);
  if (typeof data === "object") return { value: formatOid(data), text: naming.named(data).name };
  const value = typeof data === "bigint" ? String(data) : data;
  if (tag === Tag.TimeTicks) return { value, text: durationOf(data) };
  const label = type?.labels?.find((each) => each.value === data)?.name;
  return { value, label, text: label ?? renderValue(naming.library, data, type) };
}

function octetForms(naming: Naming, tag: number, octets: Buffer, type: MibType | undefined): Forms {
  if (tag === Tag.IpAddress) return { value: octets.join("."), text: octets.join(".") };
  const isBinary =
    type?.base === "Bits" || /[xdo]/.test(type?.hint ?? "") || derivesFrom(type, "InetAddress");
  const isText = !isBinary && /[at]$/.test(type?.hint ?? "");
  const legible = tag === Tag.OctetString && !isBinary ? textOf(octets, isText) : undefined;
  if (legible !== undefined && octets.equals(Buffer.from(legible)))
    return { value: legible, text: legible };
  const text =
    legible ??
    floatOf(tag, octets) ??
    renderValue(naming.library, octets, isText ? undefined : type);
  return { value: text, hex: octets.toString("hex"), text };
}

/** Where the MIB says that it is text, it may be Windows's: in its code page, or ended by a zero. */
function textOf(octets: Buffer, isText: boolean): string | undefined {
  if (!isText && !isUtf8(octets)) return undefined;
  const decoded = isUtf8(octets) ? octets.toString() : decodeWindows1252(octets);
  const text = isText ? decoded.replace(/(?<=[^\0])\0+$/, "") : decoded;
  return /(?![\t\r\n])\p{Cc}/u.test(text) ? undefined : text;
}

/** net-snmp's way to carry one: a tag of two octets, a length and the number, in an Opaque. */
function floatOf(tag: number, octets: Buffer): string | undefined {
  const header =
    tag === Tag.Opaque && octets.length - 3 === octets[2] && octets.toString("hex", 0, 3);
  if (header === "9f7804") return String(Number(octets.readFloatBE(3).toPrecision(7)));
  return header === "9f7908" ? String(octets.readDoubleBE(3)) : undefined;
}

function durationOf(ticks: number): string {
  const days = Math.floor(ticks / 8_640_000);
  const time = new Date(ticks * 10).toISOString().slice(11, 22);
  return days > 0 ? `${days}d ${time}` : time;
}
