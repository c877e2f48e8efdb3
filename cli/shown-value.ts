// One value of a device, with the name, the label and the units that its MIB gives it.
import { isUtf8 } from "node:buffer";
import { formatOid } from "../agent/ber/oid.js";
import { Tag } from "../agent/ber/tag.js";
import type { Value } from "../agent/ber/value.js";
import { asBuffer, TAG_OF_TYPE } from "../agent/handlers/values/base-values.js";
import { numberInOpaque } from "../agent/handlers/values/opaque.js";
import { durationOf, TYPE_NAMES } from "../agent/handlers/values/wording.js";
import type { Varbind } from "../agent/message/pdu.js";
import type { MibLibrary } from "../codegen/model/library.js";
import type { MibType } from "../codegen/model/model.js";
import { renderOid, renderValue } from "../codegen/render/render.js";

interface Shown {
  readonly oid: string;
  readonly name: string;
  readonly type: string;
  readonly value: number | string | null;
  readonly label?: string;
  readonly hex?: string;
  /** With its label, hint and units. */
  readonly text: string;
}

const QUALIFIED = { qualified: true };

export function showValue(library: MibLibrary, { oid, value: sent }: Varbind): Shown {
  const node = library.nodeAt(oid);
  // A device may disagree with the MIB, whose labels and hints then mean nothing.
  const known = node?.type?.base && TAG_OF_TYPE[node.type.base] === sent.tag ? node : undefined;
  const value = withoutFalseSign(sent, known?.type);
  const text = textOf(library, value, known?.type);
  const { data } = value;
  const isNumber = typeof data === "number" || typeof data === "bigint";
  return {
    oid: formatOid(oid),
    name: renderOid(library, oid, QUALIFIED),
    type: TYPE_NAMES[value.tag],
    // A double would lose a Counter64's last digits.
    value: typeof data === "number" || data === null ? data : plainValue(value, text),
    label: known?.type?.labels?.find((label) => label.value === data)?.name,
    hex: data instanceof Uint8Array ? asBuffer(data).toString("hex") : undefined,
    text: isNumber && known?.units && value.tag !== Tag.TimeTicks ? `${text} ${known.units}` : text,
  };
}

/** The upper half of a vendor's `INTEGER (0..4294967295)` reads as negative in 32 bits. */
function withoutFalseSign(value: Value, type: MibType | undefined): Value {
  if (value.tag !== Tag.Integer || value.data >= 0) return value;
  const allows = (number: number): boolean =>
    !!type?.ranges?.some(([min, max]) => number >= min && number <= max);
  const unsigned = value.data >>> 0;
  return allows(unsigned) && !allows(value.data) ? { tag: value.tag, data: unsigned } : value;
}

function plainValue(value: Value, rendered: string): number | string {
  const inner = value.tag === Tag.Opaque ? numberInOpaque(value.data) : undefined;
  if (typeof inner === "number" && Number.isFinite(inner)) return inner;
  if (value.tag === Tag.Oid) return formatOid(value.data);
  return value.tag === Tag.Counter64 ? String(value.data) : rendered;
}

function textOf(library: MibLibrary, value: Value, type: MibType | undefined): string {
  if (value.data === null) return "NULL";
  if (value.tag === Tag.Oid) return renderOid(library, value.data, QUALIFIED);
  if (value.tag === Tag.IpAddress) return value.data.join(".");
  if (value.tag === Tag.TimeTicks) return `${value.data} (${durationOf(value.data)})`;
  if (value.tag === Tag.Opaque) {
    return (
      numberInOpaque(value.data)?.toString() ??
      renderValue(library, value.data, undefined, { printable: false })
    );
  }
  const isFreeText = value.tag === Tag.OctetString && !type?.hint && type?.base !== "Bits";
  return (isFreeText && prose(asBuffer(value.data))) || renderValue(library, value.data, type);
}

/** Text of several lines is still text, and many devices end theirs as C does. */
function prose(octets: Buffer): string | undefined {
  const text = isUtf8(octets) ? octets.toString() : "";
  return /^\P{C}{4}[\P{C}\t\r\n]*\0?$/u.test(text) ? text : undefined;
}
