// A manager's side of requests and informs: IDs, retries and timeouts (RFC 3413 sections 3.1, 3.3).
import { randomInt } from "node:crypto";
import type { Oid } from "../ber/oid.js";
import { BerReader } from "../ber/reader.js";
import { NULL } from "../ber/value.js";
import type { Credentials } from "../config/protocols.js";
import { formatAddress } from "../base/address.js";
import { MAX_INTEGER, nextId } from "../base/integers.js";
import { ignore } from "../base/pending.js";
import { Version } from "../message/community-message.js";
import { type Pdu, PduType, type Varbind } from "../message/pdu.js";
import { NO_BYTES, unlessMalformed } from "../message/v3-message.js";
import { Channel, type ChannelOptions, closedError } from "./channel.js";
import { CommunityProcessor, type MessageProcessor, type Reply } from "./message-processor.js";
import { SessionError } from "./session-error.js";
import { UsmProcessor } from "./usm-processor.js";

/** Discovery takes two reports, and as many again if the peer restarts in between. */
const MAX_REPORTS_FOLLOWED = 4;

export type SessionOptions = ChannelOptions & {
  /** Milliseconds to wait for the response to each transmission. */
  readonly timeout: number;
  readonly retries: number;
} & (
    | { readonly version: "1" | "2c"; readonly community: string }
    | {
        readonly version: "3";
        readonly user: Credentials;
        readonly context?: string;
        readonly contextEngineId?: Buffer;
      }
  );

/** A PDU that awaits a reply to any of its transmissions. */
interface PendingRequest {
  readonly requestId: number;
  readonly contextName: Buffer;
  readonly ids: number[];
  /** By the ID of each discovery probe: the peer for which the PDU had been encoded. */
  probed?: Map<number, object>;
  resolve: (reply: Reply) => void;
  reject: (error: Error) => void;
}

/** Each request resolves to the response, whatever its error-status, or rejects with a SessionError. */
export class Session {
  readonly #channel: Channel;
  readonly #processor: MessageProcessor;
  readonly #pending = new Map<number, PendingRequest>();
  #lastRequestId = randomInt(MAX_INTEGER);

  constructor(private readonly options: SessionOptions) {
    this.#channel = new Channel(options, (message) => this.#receive(message));
    this.#processor =
      options.version === "3"
        ? new UsmProcessor(options.user, options.contextEngineId)
        : new CommunityProcessor(
            options.version === "1" ? Version.V1 : Version.V2c,
            Buffer.from(options.community),
          );
  }

  get(oids: readonly Oid[]): Promise<Pdu> {
    return this.request(PduType.Get, oids.map(nullVarbind));
  }

  getNext(oids: readonly Oid[]): Promise<Pdu> {
    return this.request(PduType.GetNext, oids.map(nullVarbind));
  }

  getBulk(oids: readonly Oid[], maxRepetitions: number): Promise<Pdu> {
    return this.request(PduType.GetBulk, oids.map(nullVarbind), maxRepetitions);
  }

  /** `context` is for SNMPv3, and by default the session's. */
  request(
    type: number,
    varbinds: readonly Varbind[],
    maxRepetitions = 0,
    context = this.options.version === "3" ? this.options.context : undefined,
  ): Promise<Pdu> {
    const requestId = (this.#lastRequestId = nextId(this.#lastRequestId));
    const pdu = { type, requestId, errorStatus: 0, errorIndex: maxRepetitions, varbinds };
    const contextName = context ? Buffer.from(context) : NO_BYTES;
    const pending: PendingRequest = {
      requestId,
      contextName,
      ids: [],
      resolve: ignore,
      reject: ignore,
    };
    return this.#channel
      .hold(() => this.#exchange(pdu, pending))
      .finally(() => this.#stopWaiting(pending));
  }

  /** Rejects the requests that wait. A session that is idle holds no socket, and needs no closing. */
  close(): Promise<void> {
    for (const pending of this.#pending.values()) pending.reject(closedError());
    return this.#channel.close();
  }

  async #exchange(pdu: Pdu, pending: PendingRequest): Promise<Pdu> {
    const { address, retries, timeout } = this.options;
    for (let timeouts = 0, reports = 0; timeouts <= retries;) {
      const reply = await this.#attempt(pdu, pending);
      if (!reply) timeouts++;
      else if ("response" in reply) return reply.response;
      else if (!reply.mayResend || ++reports > MAX_REPORTS_FOLLOWED) {
        throw new SessionError("refused", `${formatAddress(address)} refused: ${reply.refusal}`);
      } else this.#stopWaiting(pending); // The earlier transmissions can only bring the same report.
    }
    const tries = retries === 0 ? "" : `, ${retries + 1} times`;
    const message = `no answer from ${formatAddress(address)} within ${timeout} ms${tries}`;
    throw new SessionError("timeout", message);
  }

  /** Resolves to nothing if the time runs out. */
  async #attempt(pdu: Pdu, pending: PendingRequest): Promise<Reply | undefined> {
    const { timeout } = this.options;
    const { peer } = this.#processor;
    let host: string | undefined;
    let timers: (NodeJS.Timeout | undefined)[] = [];
    const reply = await new Promise<Reply | undefined>((resolve, reject) => {
      pending.resolve = resolve;
      pending.reject = reject;
      this.#send(this.#processor.encode(pdu, pending.contextName), pending).then(
        (sentTo) => (host = sentTo),
        reject,
      );
      timers = [
        setTimeout(resolve, timeout, undefined),
        peer && setTimeout(() => this.#probe(pdu, pending, peer), timeout / 2),
      ];
    }).finally(() => timers.forEach(clearTimeout));
    if (!reply && host !== undefined) this.#channel.markUnresponsive(host);
    return reply;
  }

  /** A peer that restarted with another engine ID may ignore messages for the old one. */
  #probe(pdu: Pdu, pending: PendingRequest, peer: object): void {
    const probe = this.#processor.probe!(pdu);
    (pending.probed ??= new Map()).set(probe.id, peer);
    this.#send(probe, pending).catch(ignore);
  }

  #send(
    { id, message }: { id: number; message: Buffer },
    pending: PendingRequest,
  ): Promise<string> {
    pending.ids.push(id);
    this.#pending.set(id, pending);
    return this.#channel.send(message);
  }

  #stopWaiting({ ids }: PendingRequest): void {
    for (const id of ids.splice(0)) this.#pending.delete(id);
  }

  #receive(message: Buffer): void {
    const open = (reader: BerReader): Reply | undefined =>
      this.#processor.decode(reader, (id) => this.#pending.has(id));
    const reply = unlessMalformed(open, new BerReader(message));
    const pending = reply && this.#pending.get(reply.id);
    if (!pending || ("response" in reply && !isResponseTo(pending, reply))) return;
    const probed = pending.probed?.get(reply.id);
    // If the probe found the same engine, that is only slow, so the request is not sent again.
    if (!probed || probed !== this.#processor.peer) pending.resolve(reply);
  }
}

function isResponseTo(
  pending: PendingRequest,
  { response, contextName }: Extract<Reply, { response: Pdu }>,
): boolean {
  return (
    response.requestId === pending.requestId && (contextName?.equals(pending.contextName) ?? true)
  );
}

function nullVarbind(oid: Oid): Varbind {
  return { oid, value: NULL };
}
