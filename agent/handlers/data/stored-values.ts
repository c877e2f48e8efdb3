// Values are stored as BER in hex: a form that no change of labels or conventions alters.
import { BerReader } from "../../ber/reader.js";
import { readValue, writeValue } from "../../ber/value.js";
import { sharedWriter } from "../../ber/writer.js";
import type { Row } from "../values/codec.js";
import type { MibObject } from "../values/mib-object.js";
import { isRaw } from "../values/raw.js";

/** Marks a `raw` value, which is restored even though the MIB forbids it. */
const RAW_MARK = "raw ";

export function toStored(object: MibObject, value: unknown, row?: Row): string {
  const encoded = object.encode(value, row);
  writeValue(sharedWriter.begin(), encoded);
  return (isRaw(value) ? RAW_MARK : "") + sharedWriter.finish().toString("hex");
}

/** Throws if the MIB no longer allows the value. */
export function fromStored(object: MibObject, stored: unknown, row?: Row): unknown {
  const hex = (stored as string).replace(RAW_MARK, "");
  const value = readValue(new BerReader(Buffer.from(hex, "hex")));
  if (hex !== stored && value.tag === object.codec.tag) return object.plainOrRaw(value, row);
  const plain = object.check(value, row);
  // RFC 2579: a TestAndIncr goes up by one at a restart.
  return object.written(plain, plain);
}
