// A row's index columns to and from the arcs that name it (RFC 2578 section 7.7).
import { InputError } from "../../../support/errors.js";
import { compareOids, isEncodable, MAX_ARC, MAX_ARCS, type Oid, parseArcs } from "../../ber/oid.js";
import { Tag } from "../../ber/tag.js";
import type { Value } from "../../ber/value.js";
import type { Row } from "../values/codec.js";
import { type MibObject, shown } from "../values/mib-object.js";
import { rangesOf } from "../values/numbers.js";
import { hasEscapedOctets } from "../values/text.js";

/** RFC 1212 section 4.1.6: the arc that says that a NetworkAddress is an IpAddress. */
const INTERNET_FAMILY = 1;

/** One index column, and how to find where its arcs end. */
interface Part {
  readonly object: MibObject;
  /** A count of arcs, or a first arc that gives the count, or all arcs that are left. */
  readonly extent: number | "counted" | "rest";
}

export class RowIndex {
  readonly #parts: readonly Part[];
  readonly #room: number;

  /** `prefixLength` is that of the columns' OIDs, which the index must fit behind. */
  constructor(
    readonly objects: readonly MibObject[],
    isImplied: boolean,
    prefixLength: number,
  ) {
    this.#room = MAX_ARCS - prefixLength;
    this.#parts = objects.map((object, at) => {
      const isLast = at === objects.length - 1;
      return { object, extent: fixedExtent(object) ?? (isImplied && isLast ? "rest" : "counted") };
    });
  }

  has(column: string): boolean {
    return this.objects.some(({ name }) => name === column);
  }

  /** Just the index columns of a row. */
  pick(row: Row): Row {
    return Object.fromEntries(this.objects.map(({ name }) => [name, row[name]]));
  }

  /** The index columns in brackets, to follow an instance's name in a message. */
  describe(row: Row): string {
    return ` (${this.objects.map(({ name }) => `${name}: ${shown(row[name])}`).join(", ")})`;
  }

  /** Throws an InputError if the row's index columns are missing or cannot name a row. */
  encode(row: Row): Oid {
    const arcs: number[] = [];
    for (const { object, extent } of this.#parts) {
      const value = row[object.name];
      if (value === undefined || value === null)
        throw new InputError(`the index column ${object.name} is missing`);
      const data = bareArcs(object, value) ?? object.encode(value, row).data;
      if (typeof data === "object" && data !== null) {
        if (object.descriptor.form === "networkAddress") arcs.push(INTERNET_FAMILY);
        if (extent === "counted") arcs.push(data.length);
        for (const arc of data) arcs.push(arc);
      } else if (Number(data) >>> 0 === Number(data)) {
        arcs.push(Number(data));
      } else {
        throw new InputError(`${object.name}: ${String(data)} cannot be an index`);
      }
    }
    if (arcs.length > this.#room) {
      throw new InputError(
        `the index takes ${arcs.length} arcs, and an OID has room for ${this.#room}`,
      );
    }
    return arcs;
  }

  /** The index columns that these arcs stand for; undefined if no row could have them. */
  decode(arcs: Oid): Row | undefined {
    const row = this.#read(arcs, (_, own) => own);
    try {
      return compareOids(this.encode(row), arcs) === 0 ? row : undefined;
    } catch {
      return undefined;
    }
  }

  /** The value of each index column, unchecked; undefined if the arcs have another layout. */
  split(arcs: Oid): Value[] | undefined {
    const values: Value[] = [];
    let at = 0;
    for (const { object, extent } of this.#parts) {
      if (object.descriptor.form === "networkAddress" && arcs[at++] !== INTERNET_FAMILY) return;
      const count =
        extent === "counted" ? arcs[at++] : extent === "rest" ? arcs.length - at : extent;
      if (count === undefined || at + count > arcs.length) return;
      const value = valueOf(object, arcs.slice(at, (at += count)));
      if (!value) return;
      values.push(value);
    }
    return at === arcs.length ? values : undefined;
  }

  /** Leading index columns from which a listing misses no row at or after these arcs. */
  lowerBound(arcs: Oid): Row {
    return this.#read(arcs, roundDown);
  }

  /** Decodes columns until one is invalid. It also stops after one that `repair` changed. */
  #read(arcs: Oid, repair: (object: MibObject, own: Oid, count: number) => Oid): Row {
    const row: Record<string, unknown> = {};
    let at = 0;
    for (const { object, extent } of this.#parts) {
      if (object.descriptor.form === "networkAddress" && arcs[at++] !== INTERNET_FAMILY) break;
      if (at >= arcs.length && extent !== "rest" && extent !== 0) break;
      const count =
        extent === "counted" ? arcs[at++]! : extent === "rest" ? arcs.length - at : extent;
      const own = arcs.slice(at, (at += count));
      const repaired = repair(object, own, count);
      const value = valueOf(object, repaired);
      if (!value) break;
      try {
        const column = object.check(value, row);
        // A cursor's database could not compare text that is not UTF-8.
        if (typeof column === "string" && hasEscapedOctets(column)) break;
        row[object.name] = column;
      } catch {
        break;
      }
      if (compareOids(own, repaired) !== 0) break;
    }
    return row;
  }
}

function fixedExtent({ codec }: MibObject): number | undefined {
  if (codec.tag === Tag.Oid) return undefined;
  if (!codec.sizes) return 1;
  const lengths = new Set(codec.sizes.flat());
  return lengths.size === 1 ? codec.sizes[0]![0] : undefined;
}

/** An OID that is only ever an index need not be one that BER can carry: a view's subtree may be `1`. */
function bareArcs({ codec, isReadable }: MibObject, value: unknown): Oid | undefined {
  if (codec.tag !== Tag.Oid || isReadable || typeof value !== "string") return undefined;
  const arcs = parseArcs(value);
  return arcs?.every((arc) => arc <= MAX_ARC) ? arcs : undefined;
}

function valueOf({ codec: { tag, sizes }, isReadable }: MibObject, arcs: Oid): Value | undefined {
  if (tag === Tag.Oid) {
    const fits = isReadable ? isEncodable(arcs) : arcs.length > 0;
    return fits ? { tag, data: arcs } : undefined;
  }
  if (tag === Tag.Counter64) return { tag, data: BigInt(arcs[0]!) };
  if (!sizes) return { tag, data: arcs[0] } as Value;
  return arcs.every((arc) => arc <= 0xff)
    ? ({ tag, data: Uint8Array.from(arcs) } as Value)
    : undefined;
}

/** The arcs of a value that the column can have, with no row between it and the given ones. */
function roundDown(object: MibObject, own: Oid, count: number): Oid {
  const { codec, descriptor } = object;
  if (codec.tag === Tag.Oid) return own;
  if (!codec.sizes) {
    const ranges = descriptor.labels
      ? Object.values(descriptor.labels).map((value) => [value, value] as const)
      : rangesOf(descriptor);
    const below = ranges.filter(([min]) => min <= own[0]!).map(([, max]) => Math.min(max, own[0]!));
    return below.length > 0 ? [Math.max(...below)] : own;
  }
  const isText = descriptor.form === "text";
  if (own.length === count && valueOf(object, own) && !(isText && own.some((arc) => arc > 0x7f))) {
    return own;
  }
  const top = isText ? 0x7f : 0xff;
  const length = Math.min(count, MAX_ARCS, Math.max(...codec.sizes.flat()));
  const overflow = length < count ? 0 : own.findIndex((arc) => arc > top);
  return Array.from({ length }, (_, at) =>
    overflow >= 0 && at >= overflow ? top : (own[at] ?? 0),
  );
}
