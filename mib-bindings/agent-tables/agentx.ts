// AGENTX-MIB (RFC 2742), read-only: a master's connections, sessions and registrations.
import { type Peer, unmapped } from "../../agent/base/address.js";
import { formatOid, isEncodable, type Oid } from "../../agent/ber/oid.js";
import type { Runtime } from "../../agent/runtime.js";
import { truncateUtf8 } from "../../support/truncate-utf8.js";
import { type AgentxConnectionEntry, agentxMib } from "../generated/agentx-mib.js";
import { endpoint } from "./endpoint.js";

const AGENTX_VERSION = 1;
const TABLES = {
  connection: "agentxConnectionTable",
  session: "agentxSessionTable",
  registration: "agentxRegistrationTable",
} as const;
/** From TRANSPORT-ADDRESS-MIB. */
const DOMAINS = {
  tcpIpv4: "1.3.6.1.2.1.100.1.5",
  tcpIpv6: "1.3.6.1.2.1.100.1.6",
  local: "1.3.6.1.2.1.100.1.13",
};

export function serveAgentx({ engine, registry, transports }: Runtime): void {
  const lastChange = { connection: 0, session: 0, registration: 0 };
  const connections = () => transports.master?.connections ?? [];
  const sessions = () =>
    connections().flatMap(({ id, sessions }) =>
      sessions.map((entry) => ({
        ...entry,
        index: { agentxConnIndex: id, agentxSessionIndex: entry.session.id },
      })),
    );

  const served = registry.serveBuiltIn(agentxMib, {
    agentxDefaultTimeout: () => Math.min(Math.ceil(engine.limits.handlerTimeout / 1000), 255),
    agentxMasterAgentXVer: () => AGENTX_VERSION,
    agentxConnTableLastChange: () => lastChange.connection,
    agentxSessionTableLastChange: () => lastChange.session,
    agentxRegistrationTableLastChange: () => lastChange.registration,
    agentxConnectionTable: () =>
      connections().map(({ id, openedAt, peer }) => ({
        agentxConnIndex: id,
        agentxConnOpenTime: openedAt,
        ...transportOf(peer),
      })),
    agentxSessionTable: () =>
      sessions().map(({ index, open, openedAt }) => ({
        ...index,
        agentxSessionObjectID: sendable(open.id),
        agentxSessionDescr: truncateUtf8(open.description, 255),
        agentxSessionAdminStatus: "up",
        agentxSessionOpenTime: openedAt,
        agentxSessionAgentXVer: AGENTX_VERSION,
        agentxSessionTimeout: open.seconds,
      })),
    agentxRegistrationTable: () =>
      sessions().flatMap(({ index, resources }) =>
        Array.from(resources.registrations, ([agentxRegIndex, pdu]) => ({
          ...index,
          agentxRegIndex,
          agentxRegContext: pdu.context,
          agentxRegStart: sendable(pdu.oid),
          agentxRegRangeSubId: pdu.range ? pdu.range.place + 1 : 0,
          agentxRegUpperBound: pdu.range?.last ?? 0,
          agentxRegPriority: pdu.priority,
          agentxRegTimeout: pdu.seconds,
          agentxRegInstance: pdu.isInstance,
        })),
      ),
  });

  transports.onMasterChange = (change) => {
    lastChange[change] = engine.uptime;
    served.invalidate(TABLES[change]);
  };
}

/** AgentX can carry OIDs that BER cannot, such as the empty one. */
const sendable = (oid: Oid): string => (isEncodable(oid) ? formatOid(oid) : "0.0");

function transportOf(peer: Peer | undefined): Partial<AgentxConnectionEntry> {
  if (!peer) return { agentxConnTransportDomain: DOMAINS.local, agentxConnTransportAddress: "" };
  const { octets } = endpoint(unmapped(peer.address), peer.port);
  const domain = octets.length === 6 ? DOMAINS.tcpIpv4 : DOMAINS.tcpIpv6;
  return { agentxConnTransportDomain: domain, agentxConnTransportAddress: octets };
}
