// TCP's connections and listeners and UDP's endpoints, in the old tables and the new.
import { endsWithin } from "../../../agent/base/deadline.js";
import type {
  TcpConnectionEntry,
  TcpConnEntry,
  TcpListenerEntry,
} from "../../generated/tcp-mib.js";
import type { UdpEndpointEntry, UdpEntry } from "../../generated/udp-mib.js";
import { familyOf } from "../kernel/hex-addresses.js";
import { SocketOwners } from "../kernel/socket-owners.js";
import { readSockets, type Socket } from "../kernel/sockets.js";
import type { Host } from "../host.js";
import { onDemand } from "../sampler.js";
import { uniqueRows } from "./rows.js";

/** TCP's states, by the kernel's numbers. */
const STATES = [
  ...["closed", "established", "synSent", "synReceived", "finWait1", "finWait2", "timeWait"],
  ...["closed", "closeWait", "lastAck", "listen", "closing", "synReceived"],
] as TcpConnEntry["tcpConnState"][];
/** How long a request waits for the search for owners. Until the search ends, they read 0. */
const OWNER_SEARCH_TIMEOUT = 800;

const isIpv4 = ({ localAddress }: Socket): boolean => familyOf(localAddress) === "ipv4";
const isListening = ({ state }: Socket): boolean => STATES[state] === "listen";
const localEnd = ({ localAddress, localPort }: Socket): string => `${localAddress} ${localPort}`;
const bothEnds = (socket: Socket): string =>
  `${localEnd(socket)} ${socket.remoteAddress} ${socket.remotePort}`;

/** Makes the handlers of one protocol's tables, which share a reading. */
function socketTables(protocol: "tcp" | "udp", onLateOwners: () => void) {
  const sockets = onDemand(() => readSockets(protocol));
  const owners = new SocketOwners();
  type KeyOf = (socket: Socket) => string | false;
  return {
    plain: <Row>(keyOf: KeyOf, rowOf: (socket: Socket) => Row) =>
      sockets.handler((all) => uniqueRows(all, keyOf, rowOf)),
    owned:
      <Row>(keyOf: KeyOf, rowOf: (socket: Socket, owner: number) => Row) =>
      async () => {
        const all = await sockets.latest();
        const search = owners.find(all);
        if (!(await endsWithin(OWNER_SEARCH_TIMEOUT, search))) void search.then(onLateOwners);
        return uniqueRows(all, keyOf, (socket) => rowOf(socket, owners.ownerOf(socket)));
      },
  };
}

export async function serveSockets(host: Host): Promise<void> {
  const { tcpMib } = await import("../../generated/tcp-mib.js");
  const { udpMib } = await import("../../generated/udp-mib.js");
  const ownedTcp = (["tcpConnectionTable", "tcpListenerTable"] as const).filter((name) =>
    host.isFree(tcpMib, name),
  );
  const tcp = socketTables("tcp", () => ownedTcp.forEach((name) => servedTcp.invalidate(name)));
  const udp = socketTables("udp", () => servedUdp.invalidate("udpEndpointTable"));

  const servedTcp = host.serve(tcpMib, {
    tcpConnTable: tcp.plain((each) => isIpv4(each) && bothEnds(each), tcpConnRow),
    tcpConnectionTable: tcp.owned((each) => !isListening(each) && bothEnds(each), connectionRow),
    tcpListenerTable: tcp.owned((each) => isListening(each) && localEnd(each), listenerRow),
  });
  const servedUdp = host.serve(udpMib, {
    udpTable: udp.plain((each) => isIpv4(each) && each.remotePort === 0 && localEnd(each), udpRow),
    udpEndpointTable: udp.owned((each) => `${bothEnds(each)} ${each.inode}`, endpointRow),
  });
}

function tcpConnRow(socket: Socket): TcpConnEntry {
  return {
    tcpConnState: STATES[socket.state] ?? "closed",
    tcpConnLocalAddress: socket.localAddress,
    tcpConnLocalPort: socket.localPort,
    tcpConnRemAddress: socket.remoteAddress,
    tcpConnRemPort: socket.remotePort,
  };
}

function connectionRow(socket: Socket, owner: number): TcpConnectionEntry {
  return {
    tcpConnectionLocalAddressType: familyOf(socket.localAddress),
    tcpConnectionLocalAddress: socket.localAddress,
    tcpConnectionLocalPort: socket.localPort,
    tcpConnectionRemAddressType: familyOf(socket.remoteAddress),
    tcpConnectionRemAddress: socket.remoteAddress,
    tcpConnectionRemPort: socket.remotePort,
    tcpConnectionState: STATES[socket.state] ?? "closed",
    tcpConnectionProcess: owner,
  };
}

function listenerRow({ localAddress, localPort }: Socket, owner: number): TcpListenerEntry {
  return {
    tcpListenerLocalAddressType: familyOf(localAddress),
    tcpListenerLocalAddress: localAddress,
    tcpListenerLocalPort: localPort,
    tcpListenerProcess: owner,
  };
}

function udpRow({ localAddress, localPort }: Socket): UdpEntry {
  return { udpLocalAddress: localAddress, udpLocalPort: localPort };
}

function endpointRow(socket: Socket, owner: number): UdpEndpointEntry {
  return {
    udpEndpointLocalAddressType: familyOf(socket.localAddress),
    udpEndpointLocalAddress: socket.localAddress,
    udpEndpointLocalPort: socket.localPort,
    udpEndpointRemoteAddressType: familyOf(socket.remoteAddress),
    udpEndpointRemoteAddress: socket.remoteAddress,
    udpEndpointRemotePort: socket.remotePort,
    udpEndpointInstance: socket.inode || 1,
    udpEndpointProcess: owner,
  };
}
