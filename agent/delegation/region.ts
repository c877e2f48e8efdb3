import { compareOids, MAX_ARC, type Oid } from "../ber/oid.js";
import type { Registration } from "./registration.js";

/** A run of OIDs that one party answers for. Here, an end that is undefined lies past every OID. */
export interface Region {
  /** Absent where the agent answers itself. */
  readonly registration?: Registration;
  /** The first OID that is not part of it. */
  readonly end: Oid | undefined;
}

export function isBefore(oid: Oid, end: Oid | undefined): boolean {
  return end === undefined || compareOids(oid, end) < 0;
}

/** The first OID after all that begin with a prefix. Unlike `justPast`, it can be sent. */
export function firstOidPast(prefix: Oid): Oid | undefined {
  const at = prefix.findLastIndex((arc) => arc < MAX_ARC);
  return at < 0 ? undefined : [...prefix.slice(0, at), prefix[at]! + 1];
}
