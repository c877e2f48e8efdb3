// What the tables of the agent's own configuration have in common.
import { formatOid } from "../../agent/ber/oid.js";
import type { Mib } from "../../agent/base/descriptor.js";
import type { Handlers } from "../../agent/handlers/data/handlers.js";
import { Level } from "../../agent/message/v3-message.js";
import { SecurityModel } from "../../agent/security/vacm.js";
import type { View } from "../../agent/security/view.js";

/** Serves a module whose tables list the configuration's rows: as they are, or for managers to add to. */
export type Serve = <Objects, Notifications>(
  mib: Mib<Objects, Notifications>,
  handlers: Handlers<NoInfer<Objects>>,
) => unknown;

/** The rows come from the configuration, so managers can neither change nor delete them. */
export const STORAGE = "readOnly";
export const STATUS = "active";

/** By the version. */
export const SECURITY_MODELS = {
  "1": SecurityModel.V1,
  "2c": SecurityModel.V2c,
  "3": SecurityModel.Usm,
};

/** RFC 3411, SnmpSecurityLevel. */
export const LEVELS = {
  noAuthNoPriv: Level.NoAuthNoPriv,
  authNoPriv: Level.AuthNoPriv,
  authPriv: Level.AuthPriv,
};

export type SecurityLevel = keyof typeof LEVELS;

export function levelNameOf(level: number): SecurityLevel {
  if (level === Level.AuthPriv) return "authPriv";
  return level === Level.AuthNoPriv ? "authNoPriv" : "noAuthNoPriv";
}

/** `count` bits, the first of them highest, and ones after them to fill the last byte. */
export function bitsOf(count: number, isSet: (bit: number) => boolean): Uint8Array {
  const bytes = new Uint8Array(Math.ceil(count / 8)).fill(0xff);
  for (let bit = 0; bit < count; bit++) if (!isSet(bit)) bytes[bit >> 3]! ^= 0x80 >> (bit & 7);
  return bytes;
}

export interface FamilyRow {
  readonly subtree: string;
  readonly mask: Uint8Array;
  readonly type: "included" | "excluded";
}

/** One row for each subtree, as the indexes require. Of duplicates, the exclusion is shown. */
export function familyRows({ families }: View): FamilyRow[] {
  const rows = new Map<string, FamilyRow>();
  for (const { subtree, wildcards = [], included } of families) {
    // An OID has two arcs at least, so a shorter subtree is given with a wildcard behind it.
    const roots = subtree.length > 0 ? [subtree] : [[0], [1], [2]];
    for (const root of roots) {
      const [arcs, any] = root.length > 1 ? [root, wildcards] : [[...root, 0], [1]];
      const mask = bitsOf(any.length > 0 ? arcs.length : 0, (bit) => !any.includes(bit));
      const row = {
        subtree: formatOid(arcs),
        mask,
        type: included ? "included" : "excluded",
      } as const;
      if (!included || !rows.has(row.subtree)) rows.set(row.subtree, row);
    }
  }
  return [...rows.values()];
}
