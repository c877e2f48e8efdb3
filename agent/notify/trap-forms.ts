// A notification in SNMPv2's form (RFC 3416 section 4.2.6) and in SNMPv1's (RFC 3584 section 3).
import { compareOids, isEncodable, type Oid, parseOid, startsWith } from "../ber/oid.js";
import { Tag } from "../ber/tag.js";
import { sharedWriter } from "../ber/writer.js";
import { finishCommunityMessage, Version } from "../message/community-message.js";
import { type Notification, SNMP_TRAP_OID, SYS_UP_TIME } from "../message/notification.js";
import { PduType, type Varbind, writeVarbinds } from "../message/pdu.js";

export const SNMP_TRAP_ENTERPRISE = parseOid("1.3.6.1.6.3.1.1.4.3.0");
const SNMP_TRAPS = parseOid("1.3.6.1.6.3.1.1.5");
const ENTERPRISE_SPECIFIC = 6;

export const COLD_START: Notification = { oid: [...SNMP_TRAPS, 1], varbinds: [], context: "" };
export const AUTHENTICATION_FAILURE: Notification = { ...COLD_START, oid: [...SNMP_TRAPS, 5] };

export function v2Varbinds({ oid, varbinds }: Notification, uptime: number): Varbind[] {
  return [
    { oid: SYS_UP_TIME, value: { tag: Tag.TimeTicks, data: uptime } },
    { oid: SNMP_TRAP_OID, value: { tag: Tag.Oid, data: oid } },
    ...varbinds,
  ];
}

export interface TrapV1 {
  readonly enterprise: Oid;
  readonly agentAddress: string | undefined;
  readonly generic: number;
  readonly specific: number;
  readonly uptime: number;
  readonly varbinds: readonly Varbind[];
}

/** Throws if the notification has no SNMPv1 form. */
export function toTrapV1({ oid, varbinds, agentAddress }: Notification, uptime: number): TrapV1 {
  // Step 6.
  if (varbinds.some(({ value }) => value.tag === Tag.Counter64)) {
    throw new RangeError("SNMPv1 cannot carry a Counter64");
  }
  // Steps 1, 3 and 4.
  const last = oid.at(-1)!;
  const isUnderTraps = oid.length === SNMP_TRAPS.length + 1 && startsWith(oid, SNMP_TRAPS);
  if (isUnderTraps && last >= 1 && last <= ENTERPRISE_SPECIFIC) {
    const given = varbinds.find((each) => compareOids(each.oid, SNMP_TRAP_ENTERPRISE) === 0)?.value;
    const enterprise = given?.tag === Tag.Oid ? given.data : SNMP_TRAPS;
    return { enterprise, agentAddress, generic: last - 1, specific: 0, uptime, varbinds };
  }
  const enterprise = oid.slice(0, oid.at(-2) === 0 ? -2 : -1);
  if (!isEncodable(enterprise)) throw new RangeError("its OID is too short for SNMPv1");
  return {
    enterprise,
    agentAddress,
    generic: ENTERPRISE_SPECIFIC,
    specific: last,
    uptime,
    varbinds,
  };
}

/** RFC 3584 section 3.1 step 2. Undefined for a generic-trap that does not exist. */
export function trapOidOf(
  trap: Pick<TrapV1, "enterprise" | "generic" | "specific">,
): Oid | undefined {
  const { enterprise, generic, specific } = trap;
  if (generic === ENTERPRISE_SPECIFIC) return [...enterprise, 0, specific >>> 0];
  return generic >= 0 && generic < ENTERPRISE_SPECIFIC ? [...SNMP_TRAPS, generic + 1] : undefined;
}

/** RFC 1157 section 4.1.6. `source` is the sender's IPv4 address. */
export function encodeTrapV1(community: Uint8Array, trap: TrapV1, source: string): Buffer {
  const writer = sharedWriter.begin();
  writeVarbinds(writer, trap.varbinds);
  writer.integer(trap.uptime, Tag.TimeTicks);
  writer.integer(trap.specific);
  writer.integer(trap.generic);
  writer.octets(Uint8Array.from((trap.agentAddress ?? source).split("."), Number), Tag.IpAddress);
  writer.oid(trap.enterprise);
  writer.wrap(PduType.TrapV1);
  return finishCommunityMessage(Version.V1, community);
}
