/** An OBJECT IDENTIFIER as its arcs. */
export type Oid = readonly number[];

/** The end of an OID. One arc may be a plain number, which saves an array for each GETBULK cell. */
export type Suffix = Oid | number;

/** RFC 2578 section 3.5. */
export const MAX_ARCS = 128;
export const MAX_ARC = 0xffffffff;
const MAX_DIGITS = 10;
const ZERO = 0x30;

/** Orders `a` against what follows the first `skip` arcs of `b`. */
export function compareOids(a: Oid, b: Oid, skip = 0): number {
  const rest = b.length - skip;
  const shared = a.length < rest ? a.length : rest;
  for (let at = 0; at < shared; at++) {
    if (a[at] !== b[at + skip]) return a[at]! < b[at + skip]! ? -1 : 1;
  }
  return a.length - rest;
}

/** The first of two places in OID order. Undefined lies past every OID. */
export function earlier(a: Oid | undefined, b: Oid | undefined): Oid | undefined {
  return a && (!b || compareOids(a, b) <= 0) ? a : b;
}

export function startsWith(oid: Oid, prefix: Oid): boolean {
  if (oid.length < prefix.length) return false;
  // From the end, because neighbours differ there.
  for (let at = prefix.length - 1; at >= 0; at--) if (oid[at] !== prefix[at]) return false;
  return true;
}

/** A hash of 32 bits. Each seed gives another. */
export function hashOid(oid: Oid, seed: number): number {
  let hash = seed;
  for (let at = 0; at < oid.length; at++) {
    hash = Math.imul(hash ^ oid[at]!, 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

/** `concat` is slow on arrays this short. */
export function joinOids(prefix: Oid, suffix: Oid): Oid {
  const oid = new Array<number>(prefix.length + suffix.length);
  for (let at = 0; at < prefix.length; at++) oid[at] = prefix[at]!;
  for (let at = 0; at < suffix.length; at++) oid[prefix.length + at] = suffix[at]!;
  return oid;
}

/** A place in OID order after `prefix` and all beneath it. It can be compared, but not encoded. */
export function justPast(prefix: Oid): Oid {
  return [...prefix, MAX_ARC + 1];
}

/** A place in OID order from which the next OID is `oid`. It can be compared, but not encoded. */
export function justBefore(oid: Oid): Oid {
  const parent = oid.slice(0, -1);
  const last = oid.at(-1);
  return last ? justPast([...parent, last - 1]) : parent;
}

/** Whether BER can carry it (X.690 section 8.19.4). */
export function isEncodable(oid: Oid): boolean {
  if (oid.length < 2 || oid.length > MAX_ARCS) return false;
  if (oid[0]! > 2 || (oid[0]! < 2 && oid[1]! > 39)) return false;
  for (let at = 0; at < oid.length; at++) if (!(oid[at]! >= 0 && oid[at]! <= MAX_ARC)) return false;
  return true;
}

/** The arcs of dotted text, with or without a leading dot; undefined if it is anything else. */
export function parseArcs(text: string): Oid | undefined {
  // A loop, since a recording has an OID on each line, and splitting the text is slower.
  const arcs: number[] = [];
  for (let at = text.startsWith(".") ? 1 : 0; arcs.length < MAX_ARCS; at++) {
    const start = at;
    let arc = 0;
    for (
      let digit;
      at < text.length && (digit = text.charCodeAt(at) - ZERO) >= 0 && digit <= 9;
      at++
    )
      arc = arc * 10 + digit;
    if (at === start || at - start > MAX_DIGITS) return undefined;
    arcs.push(arc);
    if (at === text.length) return arcs;
    if (text[at] !== ".") return undefined;
  }
  return undefined;
}

export function parseOid(text: string): Oid {
  const oid = parseArcs(text);
  if (!oid || !isEncodable(oid)) throw new RangeError(`${JSON.stringify(text)} is not an OID`);
  return oid;
}

export function formatOid(oid: Oid): string {
  return oid.join(".");
}

const DOTTED = new Array<string | undefined>(256);

/** An arc with a dot before it. The text of small ones is kept, as strings and addresses repeat them. */
export const dotted = (arc: number): string =>
  arc < DOTTED.length ? (DOTTED[arc] ??= `.${arc}`) : `.${arc}`;

/** Formats OIDs that come in order, and so mostly start as the one before did. */
export class OidFormatter {
  #previous: Oid | undefined;
  /** The head, and then the text up to and including each further arc of the previous OID. */
  readonly #texts: string[];

  /** The arcs from `start` on are appended to `head`, each with a dot before it. */
  constructor(
    head: string,
    private readonly start: number,
  ) {
    this.#texts = [head];
  }

  format(oid: Oid): string {
    const { start } = this;
    const previous = this.#previous;
    const texts = this.#texts;
    let at = start;
    if (previous) while (at < oid.length && at < previous.length && oid[at] === previous[at]) at++;
    let text = texts[at - start]!;
    for (; at < oid.length; at++)
      texts[at - start + 1] = text = text === "" ? `${oid[at]!}` : text + dotted(oid[at]!);
    this.#previous = oid;
    return text;
  }
}
