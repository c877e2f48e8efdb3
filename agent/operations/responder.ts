// The command responder (RFC 3413 section 3.2): runs the operation that a PDU asks for.
import { formatOid } from "../ber/oid.js";
import type { Engine } from "../engine/engine.js";
import type { Peer } from "../base/address.js";
import type { AnsweredRequest } from "../base/events.js";
import type { Pending } from "../base/pending.js";
import { Version } from "../message/community-message.js";
import { isRequestType, type Pdu, PDU_OVERHEAD, PduType } from "../message/pdu.js";
import { Failure, type Outcome, responseTo, TOO_BIG } from "../message/response.js";
import { STATUSES } from "../message/status.js";
import type { AcceptedMessage, Application } from "../security/message-model.js";
import { rememberSender } from "../security/credentials.js";
import type { Link } from "../transport/link.js";
import { Overload, Request } from "../tree/request.js";
import { getBulk } from "./get-bulk.js";
import { answerEach, lookUp, lookUpNext } from "./get.js";
import { RecentRequests } from "./recent-requests.js";
import type { Scope } from "./scope.js";
import { performSet } from "./set.js";

interface Exchange {
  readonly accepted: AcceptedMessage;
  readonly operation: AnsweredRequest["operation"];
  readonly peer: Peer;
  readonly link: Link;
  /** The largest response that both the sender and the link take. */
  readonly maxSize: number;
  /** Set only if somebody listens for `request`. */
  readonly startedAt: number | undefined;
}

interface Waiting {
  count: number;
  onEmpty?: () => void;
}

/** Sends the responses. */
interface ResponseSender {
  readonly tap:
    { answered(accepted: AcceptedMessage, response: Pdu, peer: Peer): void } | undefined;
  send(message: Buffer, peer: Peer, link: Link): void;
}

export class Responder implements Application<Link> {
  /** The requests that wait for their outcome, and began after the last call of `drain`. */
  #waiting: Waiting = { count: 0 };
  #drained: Promise<void> | undefined;
  readonly #recentSets = new RecentRequests();

  constructor(
    private readonly engine: Engine,
    private readonly sender: ResponseSender,
  ) {}

  takes(pduType: number): boolean {
    return isRequestType(pduType);
  }

  processPdu(accepted: AcceptedMessage, peer: Peer, link: Link): void {
    const { engine } = this;
    const { pdu, principal, context } = accepted;
    const operation = this.#count(pdu);
    const tree = engine.contexts.get(context);
    if (!tree) {
      engine.counters.snmpUnknownContexts++;
      return engine.refuse("unknown-context", peer, principal.user);
    }

    const maxSize = Math.min(accepted.maxSize, link.maxSize);
    const startedAt = engine.events.has("request") ? performance.now() : undefined;
    const exchange = { accepted, operation, peer, link, maxSize, startedAt };
    const { securityName } = principal;
    const scope = {
      tree,
      view: operation === "set" ? principal.write : principal.read,
      request: new Request(engine, securityName, peer.address, context, pdu.varbinds.length),
      hidesCounter64: accepted.version === Version.V1,
    };
    try {
      const outcome = this.#operate(exchange, scope);
      if (outcome instanceof Promise) void this.#replyLater(exchange, outcome);
      else this.#reply(exchange, outcome);
    } catch (error) {
      this.#drop(exchange, error);
    }
  }

  /** Resolves when the requests that wait now are answered. Later ones do not delay it. */
  async drain(): Promise<void> {
    const [waiting, earlier] = [this.#waiting, this.#drained];
    if (waiting.count > 0) {
      this.#waiting = { count: 0 };
      this.#drained = new Promise<void>((resolve) => (waiting.onEmpty = resolve)).then(
        () => earlier,
      );
    }
    await this.#drained;
  }

  /** Counts a request, and names its operation. */
  #count({ type }: Pdu): Exchange["operation"] {
    const { counters } = this.engine;
    switch (type) {
      case PduType.Get:
        counters.snmpInGetRequests++;
        return "get";
      case PduType.GetNext:
        counters.snmpInGetNexts++;
        return "getnext";
      case PduType.GetBulk:
        counters.getBulkRequests++;
        return "getbulk";
      default:
        counters.snmpInSetRequests++;
        return "set";
    }
  }

  #operate(exchange: Exchange, scope: Scope): Pending<Outcome> {
    const { accepted, link, maxSize } = exchange;
    const { varbinds, errorStatus, errorIndex } = accepted.pdu;
    switch (exchange.operation) {
      case "get":
        return answerEach(scope, varbinds, lookUp, maxSize);
      case "getnext":
        return answerEach(scope, varbinds, lookUpNext, maxSize);
      case "getbulk": {
        const frame = link.isStream ? maxSize : Math.min(maxSize, this.engine.limits.maxBulkSize);
        const overhead = accepted.overhead + PDU_OVERHEAD;
        return getBulk(scope, varbinds, {
          nonRepeaters: errorStatus,
          maxRepetitions: errorIndex,
          room: frame - overhead,
          roomForOne: maxSize - overhead,
        });
      }
      case "set":
        return this.#set(exchange, scope);
    }
  }

  #set({ accepted, peer, maxSize }: Exchange, scope: Scope): Pending<Outcome> {
    const { engine } = this;
    const { pdu, principal } = accepted;
    // RFC 3416 section 4.2.5: nothing is done unless the longest answer would fit.
    const longest = responseTo(pdu, new Failure("genErr", pdu.varbinds.length), false);
    if (accepted.encode(longest).length > maxSize) return TOO_BIG;

    // Answered without queueing, so that read-only managers cannot fill the SET queue.
    if (pdu.varbinds.length === 0) return pdu.varbinds;
    if (!pdu.varbinds.every(({ oid }) => scope.view.includes(oid))) {
      if (accepted.version !== Version.V3) engine.counters.snmpInBadCommunityUses++;
      engine.refuse("no-access", peer, principal.user);
      if (!scope.view.includes(pdu.varbinds[0]!.oid)) return new Failure("noAccess", 1);
    }

    rememberSender(scope.request, accepted, peer);
    const done = performSet(engine, scope, pdu.varbinds, (perform) =>
      this.#recentSets.once(accepted, peer, perform),
    );
    return done.then((failure) => failure ?? pdu.varbinds);
  }

  async #replyLater(exchange: Exchange, outcome: Promise<Outcome>): Promise<void> {
    const waiting = this.#waiting;
    waiting.count++;
    try {
      this.#reply(exchange, await outcome);
    } catch (error) {
      this.#drop(exchange, error);
    } finally {
      if (--waiting.count === 0) waiting.onEmpty?.();
    }
  }

  #reply(exchange: Exchange, outcome: Outcome): void {
    const { accepted, operation, peer, link } = exchange;
    const { counters } = this.engine;
    const response = responseTo(accepted.pdu, outcome, accepted.version === Version.V1);
    const message = accepted.encode(response);
    if (message.length > exchange.maxSize) {
      if (outcome === TOO_BIG) counters.snmpSilentDrops++;
      else this.#reply(exchange, TOO_BIG);
      return;
    }

    counters.snmpOutGetResponses++;
    const status = STATUSES[response.errorStatus]!;
    if (status === "noError") {
      if (operation === "set") counters.snmpInTotalSetVars += response.varbinds.length;
      else counters.snmpInTotalReqVars += response.varbinds.length;
    } else if (status === "tooBig") counters.snmpOutTooBigs++;
    else if (status === "noSuchName") counters.snmpOutNoSuchNames++;
    else if (status === "badValue") counters.snmpOutBadValues++;
    else if (status === "genErr") counters.snmpOutGenErrs++;
    this.sender.tap?.answered(accepted, response, peer);
    this.sender.send(message, peer, link);

    if (exchange.startedAt === undefined) return;
    this.engine.events.emit("request", {
      operation,
      address: peer.address,
      context: accepted.context,
      oids: accepted.pdu.varbinds.map(({ oid }) => formatOid(oid)),
      status,
      milliseconds: performance.now() - exchange.startedAt,
    });
  }

  #drop({ peer, accepted }: Exchange, error: unknown): void {
    if (error instanceof Overload) this.engine.shed(peer, accepted.principal.user);
    else this.engine.reportBug(error);
  }
}
