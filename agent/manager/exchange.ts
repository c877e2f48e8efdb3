// One request, from its first transmission to its response: IDs, retries and timeouts.
import type { BerReader } from "../ber/reader.js";
import { type Address, formatAddress, type Peer } from "../base/address.js";
import { ignore } from "../base/pending.js";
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
  readonly channel: {
    send(message: Buffer): Promise<string>;
    markUnresponsive(host: string | undefined): void;
    /** Only a reliable transport has one. */
    readonly connection?: object | undefined;
  };
}

export interface Request {
  readonly pdu: Omit<Pdu, "requestId">;
  readonly contextName: Buffer;
  /** For a GETBULK: after so many milliseconds, a GETNEXT of the same OIDs is sent as well. */
  readonly getNextAfter?: number | undefined;
}

export interface Response extends Pdu {
  /** Whether it answers the GETNEXT that was sent beside a GETBULK. */
  readonly isFallback?: boolean;
}

interface Sent extends Transmission {
  /** For a discovery probe: the peer for which the request had been encoded. */
  readonly probed?: object | undefined;
}

export class Exchange implements Waiter {
  readonly response: Promise<Response>;
  #resolve!: (response: Response) => void;
  #reject!: (error: unknown) => void;
  readonly #sent = new Map<number, Sent>();
  #pdu: Pdu | undefined;
  #timers: NodeJS.Timeout[] = [];
  #timeouts = 0;
  #reports = 0;
  #isOver = false;
  /** Where the last transmission went. */
  #host: string | undefined;
  #connection: object | undefined;
  /** Why the last reply could not be used. A good one may still come, so the wait goes on. */
  #unreadable: string | undefined;

  constructor(
    private readonly route: Route,
    private readonly request: Request,
  ) {
    this.response = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
  }

  /** Resolves when the exchange is over, however it ends. */
  run(): Promise<unknown> {
    if (!this.#isOver) this.#attempt();
    return this.response.catch(ignore);
  }

  readonly fail = (error: unknown): void => {
    this.#end();
    this.#reject(error);
  };

  onReply(reader: BerReader, id: number): void {
    const { processor, address } = this.route;
    const sent = this.#sent.get(id)!;
    const reply = processor.decode(reader, sent);
    // If a probe found the same engine, that is only slow, so the request is not sent again.
    if (!reply || (sent.probed && sent.probed === processor.peer)) return;
    if ("response" in reply) {
      this.#end();
      const isFallback = sent.pdu.type !== this.request.pdu.type;
      this.#resolve(isFallback ? { ...reply.response, isFallback } : reply.response);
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
    const { timeout, processor, channel } = this.route;
    const { pdu, getNextAfter } = this.request;
    const { peer } = processor;
    this.#timers = [setTimeout(() => this.#onTimeout(), timeout)];
    // A peer that restarted with another engine ID may ignore messages for the old one.
    if (peer) this.#sendAfter(timeout / 2, this.#pdu ?? pdu, peer);
    if (getNextAfter !== undefined) {
      this.#sendAfter(getNextAfter, { ...pdu, type: PduType.GetNext, errorIndex: 0 });
    }
    // A connection loses nothing, and a second copy of a SET would be carried out again.
    if (this.#connection && this.#connection === channel.connection) return;
    try {
      const sent = this.#register(this.#pdu ?? pdu);
      this.#pdu = sent.pdu;
      channel.send(processor.encode(sent)).then((host) => (this.#host = host), this.fail);
      this.#connection = channel.connection;
    } catch (error) {
      this.fail(error);
    }
  }

  #sendAfter(delay: number, pdu: Request["pdu"], probed?: object): void {
    const { processor, channel } = this.route;
    const send = (): void => {
      const sent = this.#register(pdu, probed);
      channel.send(probed ? processor.probe!(sent) : processor.encode(sent)).catch(ignore);
    };
    this.#timers.push(setTimeout(send, delay));
  }

  /** A PDU keeps its request-id. In SNMPv3 each message has a new msgID (RFC 3412 section 6.2). */
  #register(given: Request["pdu"] & Partial<Pdu>, probed?: object): Sent {
    const isV3 = this.route.processor.probe !== undefined;
    const id = (isV3 ? undefined : given.requestId) ?? reserveId(this);
    const { type, requestId = id, errorStatus, errorIndex, varbinds } = given;
    const pdu = { type, requestId, errorStatus, errorIndex, varbinds };
    const sent = { id, pdu, contextName: this.request.contextName, probed };
    this.#sent.set(id, sent);
    return sent;
  }

  #onTimeout(): void {
    this.route.channel.markUnresponsive(this.#host);
    if (++this.#timeouts <= this.route.retries) return this.#attempt();
    // If the program was busy for the whole time, the reply may be waiting to be read.
    const reports = this.#reports;
    setImmediate(() => this.#isOver || this.#reports > reports || this.#giveUp());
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

  #end(): void {
    this.#isOver = true;
    this.#stopWaiting();
  }

  #stopWaiting(): void {
    for (const timer of this.#timers) clearTimeout(timer);
    for (const id of this.#sent.keys()) releaseId(id);
    this.#sent.clear();
    this.#connection = undefined;
  }
}
