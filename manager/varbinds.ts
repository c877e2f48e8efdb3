// Varbinds as a program sees them where no MIB describes them.
import { formatOid } from "../agent/ber/oid.js";
import { Tag } from "../agent/ber/tag.js";
import type { Varbind } from "../agent/message/pdu.js";
import { TYPE_NAMES } from "../codegen/render/type-names.js";

/** An OID in dotted form, with its value and the type that it has on the wire. */
export type PlainVarbind = { readonly oid: string } & (
  | { readonly type: "Integer32" | "Counter32" | "Gauge32" | "TimeTicks"; readonly value: number }
  | { readonly type: "Counter64"; readonly value: bigint }
  | { readonly type: "ObjectIdentifier" | "IpAddress"; readonly value: string }
  /** `undecoded` has the octets of a value that does not fit its own type. */
  | { readonly type: "OctetString" | "Opaque" | "undecoded"; readonly value: Uint8Array }
  | {
      readonly type: "Null" | "noSuchObject" | "noSuchInstance" | "endOfMibView";
      readonly value: null;
    }
);

export function plainVarbind({ oid, value: { tag, data } }: Varbind): PlainVarbind {
  let value: unknown = data;
  if (tag === Tag.Oid || tag === Tag.IpAddress) value = data.join(".");
  // A copy, so that a small value does not keep a whole datagram alive.
  else if (data instanceof Uint8Array) value = Buffer.from(data);
  return { oid: formatOid(oid), type: TYPE_NAMES[tag], value } as PlainVarbind;
}
