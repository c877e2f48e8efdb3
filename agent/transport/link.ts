import type { Address, Peer } from "../base/address.js";
import type { Reporter } from "../base/reporter.js";

/** The socket or connection on which a message arrived, and on which its response is sent. */
export interface Link {
  /** The largest message that it can carry. */
  readonly maxSize: number;
  /** A stream does not fragment, so a GETBULK on it need not fit one frame. */
  readonly isStream: boolean;
  /** The link for reports, if sending them must not count as activity of a known manager. */
  readonly forRefusals?: Link;
  /** Notes that a known sender used it for a message that gets no response. */
  markActive?(): void;
  /** Never throws. */
  send(message: Buffer, peer: Peer): void;
}

export interface Receiver {
  /** Gets the transport's refusals, shed requests and problems. */
  readonly engine: Reporter;
  /** The bytes that a UDP socket may hold for it, if not the default. */
  readonly receiveBufferSize?: number;
  /** Never throws. The bytes must stay as they are: values in the request are views of them. */
  receive(message: Buffer, peer: Peer, link: Link): void;
  /** Resolves once the requests that are now in flight have been answered. */
  drain(): Promise<void>;
}

/** A socket, or a set of them, that takes requests. */
export interface Listener {
  /** With the port that was picked, if 0 was asked for. */
  readonly address: Address;
  /** Takes no more requests, but still sends answers. */
  stop(): void;
  /** Lets the answers that were sent leave, and frees the port. Never rejects. */
  close(): Promise<void>;
}

/** Milliseconds that `close` waits for the last responses to be sent. */
export const LINGER = 1000;
