// The master's requests to one session of a subagent (RFC 2741 sections 7.2.1 and 7.2.5).
import { Tag } from "../../ber/tag.js";
import { NO_SUCH_INSTANCE } from "../../ber/value.js";
import { checkSendable } from "../../delegation/registration.js";
import { type Delegate, failureOf, type Query, Unreachable } from "../../delegation/delegate.js";
import type { Engine } from "../../engine/engine.js";
import { InFlight } from "../../base/in-flight.js";
import { nextId } from "../../base/integers.js";
import type { Varbind } from "../../message/pdu.js";
import type { Failure, Outcome } from "../../message/response.js";
import { SnmpError } from "../../message/status.js";
import type { Request } from "../../tree/request.js";
import type { Change, Write } from "../../tree/subtree.js";
import { type CloseReason, type Header, Type } from "../protocol.js";
import { PduWriter } from "../writer.js";
import type { Open, Response } from "./payloads.js";
import { type Exchange, SetTransactions } from "./set-transactions.js";

/** Section 7.2.1 rule 4c. No manager waits longer. */
const LONGEST_SECONDS = 60;
/** Section 7.2.5.1 step 1. */
const MAX_CONSECUTIVE_TIMEOUTS = 3;
const MAX_NAME_LENGTH = 60;
const TYPES = { get: Type.Get, getnext: Type.GetNext, getbulk: Type.GetBulk };

/** The connection that a session is on. */
interface SessionConnection {
  send(pdu: Buffer): void;
  removeSession(session: Session): void;
}

interface PendingRequest {
  readonly timer: NodeJS.Timeout;
  /** The count of consecutive timeouts when it was sent. */
  readonly timeoutsBefore: number;
  readonly resolve: (outcome: Outcome) => void;
  readonly reject: (error: SnmpError) => void;
}

export class Session implements Delegate {
  readonly id: number;
  readonly name: string;
  readonly kind = "subagent";
  supportsBulk = true;
  readonly #isBigEndian: boolean;
  readonly #seconds: number;
  readonly #sets: SetTransactions;
  /** By packet ID. */
  readonly #pending = new InFlight<number, PendingRequest>();
  #lastPacketId = 0;
  #lastTransactionId = 0;
  #consecutiveTimeouts = 0;
  #hasAnsweredBulk = false;
  #isClosed = false;

  constructor(
    private readonly engine: Engine,
    private readonly connection: SessionConnection,
    { sessionId, isBigEndian }: Header,
    { seconds, description }: Open,
  ) {
    this.id = sessionId;
    const shown = description.slice(0, MAX_NAME_LENGTH).replace(/[^ -~]/g, "?");
    this.name = `AgentX session ${sessionId}${shown && ` (${shown})`}`;
    this.#isBigEndian = isBigEndian;
    this.#seconds = seconds;
    this.#sets = new SetTransactions(this, engine.limits);
  }

  /** Section 7.2.1 rule 4: the timeout in ms for a registration that asked for `seconds`. */
  timeoutFor(seconds: number): number {
    const asked = Math.min(seconds || this.#seconds, LONGEST_SECONDS);
    return asked * 1000 || this.engine.limits.handlerTimeout;
  }

  read({ kind, ranges, repetitions, timeout }: Query, request: Request): Promise<Outcome> {
    const exchange = { transactionId: this.#transactionOf(request), timeout };
    const asked = this.ask(TYPES[kind], exchange, request.context, (writer) => {
      if (kind === "getbulk") writer.uint16(0).uint16(repetitions);
      writer.ranges(kind === "get" ? ranges.map(({ oid }) => ({ oid })) : ranges);
    });
    return kind === "getbulk" && !this.#hasAnsweredBulk ? this.#watchBulk(asked) : asked;
  }

  check({ value }: Write): void {
    checkSendable(value);
  }

  prepare(writes: readonly Write[], request: Request): Promise<readonly Change[] | Failure> {
    return this.#sets.test(writes, request.context, this.#transactionOf(request));
  }

  /** Rejects with an SnmpError if no answer comes. */
  ask(
    type: number,
    { transactionId, timeout }: Exchange,
    context = "",
    write?: (writer: PduWriter) => void,
  ): Promise<Outcome> {
    if (this.#isClosed) return Promise.reject(this.#closedError());
    const writer = this.#begin(type, transactionId, context);
    const packetId = this.#lastPacketId;
    write?.(writer);
    return new Promise((resolve, reject) => {
      // Read the socket once more first: if this process stalled, the response is waiting there.
      const timer = setTimeout(
        () => setImmediate(() => this.#onTimeout(packetId, timeout)),
        timeout,
      );
      this.#pending.set(packetId, {
        timer,
        timeoutsBefore: this.#consecutiveTimeouts,
        resolve,
        reject,
      });
      this.connection.send(writer.finish());
    });
  }

  /** Sends a PDU that has no response. */
  send(type: number, { transactionId }: Exchange): void {
    if (!this.#isClosed) this.connection.send(this.#begin(type, transactionId).finish());
  }

  /** Section 7.2.5.1 step 2. Packet IDs are not reused, so the ID alone identifies the request. */
  onResponse(packetId: number, { error, index, varbinds }: Response): void {
    const pending = this.#take(packetId);
    if (!pending) return;
    this.#consecutiveTimeouts = 0;
    pending.resolve(
      failureOf(error, index) ?? (varbinds.some(isUndecoded) ? varbinds.map(orAbsent) : varbinds),
    );
  }

  /** With `closeReason`, the subagent is sent a Close (section 6.2.2). */
  end(closeReason?: CloseReason): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    if (closeReason) this.connection.send(this.#begin(Type.Close, 0).reason(closeReason).finish());
    for (const packetId of this.#pending.keys()) this.#take(packetId)!.reject(this.#closedError());
    this.connection.removeSession(this);
  }

  report(error: string): void {
    this.engine.events.emit("problem", { kind: "transport", message: `${this.name}: ${error}` });
  }

  /** snmpd never sends a GetBulk, so there are subagents that never answer one. */
  async #watchBulk(asked: Promise<Outcome>): Promise<Outcome> {
    try {
      const outcome = await asked;
      this.#hasAnsweredBulk = true;
      return outcome;
    } catch (error) {
      this.supportsBulk = this.#hasAnsweredBulk;
      throw error;
    }
  }

  #onTimeout(packetId: number, timeout: number): void {
    const pending = this.#take(packetId);
    if (!pending) return;
    pending.reject(new SnmpError("genErr"));
    // Requests that waited together, such as a manager's retries, count as one. Otherwise a single
    // slow object would close the session, and hide the subagent's other subtrees.
    if (pending.timeoutsBefore >= this.#consecutiveTimeouts) this.#consecutiveTimeouts++;
    const isLast = this.#consecutiveTimeouts >= MAX_CONSECUTIVE_TIMEOUTS;
    const suffix = isLast ? `, ${MAX_CONSECUTIVE_TIMEOUTS} times in a row, and was closed` : "";
    this.report(`it gave no answer within ${timeout} ms${suffix}`);
    if (isLast) this.end("timeouts");
  }

  #take(packetId: number): PendingRequest | undefined {
    const pending = this.#pending.take(packetId);
    clearTimeout(pending?.timer);
    return pending;
  }

  /** Section 7.2.1 rule 2: all PDUs for one SNMP request share a transaction ID. */
  #transactionOf(request: Request): number {
    const known = request.cached(this.#sets) as number | undefined;
    if (known !== undefined) return known;
    this.#lastTransactionId = nextId(this.#lastTransactionId);
    return request.cache(this.#sets, this.#lastTransactionId);
  }

  #begin(type: number, transactionId: number, context = ""): PduWriter {
    const packetId = (this.#lastPacketId = nextId(this.#lastPacketId));
    const isBigEndian = this.#isBigEndian;
    return new PduWriter(
      { type, isBigEndian, sessionId: this.id, transactionId, packetId },
      context,
    );
  }

  #closedError(): Unreachable {
    return new Unreachable(`${this.name} is closed`);
  }
}

const isUndecoded = ({ value }: Varbind): boolean => value.tag === Tag.Undecoded;

/** A value that BER cannot carry, such as an OID of one arc, is treated as absent. */
const orAbsent = (varbind: Varbind): Varbind =>
  isUndecoded(varbind) ? { oid: varbind.oid, value: NO_SUCH_INSTANCE } : varbind;
