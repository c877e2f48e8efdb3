// Decides which varbinds hold secrets. Those never leave their device's thread.
import { type Oid, parseOid, startsWith } from "../../agent/ber/oid.js";
import type { Config } from "../../agent/config/schema.js";
import { asBuffer } from "../../agent/handlers/values/base-values.js";
import type { Varbind } from "../../agent/message/pdu.js";
import { secretAround } from "../../manager/secrets.js";
import { copyVarbind, type RedactedVarbind } from "../base/varbinds.js";

const ENTERPRISES = parseOid("1.3.6.1.4.1");

export class Secrets {
  /** The secret objects of the loaded MIB modules. */
  subtrees: readonly Oid[] = [];
  readonly #configured = new Set<string>();

  /** A vendor's object whose value is one of this agent's communities or passwords is a secret too. */
  addConfigured({ communities, users, targets }: Config): void {
    const secrets = [
      ...communities.map(({ name }) => name),
      ...targets.map(({ community }) => community),
      ...users.flatMap(({ auth, priv }) => [auth?.password, priv?.password]),
    ];
    for (const secret of secrets) if (secret) this.#configured.add(secret);
  }

  /** The secret subtree that contains an OID. */
  subtreeOf(oid: Oid): Oid | undefined {
    return secretAround(oid) ?? this.subtrees.find((subtree) => startsWith(oid, subtree));
  }

  hasSecretValue({ oid, value: { data } }: Varbind): boolean {
    if (!(data instanceof Uint8Array) || !startsWith(oid, ENTERPRISES)) return false;
    return this.#configured.has(asBuffer(data).toString());
  }

  /** A copy of the varbind that is safe to show. In a secret subtree, the index is removed too. */
  redact(varbind: Varbind): RedactedVarbind {
    const subtree = this.subtreeOf(varbind.oid);
    if (subtree) return { oid: subtree };
    return this.hasSecretValue(varbind) ? { oid: varbind.oid } : copyVarbind(varbind);
  }
}
