import type { Oid } from "../ber/oid.js";
import type { Delivery } from "../base/delivery.js";
import type { Varbind } from "./pdu.js";

/** The first two varbinds of a notification (RFC 3416 section 4.2.6). */
export const SYS_UP_TIME: Oid = [1, 3, 6, 1, 2, 1, 1, 3, 0];
export const SNMP_TRAP_OID: Oid = [1, 3, 6, 1, 6, 3, 1, 1, 4, 1, 0];

export interface Notification {
  /** The value of snmpTrapOID.0. */
  readonly oid: Oid;
  /** The varbinds that follow sysUpTime.0 and snmpTrapOID.0. */
  readonly varbinds: readonly Varbind[];
  readonly context: string;
  /** The agent-addr of a v1 trap, if it is not to be the sender's. */
  readonly agentAddress?: string | undefined;
  /** Of the targets that have a community, only those with this one get it. */
  readonly community?: string | undefined;
  /** The value of sysUpTime.0, if a subagent gave one. */
  readonly uptime?: number | undefined;
}

/** A destination for notifications: the configured targets, or an AgentX master. */
export interface NotificationSink {
  /** Never rejects. */
  deliver(notification: Notification): Promise<Delivery[]>;
}
