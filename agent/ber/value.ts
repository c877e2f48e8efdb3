// A variable's value on the wire (RFC 3416 section 3).
import type { Oid } from "./oid.js";
import type { BerReader } from "./reader.js";
import { Tag } from "./tag.js";
import { type BerWriter, counter64Size, integerSize, oidSize, wrappedSize } from "./writer.js";

type Tags<Name extends keyof typeof Tag> = (typeof Tag)[Name];
export type NumberTag = Tags<"Integer" | "Counter32" | "Gauge32" | "TimeTicks">;
export type OctetsTag = Tags<"OctetString" | "IpAddress" | "Opaque">;
type EmptyTag = Tags<"Null" | "NoSuchObject" | "NoSuchInstance" | "EndOfMibView">;

export type Value =
  | { readonly tag: NumberTag; readonly data: number }
  | { readonly tag: OctetsTag; readonly data: Uint8Array }
  | { readonly tag: Tags<"Counter64">; readonly data: bigint }
  | { readonly tag: Tags<"Oid">; readonly data: Oid }
  | { readonly tag: EmptyTag; readonly data: null }
  // Kept, so that a SET can answer wrongType or wrongEncoding and echo it.
  | { readonly tag: Tags<"Undecoded">; readonly data: Uint8Array; readonly sentTag: number };

/** ASCII text that is written straight from its string, without allocating a Buffer first. */
export class AsciiValue {
  readonly tag = Tag.OctetString;

  private constructor(readonly text: string) {}

  static of(text: string): AsciiValue | undefined {
    for (let at = 0; at < text.length; at++) if (text.charCodeAt(at) > 0x7f) return undefined;
    return new AsciiValue(text);
  }

  get data(): Uint8Array {
    return Buffer.from(this.text, "latin1");
  }
}

/** A Counter64 below 2^53. It is computed and written as a number, as each step on a bigint allocates. */
export class SafeCounter64 {
  readonly tag = Tag.Counter64;

  constructor(readonly number: number) {}

  get data(): bigint {
    return BigInt(this.number);
  }
}

export const NULL: Value = { tag: Tag.Null, data: null };
export const NO_SUCH_OBJECT: Value = { tag: Tag.NoSuchObject, data: null };
export const NO_SUCH_INSTANCE: Value = { tag: Tag.NoSuchInstance, data: null };
export const END_OF_MIB_VIEW: Value = { tag: Tag.EndOfMibView, data: null };

export const EMPTY_VALUES = [NULL, NO_SUCH_OBJECT, NO_SUCH_INSTANCE, END_OF_MIB_VIEW];
const NO_BYTES = new Uint8Array(0);

export function isException(value: Value): boolean {
  return value.tag >= Tag.NoSuchObject;
}

/** The tag that a value came with. */
export function sentTagOf(value: Value): number {
  return value.tag === Tag.Undecoded ? value.sentTag : value.tag;
}

export function readValue(reader: BerReader): Value {
  const tag = reader.peekTag();
  if ((tag & 0x1f) === 0x1f) reader.fail("a tag of several bytes");
  const length = reader.header(tag);
  if (tag === Tag.Null && length === 0) return NULL;
  const value = readContent(reader, tag, length);
  return value ?? { tag: Tag.Undecoded, data: reader.content(length), sentTag: tag };
}

function readContent(reader: BerReader, tag: number, length: number): Value | undefined {
  switch (tag) {
    case Tag.Integer:
    case Tag.Counter32:
    case Tag.Gauge32:
    case Tag.TimeTicks: {
      const data = reader.integerContent(length);
      return data === undefined ? undefined : { tag, data };
    }
    case Tag.OctetString:
    case Tag.IpAddress:
    case Tag.Opaque:
      return { tag, data: reader.content(length) };
    case Tag.Counter64: {
      const data = reader.counter64Content(length);
      return data === undefined ? undefined : { tag, data };
    }
    case Tag.Oid: {
      const data = reader.oidContent(length);
      return data && { tag, data };
    }
    default:
      return length === 0 ? EMPTY_VALUES.find((empty) => empty.tag === tag) : undefined;
  }
}

export function writeValue(writer: BerWriter, value: Value): void {
  if (value instanceof AsciiValue) return writer.ascii(value.text);
  switch (value.tag) {
    case Tag.Integer:
    case Tag.Counter32:
    case Tag.Gauge32:
    case Tag.TimeTicks:
      return writer.integer(value.data, value.tag);
    case Tag.Counter64:
      return value instanceof SafeCounter64
        ? writer.integer(value.number, value.tag)
        : writer.counter64(value.data);
    case Tag.Oid:
      return writer.oid(value.data);
    default:
      return writer.octets(value.data ?? NO_BYTES, sentTagOf(value));
  }
}

/** How many bytes `writeValue` writes. */
export function valueSize(value: Value): number {
  if (value instanceof AsciiValue) return wrappedSize(value.text.length);
  switch (value.tag) {
    case Tag.Integer:
    case Tag.Counter32:
    case Tag.Gauge32:
    case Tag.TimeTicks:
      return 2 + integerSize(value.data);
    case Tag.Counter64:
      return (
        2 + (value instanceof SafeCounter64 ? integerSize(value.number) : counter64Size(value.data))
      );
    case Tag.Oid:
      return wrappedSize(oidSize(value.data));
    default:
      return wrappedSize(value.data?.length ?? 0);
  }
}
