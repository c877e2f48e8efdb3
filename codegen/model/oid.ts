// Object identifiers in dotted form.

export const MAX_ARCS = 128;
export const MAX_ARC = 0xffffffff;

/** The arcs that ASN.1 names at the root. */
export const ROOTS: ReadonlyMap<string, string> = new Map([
  ["ccitt", "0"],
  ["itu-t", "0"],
  ["iso", "1"],
  ["joint-iso-ccitt", "2"],
  ["joint-iso-itu-t", "2"],
]);

/** The node that holds the generic traps of SMIv1. */
export const SNMP_TRAPS = "1.3.6.1.6.3.1.1.5";

const DOT = 46;

export const arcsOf = (oid: string): number[] => (oid === "" ? [] : oid.split(".").map(Number));

export const parentOid = (oid: string): string => oid.slice(0, Math.max(0, oid.lastIndexOf(".")));

export const lastArc = (oid: string): number => Number(oid.slice(oid.lastIndexOf(".") + 1));

export const isBeneath = (oid: string, above: string): boolean =>
  oid.length > above.length && oid.charCodeAt(above.length) === DOT && oid.startsWith(above);

/** Compares OIDs in the order of a walk, without splitting them. */
export function compareOids(a: string, b: string): number {
  let at = 0;
  const shorter = Math.min(a.length, b.length);
  while (at < shorter && a.charCodeAt(at) === b.charCodeAt(at)) at++;
  if (at === shorter) return a.length - b.length;
  // Of the two arcs that differ, the one with more digits is the greater.
  const longer = endOfArc(a, at) - endOfArc(b, at);
  return longer || a.charCodeAt(at) - b.charCodeAt(at);
}

function endOfArc(oid: string, from: number): number {
  const dot = oid.indexOf(".", from);
  return dot < 0 ? oid.length : dot;
}

/** Nearly every OID, and well within the limits. */
const USUAL_OID = /^1\.3(?:\.\d{1,9}){0,100}$/;

/** Whether BER can carry an OID, which packs its first two arcs into one. */
export function isEncodable(oid: string): boolean {
  if (USUAL_OID.test(oid)) return true;
  const arcs = arcsOf(oid);
  const [first = 3, second = Infinity] = arcs;
  const startFits = first < 2 ? second < 40 : first === 2 && second <= MAX_ARC - 80;
  return startFits && arcs.length <= MAX_ARCS && arcs.every((arc) => arc >= 0 && arc <= MAX_ARC);
}

/** The deepest OID above all of these nodes. */
export function commonParent(nodes: readonly { oid: string }[]): string {
  let common = parentOid(nodes[0]?.oid ?? "");
  for (const { oid } of nodes)
    while (common !== "" && !isBeneath(oid, common)) common = parentOid(common);
  return common;
}
