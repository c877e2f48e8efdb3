// Values as a lab file or a test gives and gets them.
import { isUtf8 } from "node:buffer";
import { formatOid, type Oid } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import { isException, NO_SUCH_INSTANCE, type Value } from "../../agent/ber/value.js";
import type { MibObject } from "../../agent/handlers/values/mib-object.js";
import { InputError, messageOf } from "../../support/errors.js";
import type { GivenValue, PlainValue, TypedValue } from "./public.js";
import {
  asBuffer,
  hexOctets,
  isNumeric,
  TAG_OF_TYPE,
  valueFromOctets,
  valueFromText,
} from "./values.js";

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
    if (typed.hex !== undefined) return valueFromOctets(wanted, octetsOf(typed.hex));
    const plain = isTyped(given) ? given.value : given;
    return object?.codec.tag === wanted ? byMib(object, plain) : byTag(wanted, plain);
  } catch (cause) {
    const subject = object ? [object.name, ...oid.slice(object.oid.length)] : oid;
    throw new InputError(`${subject.join(".")}: ${messageOf(cause)}`, { cause });
  }
}

/** Also as net-snmp prints a MAC address, `0:1b:c:…`, and as Cisco does, `001b.0c…`. */
function octetsOf(hex: string): Buffer {
  return hexOctets(hex.replace(/\b[\da-f]\b/gi, "0$&").replaceAll(".", ""));
}

function isTyped(given: GivenValue): given is TypedValue {
  return typeof given === "object" && Object.getPrototypeOf(given) === Object.prototype;
}

/** A number or text that the MIB forbids is let through: real devices send such things too. */
function byMib({ codec, descriptor: { form } }: MibObject, given: unknown): Value {
  if (given instanceof Uint8Array) return byTag(codec.tag, given);
  if (typeof given === "string" && form === "mac") return byTag(codec.tag, octetsOf(given));
  if (typeof given === "string" && form === "date") return codec.encode(new Date(given));
  const isNumber =
    typeof given === "string"
      ? /^-?\d+$/.test(given)
      : typeof given === "bigint" || Number.isInteger(given);
  if (form === "text" || (isNumber && (isNumeric(codec.tag) || form === undefined))) {
    return byTag(codec.tag, given);
  }
  return codec.encode(given);
}

function byTag(tag: number, given: unknown): Value {
  if (given instanceof Uint8Array) return valueFromOctets(tag, new Uint8Array(given));
  if (
    typeof given === "number" &&
    Number.isFinite(given) &&
    !Number.isSafeInteger(Math.trunc(given))
  ) {
    throw new RangeError("a number this large is not exact: give it in quotes");
  }
  if (typeof given === "string" || typeof given === "number" || typeof given === "bigint") {
    return valueFromText(tag, String(given), "utf8");
  }
  throw new RangeError("expected a string or a number");
}

export function fromValue(value: Value, object: MibObject | undefined): PlainValue | undefined {
  const { tag, data } = value;
  if (isException(value) || data === null) return undefined;
  try {
    if (object?.codec.tag === tag) return object.codec.decode(value) as PlainValue;
  } catch {
    // What does not fit its MIB is given as it travels.
  }
  if (typeof data !== "object") return data;
  if (!(data instanceof Uint8Array)) return formatOid(data);
  if (tag === Tag.IpAddress) return data.join(".");
  const text = tag === Tag.OctetString && isUtf8(data) ? asBuffer(data).toString() : "\0";
  return /(?![\t\r\n])\p{Cc}/u.test(text) ? new Uint8Array(data) : text;
}
