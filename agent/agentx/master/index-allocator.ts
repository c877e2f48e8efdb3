// Index allocation (RFC 2741 sections 7.1.2 and 7.1.3).
import { formatOid, MAX_ARCS } from "../../ber/oid.js";
import { Tag } from "../../ber/tag.js";
import type { Value } from "../../ber/value.js";
import { MAX_INTEGER, nextId } from "../../base/integers.js";
import type { Varbind } from "../../message/pdu.js";
import type { ErrorName } from "../protocol.js";
import type { IndexPdu } from "./payloads.js";

/** Index objects are never forgotten, because NEW_INDEX needs a value that was never allocated. */
const MAX_INDEX_OBJECTS = 10_000;

interface IndexObject {
  /** The type of the values that are currently allocated. */
  tag: number;
  readonly values: Set<string>;
  /** The highest ordinal that was ever allocated. */
  highest: number;
  /** Where the last search for a free ordinal stopped. */
  searched: number;
}

export interface AllocatedIndex {
  readonly key: string;
  readonly varbind: Varbind;
  readonly free: () => void;
}

/** A unique key for an allocated value. */
export function indexKey(context: string, { oid, value }: Varbind): string {
  return JSON.stringify([context, formatOid(oid), value.tag, textOf(value)]);
}

export class IndexAllocator {
  readonly #objects = new Map<string, IndexObject>();

  /** Section 7.1.2 step 1, for one varbind. */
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
    // A longer string would not fit in an OID.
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
  // Far fewer values are allocated than there are ordinals, so this loop ends.
  for (;;) {
    const value = nth(tag, (object.searched = nextId(object.searched)))!;
    if (!object.values.has(textOf(value))) return value;
  }
}

/** Generates the nth value of a type. Undefined if the type cannot be an index. */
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

/** The inverse of `nth`, or 0 for a value that `nth` never generates. */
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
