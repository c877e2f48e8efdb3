// Values as a lab file or a test gives and gets them.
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
import type { GivenValue, PlainValue, TypedValue } from "./public.js";

/** What is known of the variable that a value is meant for. */
export interface Target {
  readonly oid: Oid;
  readonly object: MibObject | undefined;
  /** Of the value that is there now. It wins over the MIB's, as the device is to stay itself. */
  readonly tag: number | undefined;
}

export function toValue(given: GivenValue, { oid, object, tag }: Target): Value {
  try {
    if (given === null) return NO_SUCH_INSTANCE;
    const typed: TypedValue = isTyped(given) ? given : {};
    const wanted = (typed.type && TAG_OF_TYPE[typed.type]) ?? tag ?? object?.codec.tag;
    if (wanted === undefined) {
      throw new RangeError("nothing tells its type: give it as { type: Gauge32, value: 5 }");
    }
    if (typed.hex !== undefined) return valueFromOctets(wanted, typedHexOctets(typed.hex));
    const plain = isTyped(given) ? given.value : given;
    const isItsType = object?.codec.tag === wanted || (!typed.type && travelsAs(object, wanted));
    return object && isItsType ? byMib(object, plain) : valueFromPlain(wanted, plain);
  } catch (cause) {
    const subject = object ? [object.name, ...oid.slice(object.oid.length)] : oid;
    throw new InputError(`${subject.join(".")}: ${messageOf(cause)}`, { cause });
  }
}

/** An Integer64 changes its tag with its sign. */
const travelsAs = (object: MibObject | undefined, tag: number): boolean =>
  object?.codec.tag === tag || object?.codec.otherTag === tag;

function isTyped(given: GivenValue): given is TypedValue {
  return typeof given === "object" && Object.getPrototypeOf(given) === Object.prototype;
}

/** A number or text that the MIB forbids is let through: real devices send such things too. */
function byMib({ codec, descriptor: { form, range } }: MibObject, given: unknown): Value {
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

export function fromValue(value: Value, object: MibObject | undefined): PlainValue | undefined {
  const { tag, data } = value;
  if (isException(value) || data === null) return undefined;
  try {
    const isForeignText = object?.descriptor.form === "text" && !isUtf8(data as Uint8Array);
    if (object && travelsAs(object, tag) && !isForeignText)
      return object.codec.decode(value) as PlainValue;
  } catch {
    // What does not fit its MIB is given as it travels.
  }
  if (typeof data !== "object") return data;
  if (!(data instanceof Uint8Array)) return formatOid(data);
  if (tag === Tag.IpAddress) return data.join(".");
  const text = tag === Tag.OctetString && isUtf8(data) ? asBuffer(data).toString() : "\0";
  return /(?![\t\r\n])\p{Cc}/u.test(text) ? new Uint8Array(data) : text;
}
