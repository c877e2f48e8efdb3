// The dispatcher (RFC 3412 section 4.2): bytes in, bytes out. It knows no socket and no MIB.
import { BerError, BerReader } from "../ber/reader.js";
import type { Limits } from "../config/limits.js";
import { Counters } from "../ground/counters.js";
import { Events, type Refusal } from "../ground/events.js";
import { readVersion } from "../message/community-message.js";
import { Responder } from "../operations/responder.js";
import { SetQueue } from "./set-queue.js";
import type { MessageModel } from "../security/admission.js";
import type { Store } from "../state/store.js";
import type { Link, Peer, Receiver } from "../transport/link.js";
import type { Supervisor } from "../tree/request.js";
import { Tree } from "../tree/tree.js";
import { messageOf } from "../../support/errors.js";

export class Engine implements Receiver, Supervisor {
  readonly counters = new Counters();
  readonly events = new Events();
  readonly waiting = new Map<string, number>();
  /** By the number in a message's version field. */
  readonly models: (MessageModel | undefined)[] = [];
  /** The default context has the empty name. */
  readonly contexts = new Map<string, Tree>([["", new Tree()]]);
  readonly sets: SetQueue;
  /** Open while an agent that has a state folder runs. */
  store: Store | undefined;
  readonly #responder = new Responder(this);
  #startedAt = performance.now();

  constructor(readonly limits: Limits) {
    this.sets = new SetQueue(limits);
  }

  /** sysUpTime: hundredths of a second by a monotonic clock, wrapped at 2^32. */
  get uptime(): number {
    return Math.floor((performance.now() - this.#startedAt) / 10) % 2 ** 32;
  }

  resetUptime(ticks = 0): void {
    this.#startedAt = performance.now() - ticks * 10;
  }

  /** A context's tree, made on first use. */
  tree(context: string): Tree {
    let tree = this.contexts.get(context);
    if (!tree) this.contexts.set(context, (tree = new Tree()));
    return tree;
  }

  receive(message: Buffer, peer: Peer, link: Link): void {
    this.counters.snmpInPkts++;
    try {
      const reader = new BerReader(message);
      const version = readVersion(reader);
      const model = this.models[version];
      if (!model) {
        this.counters.snmpInBadVersions++;
        return this.refuse("bad-version", peer);
      }
      const admitted = model.admit(reader, version, peer);
      if (admitted instanceof Uint8Array) this.send(admitted, peer, link.forRefusals ?? link);
      else if (admitted) this.#responder.respond(admitted, peer, link);
    } catch (error) {
      if (!(error instanceof BerError)) return this.reportBug(error);
      this.counters.snmpInASNParseErrs++;
      this.refuse("malformed", peer);
    }
  }

  send(message: Buffer, peer: Peer, link: Link): void {
    this.counters.snmpOutPkts++;
    link.send(message, peer);
  }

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

  /** Resolves once the requests that are now in flight have been answered. */
  drain(): Promise<void> {
    return this.#responder.drain();
  }
}
