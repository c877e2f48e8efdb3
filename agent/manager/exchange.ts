// One request, from its first transmission to its response: IDs, retries and timeouts.
import type { BerReader } from "../ber/reader.js";
import { type Address, formatAddress, type Peer } from "../base/address.js";
import { type Pdu, PduType } from "../message/pdu.js";
import { releaseId, reserveId, type Waiter } from "./awaited-replies.js";
import type { MessageProcessor, Transmission } from "./message-processor.js";
import { SessionError } from "./session-error.js";

/** Discovery takes two reports, and as many again if the peer restarts in between. */
const MAX_REPORTS_FOLLOWED = 4;

/** What the exchanges of a session have in common. */
export interface Route {
  readonly address: Address;
  readonly timeout: number;
  readonly retries: number;
  readonly processor: MessageProcessor;
  /** Called once for each exchange, however it ends. */
  readonly onEnd: (exchange: Exchange) => void;
  readonly channel: {
    transmit(message: Buffer, listener?: SendListener): void;
    markUnresponsive(host: string | undefined): void;
    /** Only a reliable transport has one. */
    readonly connection?: object | undefined;
  };
}

/** Learns what became of a message. */
export interface SendListener {
  readonly isLastAttempt: boolean;
  /** It went to this numeric address. */
  onSent(host: string): void;
  fail(error: unknown): void;
}

export interface Request {
  readonly pdu: Omit<Pdu, "requestId">;
  readonly contextName: Buffer;
  /** For a GETBULK: after so many milliseconds, a GETNEXT of the same OIDs is sent as well. */
  readonly getNextAfter: number | undefined;
  readonly signal: AbortSignal | undefined;
}

export interface Response extends Pdu {
  /** Whether it answers the GETNEXT that was sent beside a GETBULK. */
  readonly isFallback?: boolean;
}

interface Caller {
  resolve(response: Response): void;
  reject(error: unknown): void;
}

interface Sent extends Transmission {
  /** For a discovery probe: the peer for which the request had been encoded. */
  readonly probed?: object | undefined;
}

const NONE: readonly Sent[] = [];

export class Exchange implements Waiter, SendListener {
  /** Undefined once it is over, as a collection that outlives it would keep the response alive. */
  #caller: Caller | undefined;
  #sent: readonly Sent[] = NONE;
  #pdu: Pdu | undefined;
  #timer: NodeJS.Timeout | undefined;
  #timeouts = 0;
  #reports = 0;
  /** Where the last transmission went. */
  #host: string | undefined;
  #connection: object | undefined;
  /** Why the last reply could not be used. A good one may still come, so the wait goes on. */
  #unreadable: string | undefined;

  constructor(
    private readonly route: Route,
    readonly request: Request,
    caller: Caller,
  ) {
    this.#caller = caller;
  }

  get isLastAttempt(): boolean {
    return this.#timeouts >= this.route.retries;
  }

  start(): void {
    if (this.#caller) this.#attempt();
  }

  onSent(host: string): void {
    this.#host = host;
  }

  fail(error: unknown): void {
    this.#end()?.reject(error);
  }

  onReply(reader: BerReader, id: number): void {
    const { processor, address } = this.route;
    const sent = this.#sent.find((each) => each.id === id)!;
    const reply = processor.decode(reader, sent);
    // If a probe found the same engine, that is only slow, so the request is not sent again.
    if (!reply || (sent.probed && sent.probed === processor.peer)) return;
    if ("response" in reply) {
      const isFallback = sent.pdu.type !== this.request.pdu.type;
      this.#end()?.resolve(isFallback ? { ...reply.response, isFallback } : reply.response);
    } else if (!reply.mayResend || ++this.#reports > MAX_REPORTS_FOLLOWED) {
      this.fail(new SessionError("refused", `${formatAddress(address)} refused: ${reply.refusal}`));
    } else {
      this.#stopWaiting(); // The earlier transmissions can only bring the same report.
      this.#attempt();
    }
  }

  onUnreadable(reason: string): void {
    this.#unreadable = reason;
  }

  isWaitingFor({ address, port }: Peer): boolean {
    return address === this.#host && port === this.route.address.port;
  }

  #attempt(): void {
    const { processor, channel } = this.route;
    this.#waitFrom(-1, processor.peer);
    // A connection loses nothing, and a second copy of a SET would be carried out again.
    if (this.#connection && this.#connection === channel.connection) return;
    try {
      const sent = this.#register(this.#pdu ?? this.request.pdu);
      this.#pdu = sent.pdu;
      channel.transmit(processor.encode(sent), this);
      this.#connection = channel.connection;
    } catch (error) {
      this.fail(error);
    }
  }

  /**
   * Waits for the next thing that is due after `past` milliseconds of an attempt. Most responses
   * come before the first, so one timer at a time is enough. `peer` is the engine that was addressed.
   */
  #waitFrom(past: number, peer: object | undefined): void {
    const { timeout, processor, channel } = this.route;
    const { pdu, getNextAfter = timeout } = this.request;
    // A peer that restarted with another engine ID may ignore messages for the old one.
    const probeAfter = peer && timeout / 2 > past ? timeout / 2 : timeout;
    const due = Math.min(probeAfter, getNextAfter > past ? getNextAfter : timeout);
    this.#timer = setTimeout(
      () => {
        if (due === timeout) return this.#onTimeout();
        this.#waitFrom(due, peer);
        if (due === probeAfter)
          channel.transmit(processor.probe!(this.#register(this.#pdu ?? pdu, peer)));
        if (due !== getNextAfter) return;
        const getNext = this.#register({ ...pdu, type: PduType.GetNext, errorIndex: 0 });
        channel.transmit(processor.encode(getNext));
      },
      due - Math.max(past, 0),
    );
  }

  /** A PDU keeps its request-id. In SNMPv3 each message has a new msgID (RFC 3412 section 6.2). */
  #register(given: Request["pdu"] & Partial<Pdu>, probed?: object): Sent {
    const isV3 = this.route.processor.probe !== undefined;
    const id = (isV3 ? undefined : given.requestId) ?? reserveId(this);
    const { type, requestId = id, errorStatus, errorIndex, varbinds } = given;
    const pdu = { type, requestId, errorStatus, errorIndex, varbinds };
    const sent = { id, pdu, contextName: this.request.contextName, probed };
    this.#sent =
      this.#sent === NONE ? [sent] : [...this.#sent.filter((old) => old.id !== id), sent];
    return sent;
  }

  #onTimeout(): void {
    this.route.channel.markUnresponsive(this.#host);
    if (++this.#timeouts <= this.route.retries) return this.#attempt();
    // If the program was busy for the whole time, the reply may be waiting to be read.
    const reports = this.#reports;
    setImmediate(() => !this.#caller || this.#reports > reports || this.#giveUp());
  }

  #giveUp(): void {
    const { address, timeout, retries } = this.route;
    const peer = formatAddress(address);
    const tries = retries === 0 ? "" : `, ${retries + 1} times`;
    this.fail(
      this.#unreadable === undefined
        ? new SessionError("timeout", `no answer from ${peer} within ${timeout} ms${tries}`)
        : new SessionError("malformed", `the reply of ${peer} cannot be read: ${this.#unreadable}`),
    );
  }

  /** Returns the caller, unless it has been answered. */
  #end(): Caller | undefined {
    const caller = this.#caller;
    if (!caller) return undefined;
    this.#caller = undefined;
    this.#stopWaiting();
    this.route.onEnd(this);
    return caller;
  }

  #stopWaiting(): void {
    clearTimeout(this.#timer);
    for (const { id } of this.#sent) releaseId(id);
    this.#sent = NONE;
    this.#connection = undefined;
  }
}
