// Varbinds as they pass between threads.
import type { Value } from "../../agent/ber/value.js";
import type { Varbind } from "../../agent/message/pdu.js";

/** A varbind without a value stands for a secret at or beneath its OID. */
export type RedactedVarbind = Pick<Varbind, "oid"> & Partial<Varbind>;

/** Octets are often a view of a whole recording, and `postMessage` would copy all of it. */
export function copyVarbind({ oid, value }: Varbind): Varbind {
  const { tag, data } = value;
  return {
    oid,
    value: { tag, data: data instanceof Uint8Array ? new Uint8Array(data) : data } as Value,
  };
}
