// From the program's values to the varbinds of a SET.
import { joinOids, type Oid } from "../../agent/ber/oid.js";
import type { Value } from "../../agent/ber/value.js";
import type { Row } from "../../agent/handlers/values/codec.js";
import { InvalidValue, type MibObject } from "../../agent/handlers/values/mib-object.js";
import { isRaw } from "../../agent/handlers/values/raw.js";
import { SnmpError } from "../../agent/message/status.js";
import { messageOf } from "../../support/errors.js";
import { unrestrictedCodec } from "../decode.js";
import type { Assignment } from "./requests.js";
import { ResponseError } from "./response-error.js";

/**
 * What the MIB forbids is not sent. It throws the status that an agent would answer, so that a
 * caller has one kind of error to handle. A `raw` value is sent as it is.
 */
export function assignment(object: MibObject, index: Oid, given: unknown, row?: Row): Assignment {
  const subject = { name: object.name, oid: joinOids(object.oid, index) };
  if (!object.isWritable && !isRaw(given)) {
    throw new ResponseError("notWritable", subject, `it is ${object.descriptor.access} in its MIB`);
  }
  try {
    return { ...subject, value: isRaw(given) ? object.encode(given) : checked(object, given, row) };
  } catch (error) {
    const status = error instanceof SnmpError ? error.status : "wrongValue";
    const encoded = object.tryEncode(given, row);
    // The value is not shown, as it may be a secret.
    const reason = messageOf(encoded instanceof InvalidValue ? encoded.cause : error);
    throw new ResponseError(status, subject, reason);
  }
}

function checked(object: MibObject, given: unknown, row: Row | undefined): Value {
  const value = unrestrictedCodec(object).encode(given, row);
  // An agent rounds, wraps or latches a measurement, but a manager must write what it was given.
  const { data } = value;
  const isNumber = typeof data === "number" || typeof data === "bigint";
  if (isNumber && !object.descriptor.labels && Math.abs(Number(given) - Number(data)) > 1e-6) {
    throw new RangeError(`it is not a value of the type ${object.descriptor.type}`);
  }
  object.check(value, row);
  return value;
}
