// The messages of the whole process that await a reply. Sessions share sockets, so IDs are unique
// among all of them, and a reply is matched by its ID alone (otherPort, otherAddress).
import { randomInt } from "node:crypto";
import { BerError, type BerReader } from "../ber/reader.js";
import type { Peer } from "../base/address.js";
import { MAX_INTEGER } from "../base/integers.js";
import { ReplyReader } from "./deviations.js";
import { peekId } from "./message-processor.js";

export interface Waiter {
  /** Takes a message with one of its IDs. It may throw a BerError. */
  onReply(reader: BerReader, id: number): void;
  /** A message that was meant for it cannot be used. */
  onUnreadable(reason: string): void;
  isWaitingFor(sender: Peer): boolean;
}

const waiters = new Map<number, Waiter>();

/** Random, so that one device cannot guess the ID of a request to another. */
export function reserveId(waiter: Waiter): number {
  let id: number;
  do id = randomInt(1, MAX_INTEGER);
  while (waiters.has(id));
  waiters.set(id, waiter);
  return id;
}

export function releaseId(id: number): void {
  waiters.delete(id);
}

export function deliverReply(message: Buffer, sender: Peer): void {
  let waiter: Waiter | undefined;
  try {
    const reader = ReplyReader.of(message);
    const id = peekId(reader);
    waiter = waiters.get(id);
    waiter?.onReply(reader, id);
  } catch (error) {
    if (!(error instanceof BerError)) throw error;
    if (waiter) return waiter.onUnreadable(error.message);
    // Without an ID, only the sender shows whose reply it was.
    for (const each of waiters.values()) {
      if (each.isWaitingFor(sender)) each.onUnreadable(error.message);
    }
  }
}
