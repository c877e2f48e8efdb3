import { types } from "node:util";
import { InputError } from "../../../support/errors.js";

/** A value that is served whatever its MIB says. */
export interface Raw {
  readonly raw: number | bigint | Uint8Array;
  readonly [Symbol.toStringTag]: "Raw";
}

/** Registered, since a process may hold several copies of this library. */
const BRAND = Symbol.for("mibwright.raw");

/**
 * Serves what the MIB forbids, on purpose: a number with no label or out of range, or any octets.
 * It must still fit the object's base type.
 */
export function raw(value: number | bigint | Uint8Array): Raw {
  const isNumber = typeof value === "number" || typeof value === "bigint";
  if (!isNumber && !types.isUint8Array(value)) {
    throw new InputError("raw takes a number, a bigint or a Uint8Array");
  }
  const marks = { [BRAND]: { value: true }, [Symbol.toStringTag]: { value: "Raw" } };
  const held = { raw: isNumber ? value : Uint8Array.from(value) };
  return Object.freeze(Object.defineProperties(held, marks)) as Raw;
}

export function isRaw(value: unknown): value is Raw {
  return typeof value === "object" && value !== null && BRAND in value;
}
