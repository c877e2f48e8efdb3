// A device's values in the forms that handlers have. A device may break its MIB, and nothing is lost.
import { formatOid, type Oid } from "../agent/ber/oid.js";
import { Tag } from "../agent/ber/tag.js";
import { isException, type Value } from "../agent/ber/value.js";
import type { RowIndex } from "../agent/handlers/tables/row-index.js";
import { codecOf } from "../agent/handlers/values/codec-of.js";
import { type Codec, isWithin, type Row } from "../agent/handlers/values/codec.js";
import type { MibObject } from "../agent/handlers/values/mib-object.js";
import { raw } from "../agent/handlers/values/raw.js";

const ANY_INTEGER = [[-(2 ** 31), 2 ** 32 - 1]] as const;

const codecs = new WeakMap<MibObject, Codec>();

/** The object's codec without the MIB's range and size. */
export function unrestrictedCodec(object: MibObject): Codec {
  let codec = codecs.get(object);
  if (!codec) {
    const { descriptor } = object;
    const range = descriptor.type === "Integer32" ? ANY_INTEGER : undefined;
    const size = descriptor.form === "date" ? descriptor.size : undefined;
    codecs.set(object, (codec = codecOf({ ...descriptor, range, size })));
  }
  return codec;
}

/**
 * Undefined for an exception or a NULL. A value that the object's type cannot express, such as a
 * number with no label, is given as `raw`. `row` is where an InetAddress finds its type.
 */
export function decodeValue(object: MibObject, value: Value, row?: Row): unknown {
  if (value.tag === Tag.Null || isException(value)) return undefined;
  const codec = unrestrictedCodec(object);
  const fitted = withTagOf(codec, object, value);
  try {
    if (fitted) return codec.decode(fitted, row);
  } catch {
    // The MIB has no form for it.
  }
  return value.tag === Tag.Oid ? formatOid(value.data) : raw(value.data!);
}

/** Devices mix up the types of numbers, as by a Gauge32 for a Counter32. */
function withTagOf(codec: Codec, { descriptor }: MibObject, value: Value): Value | undefined {
  const { tag, data } = value;
  if (typeof data === "number" && data < 0 && descriptor.range) {
    // Sent in four octets, the upper half of an `INTEGER (0..4294967295)` looks negative.
    const isUnsigned = !isWithin(descriptor.range, data) && isWithin(descriptor.range, data >>> 0);
    if (isUnsigned) return { tag: codec.tag, data: data >>> 0 } as Value;
  }
  if (tag === codec.tag || tag === codec.otherTag) return value;
  const isNumber = typeof data === "number" || typeof data === "bigint";
  if (!isNumber || codec.sizes || codec.tag === Tag.Oid) return undefined;
  return {
    tag: codec.tag,
    data: codec.tag === Tag.Counter64 ? BigInt(data) : Number(data),
  } as Value;
}

/** The index columns that an instance's arcs stand for; undefined if they do not fit the INDEX. */
export function decodeIndex(index: RowIndex, arcs: Oid): Record<string, unknown> | undefined {
  const values = index.split(arcs);
  if (!values) return undefined;
  const row: Record<string, unknown> = {};
  for (const [at, object] of index.objects.entries())
    row[object.name] = decodeValue(object, values[at]!, row);
  return row;
}
