// Helpers for the UDP sockets of both agent and manager.
import type { Socket } from "node:dgram";
import { codeOf, messageOf } from "../../support/errors.js";
import { LARGEST_DATAGRAM } from "../config/limits.js";

/** A datagram of this size fits an Ethernet frame, so its size cannot make a send fail. */
export const SMALL_DATAGRAM = 1472;

/** macOS refuses a datagram that is larger than the send buffer, which it makes 9,216 bytes. */
const SEND_BUFFER = 64 * 1024;

/** Enlarges the send buffer to hold any datagram. Returns the largest size that can be sent. */
export function widenSendBuffer(socket: Socket): number {
  let size = LARGEST_DATAGRAM;
  try {
    size = socket.getSendBufferSize();
    if (size >= SEND_BUFFER) return LARGEST_DATAGRAM;
    socket.setSendBufferSize(SEND_BUFFER);
    size = socket.getSendBufferSize();
  } catch {
    // The buffer keeps its size.
  }
  return Math.min(size, LARGEST_DATAGRAM);
}

/** Room for a burst of some 2,500 messages; Linux's default holds 256. It costs nothing while empty. */
const RECEIVE_BUFFER = 1024 * 1024;

export function widenReceiveBuffer(socket: Socket, size = RECEIVE_BUFFER): void {
  try {
    if (socket.getRecvBufferSize() < size) socket.setRecvBufferSize(size);
  } catch {
    // Linux grants what it can. Other systems refuse, and their default is used.
  }
}

const REASONS: Record<string, string> = {
  ENOTFOUND: "there is no host of that name",
  EAI_AGAIN: "the name server does not answer",
  ENETUNREACH: "there is no route to it",
  EHOSTUNREACH: "there is no route to it",
  EPERM: "this host's firewall forbids it",
  EMSGSIZE: "the message is too large for a datagram",
  EMFILE: "the process has no file descriptor left",
};

export function describeSendError(cause: unknown): string {
  return REASONS[codeOf(cause) ?? ""] ?? messageOf(cause);
}
