// An agent that is asked by SNMP, in its own version (RFC 3584 section 4.3).
import { compareOids, hashOid, type Oid } from "../ber/oid.js";
import { Tag } from "../ber/tag.js";
import { NULL } from "../ber/value.js";
import type { ProxyConfig } from "../config/proxies.js";
import { checkSendable, withRequestPosition } from "../delegation/registration.js";
import { type Delegate, failureOf, type Query, Unreachable } from "../delegation/delegate.js";
import type { Engine } from "../engine/engine.js";
import { formatAddress, parseAddress } from "../base/address.js";
import { within } from "../base/deadline.js";
import { InFlight } from "../base/in-flight.js";
import { BulkReader } from "../manager/bulk-reader.js";
import { SessionError } from "../manager/session-error.js";
import { Session } from "../manager/session.js";
import { digestOf, PduType, type Varbind } from "../message/pdu.js";
import { Failure, type Outcome } from "../message/response.js";
import { SnmpError } from "../message/status.js";
import type { Change, Write } from "../tree/subtree.js";

const TYPES = { get: PduType.Get, getnext: PduType.GetNext, getbulk: PduType.GetBulk };
/** Milliseconds that a walk waits for an agent that did not answer its last request. */
const UNRESPONSIVE_WAIT = 200;
/** The limit on identical SETs in flight, which ends a loop of proxies. */
const MAX_EQUAL_SETS = 8;

/** Milliseconds that the socket stays open for the next request. */
const SOCKET_LINGER = 1000;

interface SharedRead {
  readonly query: Query;
  readonly outcome: Promise<Outcome>;
}

export class UpstreamAgent implements Delegate {
  readonly name: string;
  readonly kind = "upstream";
  readonly supportsBulk: boolean;
  readonly #isV1: boolean;
  readonly #session: Session;
  readonly #bulk: BulkReader;
  /**
   * Reads in flight, by a hash of their contents. Identical reads share one request, so a manager's
   * retry costs the upstream agent nothing, and a loop of proxies ends here.
   */
  #reads = new InFlight<number, SharedRead>();
  /** The number of SETs in flight, by a digest of their varbinds. */
  readonly #sets = new Map<string, number>();
  #waiting = 0;
  /** Why the last request got no answer. */
  #failure: SessionError | undefined;

  constructor(
    private readonly engine: Engine,
    settings: Omit<ProxyConfig, "subtree" | "context" | "hideOwn">,
  ) {
    const { version, community = "", user, farContext, timeout, retries } = settings;
    const address = parseAddress(settings.address)!;
    this.name = `the proxy to ${formatAddress(address)}`;
    this.#isV1 = version === "1";
    this.supportsBulk = !this.#isV1;
    const common = { address, timeout, retries, linger: SOCKET_LINGER };
    this.#session = new Session(
      user
        ? { ...common, version: "3", user, context: farContext }
        : { ...common, version: this.#isV1 ? "1" : "2c", community },
    );
    this.#bulk = new BulkReader(this.#session);
  }

  async read(query: Query): Promise<Outcome> {
    const read = this.#shared(query);
    const outcome = await (query.isForWalk && this.#failure ? this.#withShortWait(read) : read);
    if (outcome instanceof Failure && outcome.status === "authorizationError") {
      this.#report("it does not let this user or community read (authorizationError)");
      throw new Unreachable(this.name);
    }
    return outcome;
  }

  /** Any response, even an error, shows that the agent is reachable. */
  probe(oid: Oid): Promise<unknown> {
    return this.#send(PduType.Get, [{ oid, value: NULL }], 0);
  }

  check({ value }: Write): void {
    checkSendable(value);
    if (this.#isV1 && value.tag === Tag.Counter64) throw new SnmpError("wrongType");
  }

  /** SNMP can neither test a SET nor undo it. */
  prepare(writes: readonly Write[]): Promise<readonly Change[]> {
    const live = {
      isFinal: true,
      commit: () => this.#set(writes),
      undo: () => Promise.reject(new Error("the upstream agent has carried out its part")),
    };
    return Promise.resolve([{ object: this.name, position: writes[0]!.position, live }]);
  }

  close(): Promise<void> {
    return this.#session.close();
  }

  #shared(query: Query): Promise<Outcome> {
    const { kind, ranges } = query;
    const reads = this.#reads;
    const key = ranges.reduce(
      (hash, { oid }) => hashOid(oid, hash),
      TYPES[kind] + repetitionsOf(query),
    );
    const known = reads.get(key);
    if (known && isSameRead(known.query, query)) return known.outcome;
    const varbinds = ranges.map(({ oid }) => ({ oid, value: NULL }));
    const outcome = this.#send(TYPES[kind], varbinds, repetitionsOf(query));
    if (!known) {
      const forget = (): unknown => reads.take(key);
      reads.set(key, { query, outcome });
      outcome.then(forget, forget);
    }
    return outcome;
  }

  async #set(writes: readonly Write[]): Promise<Failure | undefined> {
    const key = digestOf(writes);
    const equals = this.#sets.get(key) ?? 0;
    if (equals >= MAX_EQUAL_SETS) throw new SnmpError("resourceUnavailable");
    this.#sets.set(key, equals + 1);
    try {
      const outcome = await this.#send(PduType.Set, writes, 0);
      return outcome instanceof Failure ? withRequestPosition(writes, outcome) : undefined;
    } finally {
      const left = this.#sets.get(key)! - 1;
      if (left > 0) this.#sets.set(key, left);
      else this.#sets.delete(key);
      // A read after this SET must not share a request that was sent before it.
      this.#reads = new InFlight();
    }
  }

  async #send(type: number, varbinds: readonly Varbind[], repetitions: number): Promise<Outcome> {
    if (this.#waiting >= this.engine.limits.maxWaitingRequests) throw new Unreachable(this.name);
    this.#waiting++;
    try {
      const response = await (type === PduType.GetBulk
        ? this.#bulk.readOnce(
            varbinds.map(({ oid }) => oid),
            repetitions,
          )
        : this.#session.request(type, varbinds));
      this.#failure = undefined;
      return failureOf(response.errorStatus, response.errorIndex) ?? response.varbinds;
    } catch (error) {
      if (!(error instanceof SessionError)) throw error;
      const isNewError = error.kind !== "closed" && error.message !== this.#failure?.message;
      this.#failure = error;
      if (isNewError) this.#report(error.message);
      throw new Unreachable(error.message);
    } finally {
      this.#waiting--;
    }
  }

  /** The request stays in flight, so a late response still shows that the agent is back. */
  #withShortWait(read: Promise<Outcome>): Promise<Outcome> {
    return within(UNRESPONSIVE_WAIT, read, () => new Unreachable(this.name));
  }

  #report(message: string): void {
    this.engine.events.emit("problem", { kind: "transport", message: `${this.name}: ${message}` });
  }
}

const repetitionsOf = ({ kind, repetitions }: Query): number =>
  kind === "getbulk" ? repetitions : 0;

const isSameRead = (a: Query, b: Query): boolean =>
  a.kind === b.kind &&
  repetitionsOf(a) === repetitionsOf(b) &&
  a.ranges.length === b.ranges.length &&
  a.ranges.every(({ oid }, at) => compareOids(oid, b.ranges[at]!.oid) === 0);
