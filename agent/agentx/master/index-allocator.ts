// Index allocation (RFC 2741 sections 7.1.2 and 7.1.3).
import { formatOid, MAX_ARCS } from "../../ber/oid.js";
import { Tag } from "../../ber/tag.js";
import type { Value } from "../../ber/value.js";
import { MAX_INTEGER, nextId } from "../../base/integers.js";
import type { Varbind } from "../../message/pdu.js";
import type { ErrorName } from "../protocol.js";
import type { IndexPdu } from "./payloads.js";

/** Each is remembered for good, as a new value must never have been allocated. */
const MAX_INDEX_OBJECTS = 10_000;

interface IndexObject {
  /** Of the values that are allocated now. */
  tag: number;
  readonly values: Set<string>;
  /** The highest ordinal that was ever allocated. */
  highest: number;
  /** The highest ordinal that a search for a free one has come to. */
  searched: number;
}

export interface AllocatedIndex {
  readonly key: string;
  readonly varbind: Varbind;
  readonly free: () => void;
}

/** Tells one allocated value from all others. */
export function indexKey(context: string, { oid, value }: Varbind): string {
  return JSON.stringify([context, formatOid(oid), value.tag, textOf(value)]);
}

export class IndexAllocator {
  readonly #objects = new Map<string, IndexObject>();

  /** Section 7.1.2 step 1, for one binding. */
  allocate({ context, choice }: IndexPdu, { oid, value }: Varbind): AllocatedIndex | ErrorName {
    const name = `${formatOid(oid)}@${context}`;
    const object = this.#objects.get(name) ?? {
      tag: 0,
      values: new Set(),
      highest: 0,
      searched: 0,
    };
    const { values } = object;
    if (values.size > 0 ? value.tag !== object.tag : !nth(value.tag, 1)) return "indexWrongType";
    const chosen = choice === "given" ? value : choose(object, value.tag, choice);
    if (!chosen) return "indexNoneAvailable";
    const text = textOf(chosen);
    if (values.has(text)) return "indexAlreadyAllocated";
    // A longer one could be part of no OID.
    const isTooLong = chosen.data instanceof Uint8Array && chosen.data.length > MAX_ARCS;
    const isFull = this.#objects.size >= MAX_INDEX_OBJECTS && !this.#objects.has(name);
    if (isTooLong || isFull) return "processingError";

    this.#objects.set(name, object);
    values.add(text);
    object.tag = value.tag;
    object.highest = Math.max(object.highest, ordinalOf(chosen));
    const varbind = { oid, value: chosen };
    return { key: indexKey(context, varbind), varbind, free: () => void values.delete(text) };
  }
}

/** Steps 1d and 1e. */
function choose(object: IndexObject, tag: number, choice: "new" | "any"): Value | undefined {
  if (object.highest < MAX_INTEGER) return nth(tag, object.highest + 1);
  if (choice === "new") return undefined;
  // Far fewer values are held than there are ordinals, so this ends.
  for (;;) {
    const value = nth(tag, (object.searched = nextId(object.searched)))!;
    if (!object.values.has(textOf(value))) return value;
  }
}

/** The values that are made up for a type, in order. Undefined if no index has that type. */
function nth(tag: number, ordinal: number): Value | undefined {
  switch (tag) {
    case Tag.Integer:
    case Tag.Gauge32:
    case Tag.TimeTicks:
      return { tag, data: ordinal };
    case Tag.OctetString:
      return { tag, data: Buffer.from(String(ordinal)) };
    case Tag.IpAddress:
      return { tag, data: Buffer.from(ordinal.toString(16).padStart(8, "0"), "hex") };
    case Tag.Oid:
      return { tag, data: [1, 1, ordinal] };
    default:
      return undefined;
  }
}

/** The place of a value among those that `nth` makes, or 0. */
function ordinalOf(value: Value): number {
  const text = textOf(value);
  const ordinal =
    value.tag === Tag.IpAddress
      ? parseInt(Buffer.from(value.data).toString("hex"), 16)
      : Number(/\d{1,10}$/.exec(text)?.[0]);
  const isOne = ordinal <= MAX_INTEGER && textOf(nth(value.tag, ordinal)!) === text;
  return isOne ? ordinal : 0;
}

function textOf({ data }: Value): string {
  return data instanceof Uint8Array ? Buffer.from(data).toString("latin1") : String(data);
}
