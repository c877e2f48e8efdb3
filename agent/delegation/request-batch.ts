// The reads of one request from one delegate. Varbinds that are ready together share a PDU.
import { setImmediate } from "node:timers/promises";
import { compareOids, type Oid } from "../ber/oid.js";
import { Tag } from "../ber/tag.js";
import { END_OF_MIB_VIEW, isException, NO_SUCH_OBJECT, type Value } from "../ber/value.js";
import type { Varbind } from "../message/pdu.js";
import { Failure } from "../message/response.js";
import { SnmpError } from "../message/status.js";
import type { Request } from "../tree/request.js";
import type { SearchRange } from "../tree/walk.js";
import { type Delegate, type Query, Unreachable, unreachable } from "./delegate.js";

/** The most varbinds that one `getbulk` asks for. Few responses have room for more. */
const MAX_BULK_VARBINDS = 512;

type Kind = Query["kind"];

const turns = new WeakMap<Delegate, Promise<unknown>>();

/** A delegate's requests of one turn of the event loop share this, so that they are sent together. */
function nextTurn(delegate: Delegate): Promise<unknown> {
  let turn = turns.get(delegate);
  if (!turn) turns.set(delegate, (turn = setImmediate().then(() => turns.delete(delegate))));
  return turn;
}

const NOW = Promise.resolve();

interface Read extends Pick<Query, "repetitions" | "timeout" | "isForWalk"> {
  readonly range: SearchRange;
}

interface PendingRead extends Read {
  readonly resolve: (found: Varbind[]) => void;
  readonly reject: (error: unknown) => void;
}

export class RequestBatch {
  readonly #unsent: Record<Kind, PendingRead[] | undefined> = {
    get: undefined,
    getnext: undefined,
    getbulk: undefined,
  };
  #hasSent = false;
  #millisecondsSpent = 0;
  /** Set once an upstream agent has failed, so that the request does not wait for it again. */
  #failure: Unreachable | undefined;

  static of(delegate: Delegate, request: Request): RequestBatch {
    const known = request.cached(delegate) as RequestBatch | undefined;
    return known ?? request.cache(delegate, new RequestBatch(delegate, request));
  }

  private constructor(
    private readonly delegate: Delegate,
    private readonly request: Request,
  ) {}

  async get(oid: Oid, timeout: number): Promise<Value> {
    const read = { range: { oid }, repetitions: 1, timeout, isForWalk: false };
    const found = (await this.#ask("get", read))[0]!;
    if (compareOids(found.oid, oid) !== 0) {
      throw unreachable(this.delegate, this.request, "it answered for another variable");
    }
    return found.value.tag === Tag.EndOfMibView ? NO_SUCH_OBJECT : found.value;
  }

  /** The first variables of a range, as the delegate has them: at least one, or endOfMibView. */
  async search(range: SearchRange, repetitions: number, timeout: number): Promise<Varbind[]> {
    const kind = repetitions > 1 && this.delegate.supportsBulk ? "getbulk" : "getnext";
    const read = { range, repetitions, timeout, isForWalk: true };
    if (!range.includesStart || this.delegate.kind === "subagent") return this.#ask(kind, read);

    // GETNEXT cannot include its start, so a GET is sent too. The start is seldom a variable, and
    // agents report that in many ways, so errors are ignored.
    const [atStart, following] = await Promise.all([
      this.#ask("get", read).catch(() => []),
      this.#ask(kind, read),
    ]);
    const isVariable = ({ oid, value }: Varbind): boolean =>
      compareOids(oid, range.oid) === 0 && !isException(value) && value.tag !== Tag.Null;
    return [...atStart.filter(isVariable), ...following];
  }

  #ask(kind: Kind, { range, repetitions, timeout, isForWalk }: Read): Promise<Varbind[]> {
    return new Promise((resolve, reject) => {
      const batch = this.#unsent[kind] ?? this.#open(kind);
      batch.push({ range, repetitions, timeout, isForWalk, resolve, reject });
    });
  }

  /** Throws an Overload if too many requests wait for the delegate. */
  #open(kind: Kind): PendingRead[] {
    const batch: PendingRead[] = [];
    // The next turn lets varbinds that resume by promises join the batch, and sends datagrams in a
    // burst. A subagent's first batch needs neither: it fills in one call, and goes by a stream.
    const skipsTurn = !this.#hasSent && this.delegate.kind === "subagent";
    const sent = (skipsTurn ? NOW : nextTurn(this.delegate)).then(() => {
      this.#hasSent = true;
      if (this.#unsent[kind] === batch) this.#unsent[kind] = undefined;
      return this.#send(kind, batch);
    });
    void this.request.join(this.delegate.name, sent);
    this.#unsent[kind] = batch;
    return batch;
  }

  /** Settles each read, and never rejects. */
  async #send(kind: Kind, batch: readonly PendingRead[]): Promise<void> {
    if (batch.length === 0) return;
    try {
      const startedAt = performance.now();
      const outcome = await this.delegate.read(this.#queryFor(kind, batch), this.request);
      this.#millisecondsSpent += performance.now() - startedAt;
      if (outcome instanceof Failure) {
        await this.#recover(kind, batch, outcome);
        return;
      }
      // A `getbulk` response may be truncated anywhere, and some agents return empty or invalid ones.
      const unanswered = this.#distribute(kind, batch, outcome);
      if (unanswered.length > 0) await this.#send("getnext", unanswered);
    } catch (error) {
      if (error instanceof Unreachable && this.delegate.kind === "upstream") this.#failure = error;
      for (const { reject } of batch) reject(error);
    }
  }

  /** Throws if the request has waited long enough for this delegate. */
  #queryFor(kind: Kind, batch: readonly PendingRead[]): Query {
    const { delegate, request } = this;
    if (this.#failure) throw this.#failure;
    const most = (key: "repetitions" | "timeout"): number =>
      batch.reduce((greatest, read) => Math.max(greatest, read[key]), 1);
    const timeout = most("timeout");
    if (this.#millisecondsSpent > timeout + request.timeout) {
      const error = unreachable(delegate, request, "its answers to one request take too long");
      // As for a timeout: to skip a subagent now would hide its remaining subtrees.
      throw delegate.kind === "subagent" ? new SnmpError("genErr", error.message) : error;
    }
    const repetitions = Math.min(most("repetitions"), Math.ceil(MAX_BULK_VARBINDS / batch.length));
    const ranges = batch.map(({ range }) => range);
    const isForWalk = batch.every((read) => read.isForWalk);
    return { kind, ranges, repetitions, timeout, isForWalk };
  }

  /** Resolves the reads that the varbinds answer, and returns the others. */
  #distribute(
    kind: Kind,
    batch: readonly PendingRead[],
    varbinds: readonly Varbind[],
  ): PendingRead[] {
    if (kind !== "getbulk" && varbinds.length !== batch.length) {
      const counts = `${varbinds.length} values for ${batch.length}`;
      throw unreachable(this.delegate, this.request, `it answered with ${counts} varbinds`);
    }
    return batch.filter(({ range, resolve }, at) => {
      const column: Varbind[] = [];
      for (let place = at; place < varbinds.length; place += batch.length)
        column.push(varbinds[place]!);
      const isAnswered = column.length > 0 && (kind !== "getbulk" || follows(column[0]!, range));
      if (isAnswered) resolve(column);
      return !isAnswered;
    });
  }

  async #recover(kind: Kind, batch: readonly PendingRead[], failure: Failure): Promise<void> {
    const { status, position } = failure;
    // The error may come from a later repetition that the manager never needs.
    if (kind === "getbulk") return this.#send("getnext", batch);
    const failed = batch[position - 1];
    if (batch.length > 1 && (status === "tooBig" || (status === "noSuchName" && !failed))) {
      const half = batch.length >> 1;
      await this.#send(kind, batch.slice(0, half));
      return this.#send(kind, batch.slice(half));
    }
    const at = failed ? position - 1 : 0;
    if (status === "noSuchName") {
      // SNMPv1 reports an exception as noSuchName, with no other values (RFC 3584 section 4.2.2.2).
      const { range, resolve } = batch[at]!;
      resolve([{ oid: range.oid, value: kind === "get" ? NO_SUCH_OBJECT : END_OF_MIB_VIEW }]);
      return this.#send(kind, batch.toSpliced(at, 1));
    }
    // The response carries the first error, so only the varbinds before this one still matter.
    for (const { reject } of batch.slice(at)) reject(new SnmpError(status));
    return this.#send(kind, batch.slice(0, at));
  }
}

function follows({ oid, value }: Varbind, range: SearchRange): boolean {
  const order = compareOids(oid, range.oid);
  return value.tag === Tag.EndOfMibView || order > 0 || (order === 0 && !!range.includesStart);
}
