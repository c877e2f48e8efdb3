// Reports the program's values that do not fit their objects.
import { InputError } from "../../../support/errors.js";
import type { Events } from "../../base/events.js";
import { MeasurementError, type Row } from "./codec.js";
import { type MibObject, InvalidValue } from "./mib-object.js";

/** What follows an object's name in a message, to say which row is meant. It is made on demand. */
export type Place = () => string;

const SCALAR: Place = () => "";

export function reportInvalidValue(
  events: Events,
  { name }: MibObject,
  invalid: InvalidValue,
  place = SCALAR,
): void {
  events.reportLimited(name, () => {
    const cause = new InputError(invalid.reason, { cause: invalid.cause });
    return { kind: "value", message: `${name}${place()}: ${cause.message}`, cause };
  });
}

/**
 * For a value that the agent is to keep: its exact form, or undefined, with a problem, if it is a
 * measurement that cannot be carried. Any other invalid value throws.
 */
export function exactOrAbsent(
  events: Events,
  object: MibObject,
  value: unknown,
  row?: Row,
  place?: Place,
): unknown {
  try {
    return object.exact(value, row);
  } catch (error) {
    const { cause } = error as Error;
    if (!(cause instanceof MeasurementError)) throw error;
    reportInvalidValue(events, object, new InvalidValue(object, value, cause), place);
    return undefined;
  }
}
