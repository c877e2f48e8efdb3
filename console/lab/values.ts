// Values between the form that the API uses and the form that a device takes.
import { formatOid, type Oid } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import type { Value } from "../../agent/ber/value.js";
import { derivesFrom } from "../../codegen/model/base-types.js";
import { formatHex } from "../../codegen/render/octets.js";
import { TYPE_NAMES } from "../../codegen/render/type-names.js";
import type { GivenValue, TypedValue } from "../../simulator/base/public.js";
import { InputError } from "../../support/errors.js";
import type { RedactedVarbind } from "../base/varbinds.js";
import type { ApiValue } from "../base/schemas.js";
import type { Naming } from "./naming.js";

/** A variable as the API returns it. */
export function toApiValue(naming: Naming, { oid, value: sent }: RedactedVarbind): ApiValue {
  const named = naming.named(oid);
  if (!sent || naming.library.nodeAt(oid)?.access === "write-only")
    return { ...named, type: "hidden", value: null, text: "hidden, as it may be secret" };
  const { tag, data } = sent;
  const { type, value, label, text, units } = naming.translator.showValue(oid, sent, {
    indexes: false,
  });
  const needsHex = data instanceof Uint8Array && tag !== Tag.IpAddress && !isPlain(data, value);
  const hex = needsHex ? formatHex(data, "") : undefined;
  return { ...named, type, value, label, hex, text: tag === Tag.Null ? "" : text, units };
}

/** Whether the octets are exactly the characters shown, with no control characters among them. */
const isPlain = (octets: Uint8Array, shown: ApiValue["value"]): boolean =>
  typeof shown === "string" && Buffer.from(shown).equals(octets) && !/[^\P{Cc}\t\r\n]/u.test(shown);

/** The value that `text` shows, for the variable `oid` whose present value is `current`. */
function fromText(naming: Naming, oid: Oid, text: string, current?: Value): TypedValue {
  return toTypedValue(naming.translator.parseValue(oid, text, { current }));
}

export function toTypedValue({ tag, data }: Value): TypedValue {
  const type = TYPE_NAMES[tag] as TypedValue["type"];
  if (data === null) throw new InputError("a variable cannot be set to NULL");
  if (data instanceof Uint8Array) return { type, hex: formatHex(data, "") };
  return { type, value: typeof data === "object" ? formatOid(data) : String(data) };
}

/** A lab file's override for exactly this value. Text stays readable where nothing could change it. */
export function toOverride(naming: Naming, oid: Oid, value: Value): TypedValue {
  const typed = toTypedValue(value);
  if (value.tag === Tag.IpAddress && value.data.length === 4)
    return { type: "IpAddress", value: value.data.join(".") };
  if (value.tag !== Tag.OctetString) return typed;
  const text = Buffer.from(value.data).toString();
  const { type } = naming.translator.definitionAt(oid) ?? {};
  const isText = !type || derivesFrom(type, "DisplayString", "SnmpAdminString");
  return isText && /^[ -#%-z]*$/.test(text) ? { type: "OctetString", value: text } : typed;
}

/**
 * The API's `value` is an override as in a lab file, and may also be a `text` that the API showed.
 * Digits stay the number on the wire, and a string that replaces plain text stays as it is.
 */
export function fromValue(
  naming: Naming,
  oid: Oid,
  given: GivenValue,
  current?: Value,
): GivenValue {
  if (typeof given !== "string" || /^-?\d+$/.test(given)) return given;
  const isString = current?.tag === Tag.OctetString && current.data.length > 0;
  if (isString && toApiValue(naming, { oid, value: current }).hex === undefined) return given;
  try {
    return fromText(naming, oid, given, current);
  } catch (error) {
    // The device accepts a handler's forms too, or else reports what is wrong.
    if (error instanceof InputError) return given;
    throw error;
  }
}
