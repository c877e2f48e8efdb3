// A manager's side of requests and informs to one peer (RFC 3413 sections 3.1 and 3.3).
import { setImmediate } from "node:timers";
import type { Oid } from "../ber/oid.js";
import { NULL } from "../ber/value.js";
import type { Credentials } from "../config/protocols.js";
import { Version } from "../message/community-message.js";
import { PduType, type Varbind } from "../message/pdu.js";
import { failOnAbort, stopListening } from "./abort-listeners.js";
import { deliverReply } from "./awaited-replies.js";
import { Channel, type ChannelOptions } from "./channel.js";
import { Exchange, type Response, type Route } from "./exchange.js";
import { CommunityProcessor } from "./message-processor.js";
import { closedError } from "./session-error.js";
import { TcpChannel } from "./tcp-channel.js";
import { UsmProcessor } from "./usm-processor.js";

export type SessionOptions = ChannelOptions & {
  /** Milliseconds to wait for the response to each transmission. */
  readonly timeout: number;
  readonly retries: number;
} & (
    | { readonly version: "1" | "2c"; readonly community: string }
    | {
        readonly version: "3";
        readonly user: Credentials;
        readonly context?: string | undefined;
        readonly contextEngineId?: Buffer;
      }
  );

export interface RequestOptions {
  readonly maxRepetitions?: number;
  /** For a GETBULK: after so many milliseconds, a GETNEXT of the same OIDs is sent as well. */
  readonly getNextAfter?: number;
  /** For SNMPv3, in place of the session's. */
  readonly context?: string;
  /** The request rejects with the signal's reason. */
  readonly signal?: AbortSignal | undefined;
}

/** Each request resolves to the response, whatever its error-status, or rejects with a SessionError. */
export class Session {
  readonly #channel: Channel | TcpChannel;
  readonly #route: Route;
  readonly #contextName: Buffer;
  readonly #exchanges = new Set<Exchange>();
  /** Those that have ended in this turn of the event loop. */
  #ended: Exchange[] = [];

  constructor(readonly options: SessionOptions) {
    const { address, timeout, retries } = options;
    this.#channel =
      address.protocol === "udp"
        ? new Channel(options, deliverReply)
        : new TcpChannel(address, deliverReply, (reason) => {
            for (const exchange of this.#exchanges) exchange.onUnreadable(reason);
          });
    const processor =
      options.version === "3"
        ? new UsmProcessor(options.user, options.contextEngineId)
        : new CommunityProcessor(
            options.version === "1" ? Version.V1 : Version.V2c,
            Buffer.from(options.community),
          );
    const onEnd = (exchange: Exchange): void => {
      // Deferred, so that the next request of a walk finds the socket open and the listener in place.
      if (this.#ended.push(exchange) === 1) setImmediate(() => this.#releaseEnded());
    };
    this.#route = { address, timeout, retries, processor, onEnd, channel: this.#channel };
    this.#contextName = Buffer.from((options.version === "3" && options.context) || "");
  }

  get(oids: readonly Oid[], options?: RequestOptions): Promise<Response> {
    return this.request(PduType.Get, oids.map(nullVarbind), options);
  }

  getNext(oids: readonly Oid[], options?: RequestOptions): Promise<Response> {
    return this.request(PduType.GetNext, oids.map(nullVarbind), options);
  }

  getBulk(oids: readonly Oid[], options: RequestOptions): Promise<Response> {
    return this.request(PduType.GetBulk, oids.map(nullVarbind), options);
  }

  request(
    type: number,
    varbinds: readonly Varbind[],
    { maxRepetitions = 0, getNextAfter, context, signal }: RequestOptions = {},
  ): Promise<Response> {
    const request = {
      pdu: { type, errorStatus: 0, errorIndex: maxRepetitions, varbinds },
      contextName: context === undefined ? this.#contextName : Buffer.from(context),
      getNextAfter,
      signal,
    };
    return new Promise((resolve, reject) => {
      const exchange = new Exchange(this.#route, request, { resolve, reject });
      this.#exchanges.add(exchange);
      if (signal) failOnAbort(signal, exchange);
      const turn = this.#channel.hold();
      if (turn instanceof Promise) void turn.then(() => exchange.start());
      else exchange.start();
    });
  }

  /** Rejects the requests that wait. A session that is idle holds no socket, and needs no closing. */
  close(): Promise<void> {
    for (const exchange of this.#exchanges) exchange.fail(closedError());
    return this.#channel.close();
  }

  #releaseEnded(): void {
    const ended = this.#ended;
    this.#ended = [];
    for (const exchange of ended) {
      const { signal } = exchange.request;
      if (signal) stopListening(signal, exchange);
      this.#exchanges.delete(exchange);
      this.#channel.release();
    }
  }
}

function nullVarbind(oid: Oid): Varbind {
  return { oid, value: NULL };
}
