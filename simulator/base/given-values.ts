// Values in the forms that lab files and `Device` use.
import { isUtf8 } from "node:buffer";
import { formatOid, type Oid } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import { isException, NO_SUCH_INSTANCE, type Value } from "../../agent/ber/value.js";
import {
  asBuffer,
  isNumeric,
  TAG_OF_TYPE,
  typedHexOctets,
  valueFromOctets,
  valueFromPlain,
} from "../../agent/handlers/values/base-values.js";
import { isWithin } from "../../agent/handlers/values/codec.js";
import type { MibObject } from "../../agent/handlers/values/mib-object.js";
import { InputError, messageOf } from "../../support/errors.js";
import { flagOf } from "../../support/settings.js";
import type { Names } from "./names.js";
import type { GivenValue, PlainValue, TypedValue } from "./public.js";

/** The variable that a value is meant for. */
export interface Target {
  readonly oid: Oid;
  readonly names: Names;
  /** The tag of its present value. It wins over the MIB's, so that a device keeps its types. */
  readonly tag: number | undefined;
}

/**
 * A handler's forms come first, since stored lab files rely on them: a whole number is the number on
 * the wire, and a string for plain octets is text. Other text is read as commands print it.
 */
export function toValue(given: GivenValue, { oid, names, tag: present }: Target): Value {
  if (given === null) return NO_SUCH_INSTANCE;
  const object = names.objectAt(oid);
  try {
    const { type, hex, value }: Omit<TypedValue, "value"> & { value?: unknown } = isTyped(given)
      ? given
      : { value: given };
    const tag = (type && TAG_OF_TYPE[type]) ?? present ?? object?.codec.tag;
    if (tag === undefined)
      throw new RangeError("its type is unknown: give it as { type: Gauge32, value: 5 }");
    if (hex !== undefined) return valueFromOctets(tag, typedHexOctets(hex));

    const isMibType = object?.codec.tag === tag || (!type && travelsAs(object, tag));
    const known = isMibType ? object : undefined;
    const parse = (): Value => names.translator.parseValue(oid, String(value), { tag });
    const isText = typeof value === "string";
    const isScaled = known?.descriptor.decimals && /^-?\d*\.\d+$/.test(String(value));
    if (isScaled || (isText && tag === Tag.IpAddress)) return parse();
    try {
      return known ? fromHandlerForm(known, value) : valueFromPlain(tag, value);
    } catch (error) {
      if (!isText && typeof value !== "boolean") throw error;
      return parseOrThrow(parse, known, error);
    }
  } catch (cause) {
    const subject = object ? [object.name, ...oid.slice(object.oid.length)] : oid;
    throw new InputError(`${subject.join(".")}: ${messageOf(cause)}`, { cause });
  }
}

/** A codec knows an object's labels and sizes, so its error is the more helpful one for those. */
function parseOrThrow(parse: () => Value, object: MibObject | undefined, error: unknown): Value {
  const { labels, form, type, size } = object?.descriptor ?? {};
  let value: Value;
  try {
    value = parse();
  } catch (parseError) {
    throw labels && form !== "boolean" && type !== "Bits" ? error : parseError;
  }
  if (size && value.data instanceof Uint8Array && !isWithin(size, value.data.length)) throw error;
  return value;
}

/** An Integer64 changes its tag with its sign. */
const travelsAs = (object: MibObject | undefined, tag: number): boolean =>
  object?.codec.tag === tag || object?.codec.otherTag === tag;

function isTyped(given: GivenValue): given is TypedValue {
  return typeof given === "object" && Object.getPrototypeOf(given) === Object.prototype;
}

/** A number or text that the MIB forbids is accepted, since real devices send such values too. */
function fromHandlerForm({ codec, descriptor: { form, range } }: MibObject, given: unknown): Value {
  if (given instanceof Uint8Array) return valueFromPlain(codec.tag, given);
  if (typeof given === "string" && form === "mac")
    return valueFromPlain(codec.tag, typedHexOctets(given));
  if (typeof given === "string" && form === "date") return codec.encode(new Date(given));
  if (typeof given === "string" && form === "boolean" && !/^\d+$/.test(given))
    return codec.encode(flagOf(given) ?? given);
  const isNumber =
    typeof given === "string"
      ? /^-?\d+$/.test(given)
      : typeof given === "bigint" || Number.isInteger(given);
  // An Integer64 or an INTEGER (0..4294967295) has values that its base type lacks.
  if (form === "signed" || (isNumber && range && isWithin(range, Number(given))))
    return codec.encode(given);
  if (form === "text" || (isNumber && (isNumeric(codec.tag) || form === undefined))) {
    return valueFromPlain(codec.tag, given);
  }
  return codec.encode(given);
}

/** A value in a handler's form if its MIB is known, and otherwise in a plain one. */
export function fromValue(value: Value, object: MibObject | undefined): PlainValue | undefined {
  const { tag, data } = value;
  if (isException(value) || data === null) return undefined;
  try {
    const isForeignText = object?.descriptor.form === "text" && !isUtf8(data as Uint8Array);
    if (object && travelsAs(object, tag) && !isForeignText)
      return object.codec.decode(value) as PlainValue;
  } catch {
    // A value that does not fit its MIB is returned in its wire form.
  }
  if (typeof data !== "object") return data;
  if (!(data instanceof Uint8Array)) return formatOid(data);
  if (tag === Tag.IpAddress) return data.join(".");
  const text = tag === Tag.OctetString && isUtf8(data) ? asBuffer(data).toString() : "\0";
  return /(?![\t\r\n])\p{Cc}/u.test(text) ? new Uint8Array(data) : text;
}
