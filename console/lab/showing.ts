// A variable, as a program and a person would each want it.
import { isUtf8 } from "node:buffer";
import { formatOid } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import type { Value } from "../../agent/ber/value.js";
import { numberInOpaque } from "../../agent/handlers/values/opaque.js";
import { durationOf, TYPE_NAMES } from "../../agent/handlers/values/wording.js";
import { derivesFrom } from "../../codegen/model/base-types.js";
import type { MibType } from "../../codegen/model/model.js";
import { renderValue } from "../../codegen/render/render.js";
import type { RedactedVarbind } from "../base/varbinds.js";
import type { ApiValue } from "../base/schemas.js";
import type { Naming } from "./naming.js";

type Forms = Pick<ApiValue, "value" | "label" | "hex" | "text">;

export function showValue(naming: Naming, { oid, value }: RedactedVarbind): ApiValue {
  const node = naming.library.nodeAt(oid);
  const named = naming.named(oid, node);
  if (!value || node?.access === "write-only")
    return { ...named, type: "hidden", value: null, text: "hidden, as it may be secret" };
  const units = value.data === null ? undefined : node?.units;
  return { ...named, type: TYPE_NAMES[value.tag], ...formsOf(naming, value, node?.type), units };
}

function formsOf(naming: Naming, { tag, data }: Value, type: MibType | undefined): Forms {
  if (data === null) return { value: null, text: tag === Tag.Null ? "" : TYPE_NAMES[tag] };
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
  const number = tag === Tag.Opaque ? numberInOpaque(octets) : undefined;
  const text =
    legible ?? number?.toString() ?? renderValue(naming.library, octets, isText ? undefined : type);
  return { value: text, hex: octets.toString("hex"), text };
}

/** Where the MIB says that it is text, it may end in a zero, as Windows sends it. */
function textOf(octets: Buffer, isText: boolean): string | undefined {
  if (!isUtf8(octets)) return undefined;
  const decoded = octets.toString();
  const text = isText ? decoded.replace(/(?<=[^\0])\0+$/, "") : decoded;
  return /(?![\t\r\n])\p{Cc}/u.test(text) ? undefined : text;
}
