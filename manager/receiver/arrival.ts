// An incoming notification of any version, in SNMPv2's form.
import { type Peer, unmapped } from "../../agent/base/address.js";
import { compareOids, formatOid, type Oid } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import { withRepairedValues } from "../../agent/manager/deviations.js";
import { Version } from "../../agent/message/community-message.js";
import { SNMP_TRAP_OID, SYS_UP_TIME } from "../../agent/message/notification.js";
import { PduType, type TrapV1Pdu, type Varbind } from "../../agent/message/pdu.js";
import { trapOidOf } from "../../agent/notify/trap-forms.js";
import type { AcceptedMessage } from "../../agent/security/message-model.js";

const USUAL_DATAGRAM = 1472;

/** Who sent a notification, and how. It never holds a community or a key. */
export interface NotificationHeader {
  /** The IP address that it came from. */
  readonly address: string;
  readonly port: number;
  readonly version: "1" | "2c" | "3";
  readonly type: "trap" | "inform";
  /** The sender's sysUpTime in hundredths of a second, unless it left that out. */
  readonly uptime: number | undefined;
  /** The user's name, or the community's `securityName`: by default community-1 and so on. */
  readonly securityName: string;
  /** The SNMPv3 context name, or the community's `context`. */
  readonly context: string;
  /** In SNMPv3: the user's name. */
  readonly user?: string | undefined;
  /** In SNMPv3: the context engine ID in hex, which is normally the sender's engine ID. */
  readonly engineId?: string | undefined;
  /** In SNMPv1: the trap's enterprise. */
  readonly enterprise?: string;
  /** In SNMPv1: the trap's agent-addr, which differs from `address` if the trap was relayed. */
  readonly agentAddress?: string;
}

export interface Arrival {
  readonly header: NotificationHeader;
  /** The value of snmpTrapOID.0. */
  readonly oid: Oid;
  /** All but sysUpTime.0 and snmpTrapOID.0. */
  readonly varbinds: readonly Varbind[];
}

/** Undefined if the PDU does not say which notification it is. */
export function arrivalOf(accepted: AcceptedMessage, peer: Peer): Arrival | undefined {
  const { pdu } = accepted;
  const varbinds = withRepairedValues(pdu).varbinds.map(detached);
  if (pdu.type === PduType.TrapV1) {
    const trap = pdu as TrapV1Pdu;
    const oid = trapOidOf(trap);
    const header = Object.assign(headerOf(accepted, peer, trap.uptime >>> 0), {
      enterprise: formatOid(trap.enterprise),
      agentAddress: trap.agentAddress.length === 4 ? trap.agentAddress.join(".") : "0.0.0.0",
    });
    return oid && { header, oid, varbinds };
  }
  // RFC 3416 section 4.2.6 puts these two first, but some devices swap them or send no uptime.
  const uptime = varbinds.find(({ oid }) => compareOids(oid, SYS_UP_TIME) === 0);
  const trapOid = varbinds.find(({ oid }) => compareOids(oid, SNMP_TRAP_OID) === 0);
  if (trapOid?.value.tag !== Tag.Oid) return undefined;
  const ticks = uptime?.value.data;
  return {
    header: headerOf(accepted, peer, typeof ticks === "number" ? ticks : undefined),
    oid: trapOid.value.data,
    varbinds: varbinds.filter((each) => each !== uptime && each !== trapOid),
  };
}

/** A queued string must not keep a large datagram, or all of a TCP read, in memory. */
function detached(varbind: Varbind): Varbind {
  const { oid, value } = varbind;
  const { data } = value;
  if (!(data instanceof Uint8Array) || data.buffer.byteLength <= USUAL_DATAGRAM) return varbind;
  return { oid, value: { ...value, data: new Uint8Array(data) } as Varbind["value"] };
}

function headerOf(
  accepted: AcceptedMessage,
  peer: Peer,
  uptime: number | undefined,
): NotificationHeader {
  const { version, pdu, principal, context } = accepted;
  const header: NotificationHeader = {
    address: unmapped(peer.address),
    port: peer.port,
    version: version === Version.V1 ? "1" : version === Version.V2c ? "2c" : "3",
    type: pdu.type === PduType.Inform ? "inform" : "trap",
    uptime,
    securityName: principal.securityName,
    context,
  };
  if (version !== Version.V3) return header;
  const engineId = accepted.contextEngineId?.toString("hex");
  return Object.assign(header, { user: principal.user, engineId });
}
