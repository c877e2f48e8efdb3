import { messageOf } from "../../support/errors.js";
import type { Peer } from "./address.js";
import { Counters } from "./counters.js";
import { Events, type Refusal } from "./events.js";

/** The counters and events of one agent. Every part reports to it, and it depends on none. */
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

  /** A bug in this library drops one request, and never ends the process. */
  reportBug(cause: unknown): void {
    const message = `a request was dropped because of a bug in mibwright: ${messageOf(cause)}`;
    this.events.emit("problem", { kind: "internal", message, cause });
  }
}
