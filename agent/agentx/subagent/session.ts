// One connection to a master, and the one session on it (RFC 2741 sections 7.1 and 7.2.2).
import { connect } from "node:net";
import { codeOf, messageOf } from "../../../support/errors.js";
import type { MasterAddress } from "../../base/address.js";
import { nextId } from "../../base/integers.js";
import type { FramingError } from "../../transport/framer.js";
import { MessageStream, type StreamOwner } from "../../transport/message-stream.js";
import { SubagentDispatcher, responseTo } from "./dispatcher.js";
import type { Operations } from "./operations.js";
import { CLOSE_REASONS, type CloseReason, errorName, type Header, Type } from "../protocol.js";
import { measurePdu, readHeader } from "../reader.js";
import { type Payload, readPayload, type Response } from "./payloads.js";
import { PduWriter } from "../writer.js";

const CONNECTION_ERRORS: Record<string, string> = {
  ENOENT: "there is no such socket; is the master running, with `master agentx`?",
  ECONNREFUSED: "nothing listens there; is the master running, with `master agentx`?",
  EACCES: "this user may not use the socket; see agentXPerms in snmpd.conf",
};

interface PendingRequest {
  readonly type: number;
  readonly timer: NodeJS.Timeout;
  readonly resolve: (status: string | undefined) => void;
}

export class Session implements StreamOwner {
  /** Resolves to the reason, as soon as the session has ended. */
  readonly ended: Promise<string>;
  /** Resolves once the connection is gone, and no handler runs for it. */
  readonly closed: Promise<unknown>;
  readonly #stream: MessageStream;
  readonly #dispatcher: SubagentDispatcher;
  /** By packet ID. */
  readonly #pending = new Map<number, PendingRequest>();
  #onEnded!: (reason: string) => void;
  #isClosed = false;
  #id: number | undefined;
  #lastPacketId = 0;
  #pingTimer: NodeJS.Timeout | undefined;

  /** `timeout` is how many milliseconds the master may take to respond. */
  constructor(
    master: MasterAddress,
    private readonly operations: Operations,
    readonly timeout: number,
  ) {
    const socket = connect({ ...master, allowHalfOpen: true, noDelay: true });
    this.#stream = new MessageStream(socket, measurePdu, this);
    this.#dispatcher = new SubagentDispatcher(operations, this);
    this.ended = new Promise((resolve) => (this.#onEnded = resolve));
    this.closed = this.ended.then(() =>
      Promise.all([this.#stream.close(), this.#dispatcher.abandon()]),
    );
    void this.#stream.closed.then((error) => {
      const code = codeOf(error);
      const reason = CONNECTION_ERRORS[code ?? ""] ?? `the connection failed: ${messageOf(error)}`;
      this.end(code ? `${reason} (${code})` : reason);
    });
  }

  get isOpen(): boolean {
    return this.#id !== undefined && !this.#isClosed;
  }

  /** Sections 6.2.1 and 7.1.1. */
  async open(): Promise<void> {
    // A GETBULK may take two handler timeouts.
    const seconds = Math.ceil((2 * this.operations.engine.limits.handlerTimeout) / 1000);
    const status = await this.ask(Type.Open, "", (writer) =>
      writer.word(Math.min(seconds, 0xff)).oid([]).octets(Buffer.from("mibwright")),
    );
    // Section 7.1.11: a ping is the only way to detect a hung master or a lost route.
    if (this.isOpen)
      this.#pingTimer = setInterval(() => void this.ask(Type.Ping), this.timeout / 2);
    else if (status) this.end(`the master refused a session: ${status}`);
  }

  /** Resolves to `noError` or the error's name, or to undefined if the session ends first. */
  ask(
    type: number,
    context = "",
    write?: (writer: PduWriter) => void,
  ): Promise<string | undefined> {
    if (this.#isClosed) return Promise.resolve(undefined);
    const writer = this.#begin(type, context);
    write?.(writer);
    return new Promise((resolve) => {
      const timer = setTimeout(() => {
        this.end(`the master gave no answer within ${this.timeout} ms`, "timeouts");
      }, this.timeout);
      this.#pending.set(this.#lastPacketId, { type, timer, resolve });
      this.send(writer.finish());
    });
  }

  send(pdu: Buffer): void {
    this.#stream.send(pdu);
  }

  stop(): void {
    this.#dispatcher.stop();
  }

  /** Resolves once the requests in flight have been answered. */
  drain(): Promise<void> {
    return this.#dispatcher.drain();
  }

  async close(): Promise<void> {
    this.end("the agent was closed", "shutdown");
    await this.closed;
  }

  /** With `closeReason`, the master is sent a Close (section 6.2.2). */
  end(reason: string, closeReason?: CloseReason): void {
    if (this.#isClosed) return;
    if (!this.isOpen) this.#stream.destroy();
    else if (closeReason) this.send(this.#begin(Type.Close).reason(closeReason).finish());
    this.#isClosed = true;
    this.#stream.stop();
    clearInterval(this.#pingTimer);
    for (const { timer, resolve } of this.#pending.values()) {
      clearTimeout(timer);
      resolve(undefined);
    }
    this.#onEnded(reason);
  }

  onEnd(error?: FramingError): void {
    if (error) this.end(`what the master sent cannot be read: ${error.message}`, "parseError");
    else this.end("the master closed the connection");
  }

  /** Section 7.2.2. */
  onMessage(pdu: Buffer): void {
    const header = readHeader(pdu);
    let payload: Payload;
    try {
      payload = readPayload(pdu);
    } catch {
      // Step 1 for a Response, and step 2 for any other.
      if (header.type !== Type.Response) this.send(responseTo(header, "parseError"));
      return;
    }
    if (payload.kind === "response") return this.#settle(header, payload);
    if (header.sessionId !== this.#id) return this.send(responseTo(header, "notOpen")); // Step 3.
    if (payload.kind !== "close") return this.#dispatcher.dispatch(header, payload);
    this.send(responseTo(header, "noError"));
    this.end(`the master closed the session: ${CLOSE_REASONS[payload.reason - 1] ?? "other"}`);
  }

  #begin(type: number, context = ""): PduWriter {
    const packetId = (this.#lastPacketId = nextId(this.#lastPacketId));
    const sessionId = this.#id ?? 0;
    return new PduWriter(
      { type, isBigEndian: true, sessionId, transactionId: 0, packetId },
      context,
    );
  }

  #settle({ packetId, sessionId }: Header, { error, uptime }: Response): void {
    const pending = this.#pending.get(packetId);
    if (!pending) return;
    this.#pending.delete(packetId);
    clearTimeout(pending.timer);
    const status = errorName(error);
    pending.resolve(status);
    if (status === "notOpen") return this.end("the master no longer knows the session");
    if (status !== "noError") return;

    // Set synchronously, because the master's first request may be in the same chunk.
    const isOpening = pending.type === Type.Open;
    if (isOpening) this.#id = sessionId;
    // Section 6.2.16: a TimeStamp is relative to the master's sysUpTime.
    if (isOpening || pending.type === Type.Ping) this.operations.clock.follow(uptime, isOpening);
  }
}
