// Sockets that systemd has bound for this process, as sd_listen_fds(3) describes them.
import { fstatSync, readFileSync } from "node:fs";
import { codeOf, InputError, messageOf } from "../../support/errors.js";
import type { TcpLimits } from "../config/network.js";
import { hasIPv6Form, unmapped } from "../base/address.js";
import type { Listener, Receiver } from "./link.js";
import { UdpListener } from "./udp.js";

const FIRST_DESCRIPTOR = 3;
/** The column of /proc/net/udp6 that holds a socket's inode. */
const INODE_COLUMN = 9;

/** The descriptors that were adopted. After a close, another file may get the same number. */
const taken = new Set<number>();

function activationError(reason: string, cause?: unknown): InputError {
  return new InputError(`cannot listen on systemd's sockets: ${reason}`, { cause });
}

/** The descriptors of that FileDescriptorName, or all of them. */
export function inheritedSockets(name: string | undefined): number[] {
  const { LISTEN_PID, LISTEN_FDS, LISTEN_FDNAMES = "" } = process.env;
  if (!/^[1-9]\d{0,3}$/.test(LISTEN_FDS ?? "")) {
    throw activationError("none was handed over; start the service through its .socket unit");
  }
  if (LISTEN_PID !== String(process.pid)) {
    throw activationError("they are for another process; let ExecStart run node itself, not npm");
  }
  const names = LISTEN_FDNAMES.split(":");
  const all = Array.from({ length: Number(LISTEN_FDS) }, (_, at) => FIRST_DESCRIPTOR + at);
  const chosen = all.filter((_, at) => name === undefined || names[at] === name);
  if (chosen.length > 0) return chosen;
  const known = [...new Set(names)].filter(Boolean).join(", ") || "none";
  throw activationError(`none has FileDescriptorName=${name}; the names are: ${known}`);
}

export async function adopt(fd: number, receiver: Receiver, limits: TcpLimits): Promise<Listener> {
  if (taken.has(fd)) throw activationError("a process can take each of them only once");
  taken.add(fd);
  try {
    return await adoptDatagrams(fd, receiver).catch(async (error: unknown) => {
      if (codeOf(error) !== "ERR_INVALID_FD_TYPE") throw error;
      const { TcpListener } = await import("./tcp.js");
      return TcpListener.adopt(fd, receiver, limits);
    });
  } catch (cause) {
    throw activationError(`descriptor ${fd} cannot be used: ${messageOf(cause)}`, cause);
  }
}

async function adoptDatagrams(fd: number, receiver: Receiver): Promise<Listener> {
  const isIPv6 = isUdp6(fd);
  const listener = await UdpListener.adopt(fd, isIPv6, isIPv6 ? unmapping(receiver) : receiver);
  if (hasIPv6Form(listener.address.host) === isIPv6) return listener;
  await listener.close();
  throw new Error("an IPv6 socket must be in the service's own network; remove PrivateNetwork=");
}

/** Node needs the family before it takes a socket over, and has no call to ask for it. */
function isUdp6(fd: number): boolean {
  const inode = String(fstatSync(fd).ino);
  try {
    const lines = readFileSync("/proc/self/net/udp6", "latin1").split("\n");
    return lines.some((line) => line.trim().split(/\s+/)[INODE_COLUMN] === inode);
  } catch {
    return false; // The kernel has no IPv6.
  }
}

/** `ListenDatagram=161` takes both families. Access rules and handlers must still see IPv4 as IPv4. */
function unmapping(receiver: Receiver): Receiver {
  return {
    receive(message, peer, link) {
      const { maxSize, isStream } = link;
      const send = (answer: Buffer): void => link.send(answer, peer);
      const shown = { address: unmapped(peer.address), port: peer.port };
      receiver.receive(message, shown, { maxSize, isStream, send });
    },
    engine: receiver.engine,
    drain: () => receiver.drain(),
  };
}
