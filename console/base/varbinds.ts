// Variable bindings as they pass between threads.
import type { Value } from "../../agent/ber/value.js";
import type { Varbind } from "../../agent/message/pdu.js";
import { secretAround } from "../../simulator/base/secrets.js";

/** One without a value stands for something secret beneath its OID. */
export type RedactedVarbind = Pick<Varbind, "oid"> & Partial<Varbind>;

/** Octets are often a view of a whole recording, all of which would be copied to the other thread. */
export function copyVarbind({ oid, value }: Varbind): Varbind {
  const { tag, data } = value;
  return {
    oid,
    value: { tag, data: data instanceof Uint8Array ? new Uint8Array(data) : data } as Value,
  };
}

export function redact(varbind: Varbind): RedactedVarbind {
  const secret = secretAround(varbind.oid);
  return secret ? { oid: secret } : copyVarbind(varbind);
}
