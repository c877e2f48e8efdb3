// What a view's `include` and `exclude` list: an OID or a name, then more arcs, any of them `*`.
import { MAX_ARC, MAX_ARCS } from "../ber/oid.js";

export const BUILT_IN_VIEWS: readonly string[] = ["all", "admin", "none"];

/** vacmViewTreeFamilyMask has a bit for each of an OID's arcs, and `null` is a zero there. */
export interface ViewEntry {
  readonly name: string | undefined;
  readonly arcs: readonly (number | null)[];
}

const ENTRY = /^(?:((?:[a-z][\w-]*::)?[a-z][\w-]*)|\.?([012]))((?:\.(?:\d{1,10}|\*))*)$/i;

export function parseViewEntry(text: string): ViewEntry | undefined {
  const [whole, name, first, rest = ""] = ENTRY.exec(text.trim()) ?? [];
  const parts = `${first ?? ""}${rest}`.split(".").filter(Boolean);
  const arcs = parts.map((arc) => (arc === "*" ? null : Number(arc)));
  const fits = arcs.length <= MAX_ARCS && arcs.every((arc) => (arc ?? 0) <= MAX_ARC);
  return whole !== undefined && fits ? { name, arcs } : undefined;
}
