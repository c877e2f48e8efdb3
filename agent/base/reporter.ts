import { messageOf } from "../../support/errors.js";
import type { Peer } from "./address.js";
import { Counters } from "./counters.js";
import { Events, type Refusal } from "./events.js";

/** What every part of one agent reports to. It calls none of them. */
export class Reporter {
  readonly counters = new Counters();
  readonly events = new Events();

  refuse(reason: Refusal["reason"], { address, port }: Peer, user?: string): void {
    this.events.emit("refused", { reason, address, port, ...(user !== undefined && { user }) });
  }

  shed(peer: Peer, user?: string): void {
    this.counters.shedRequests++;
    this.refuse("overload", peer, user);
  }

  /** A fault of our own costs one request, never the host's process. */
  reportBug(cause: unknown): void {
    const message = `a request was dropped for a fault in mibwright: ${messageOf(cause)}`;
    this.events.emit("problem", { kind: "internal", message, cause });
  }
}
