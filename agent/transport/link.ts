import type { Address, Peer } from "../base/address.js";
import type { Reporter } from "../base/reporter.js";

/** The way by which a message came, and by which its answer goes back. */
export interface Link {
  /** The largest message that it can carry. */
  readonly maxSize: number;
  /** A stream does not fragment, so a GETBULK on it need not fit one frame. */
  readonly isStream: boolean;
  /** The same way back, if the link must not take a report as a sign of a known manager. */
  readonly forRefusals?: Link;
  /** Never throws. */
  send(message: Buffer, peer: Peer): void;
}

export interface Receiver {
  /** Hears of what a transport refuses, sheds or fails at. */
  readonly engine: Reporter;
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

/** For how many milliseconds `close` waits on a peer, or a network, that is slow to take the last answers. */
export const LINGER = 1000;
