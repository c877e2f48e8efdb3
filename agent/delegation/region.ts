import { compareOids, MAX_ARC, type Oid } from "../ber/oid.js";
import type { Registration } from "./registration.js";

/** A range of OIDs with one owner. An undefined `end` means the end of the MIB. */
export interface Region {
  /** Absent where the agent answers itself. */
  readonly registration?: Registration;
  /** The first OID that is not part of it. */
  readonly end: Oid | undefined;
}

export function isBefore(oid: Oid, end: Oid | undefined): boolean {
  return end === undefined || compareOids(oid, end) < 0;
}

/** The first OID after a subtree. Unlike the result of `justPast`, it can be encoded. */
export function firstOidPast(prefix: Oid): Oid | undefined {
  const at = prefix.findLastIndex((arc) => arc < MAX_ARC);
  return at < 0 ? undefined : [...prefix.slice(0, at), prefix[at]! + 1];
}
