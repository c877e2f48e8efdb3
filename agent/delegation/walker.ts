// Walks a tree of which parts are answered elsewhere (RFC 2741 sections 7.2.1.2 and 7.2.5.3).
import { earlier, isEncodable, joinOids, MAX_ARC, type Oid, startsWith } from "../ber/oid.js";
import { Tag } from "../ber/tag.js";
import { END_OF_MIB_VIEW, isException } from "../ber/value.js";
import { within } from "../base/deadline.js";
import type { Pending } from "../base/pending.js";
import type { Varbind } from "../message/pdu.js";
import { SnmpError } from "../message/status.js";
import type { Scope } from "../operations/scope.js";
import { Walker } from "../operations/walker.js";
import { BulkTruncated, type SearchRange, type Walk } from "../tree/walk.js";
import type { Registration } from "./registration.js";
import { type Delegate, Unreachable, unreachable } from "./delegate.js";
import { RequestBatch } from "./request-batch.js";
import { ReadAhead } from "./read-ahead.js";
import { firstOidPast, isBefore, type Region } from "./region.js";

/**
 * Milliseconds that a GETBULK waits for repetitions after its first. They may lie past what the
 * manager wants, and a slow delegate there must not delay the response.
 */
const BULK_WAIT = 100;
/** The limit for one walk and one source, in case it keeps returning only hidden values. */
const MAX_SEARCHES = 2000;
/** The key of a request's deadline for further repetitions. */
const DEADLINE = {};

/** What is searched, and skipped if it fails: one registration of a subagent, or an upstream agent. */
type Source = Registration | Delegate;

const sourceOf = (registration: Registration): Source =>
  registration.writer.kind === "subagent" ? registration : registration.writer;

export class DelegatingWalker implements Walk {
  readonly #ahead = new Map<Source, ReadAhead>();
  readonly #searches = new Map<Source, number>();
  /** The last OID returned, or else the requested one. It is also the name of endOfMibView. */
  #last: Oid;
  /** Where the search goes on; undefined at the end. */
  #from: SearchRange | undefined;
  #region: Region | undefined;
  /** Set while the walk is in a region of the agent's own objects. */
  #own: Walker | undefined;
  /** Set if the last variable came from here, and the view hides nothing of what follows it. */
  #run: ReadAhead | undefined;
  #steps = 0;
  /** How many variables this step has skipped. The more there are, the more it fetches at once. */
  #skipped = 0;

  /** Only a GETBULK gives `repetitions`. */
  constructor(
    private readonly scope: Scope,
    private readonly regionFrom: (oid: Oid) => Region,
    private readonly range: SearchRange,
    private readonly repetitions?: number,
  ) {
    this.#last = range.oid;
    this.#from = range;
  }

  next(): Pending<Varbind> {
    this.#steps++;
    this.#skipped = 0;
    const following = this.#run?.advance(this.#region!.end);
    if (following && this.#isValid(following)) return this.#accept(following);
    this.#run = undefined;
    return this.#search();
  }

  lookAhead(count: number): void {
    this.#own?.lookAhead(count);
  }

  #search(): Pending<Varbind> {
    while (this.#from) {
      const from = this.#from;
      const least = from.includesStart ? from.oid : joinOids(from.oid, [0]);
      if (!isBefore(least, this.range.end)) break;
      if (!this.#region || !isBefore(least, this.#region.end)) this.#enter(from, least);
      const { registration, end } = this.#region!;
      const found = registration
        ? this.#stepDelegated(registration, from, least, end)
        : this.#stepLocal();
      if (found instanceof Promise) return found.then((late) => late ?? this.#search());
      if (found) return found;
    }
    return { oid: this.#last, value: END_OF_MIB_VIEW };
  }

  #enter(from: SearchRange, least: Oid): void {
    const region = this.regionFrom(least);
    const end = earlier(region.end, this.range.end);
    this.#region = { registration: region.registration, end };
    this.#own = region.registration
      ? undefined
      : new Walker(this.scope, from.oid, from.includesStart, end);
  }

  /** A step returns a variable that may be shown, or else moves on and returns nothing. */
  #stepLocal(): Pending<Varbind | undefined> {
    const take = (found: Varbind): Varbind | undefined =>
      found.value.tag === Tag.EndOfMibView ? this.#moveTo(this.#region!.end) : this.#accept(found);
    const found = this.#own!.next();
    return found instanceof Promise ? found.then(take) : take(found);
  }

  #stepDelegated(
    registration: Registration,
    from: SearchRange,
    least: Oid,
    end: Oid | undefined,
  ): Pending<Varbind | undefined> {
    const { view } = this.scope;
    const { isInstance } = registration.options;
    const coverage = view.coverage(registration.oid);
    if (coverage === "none" || (isInstance && least.length > registration.oid.length))
      return this.#moveTo(end);
    const ahead = this.#ahead.get(sourceOf(registration));
    const found = ahead?.first(least, end) ?? "unknown";
    if (found === "unknown") return this.#fetch(registration, from, least);
    if (found === "none") return this.#moveTo(end);

    const { oid } = found;
    if (coverage === "some" && !view.includes(oid)) return this.#skipTo(view.skip(oid));
    if (!this.#isValid(found)) {
      this.#skipped++;
      this.#from = { oid };
      return undefined;
    }
    if (coverage === "all" && !isInstance) this.#run = ahead;
    return this.#accept(found);
  }

  #isValid({ oid, value }: Varbind): boolean {
    if (this.scope.hidesCounter64 && value.tag === Tag.Counter64) return false;
    return !isException(value) && isEncodable(oid);
  }

  async #fetch(registration: Registration, from: SearchRange, least: Oid): Promise<undefined> {
    const { request } = this.scope;
    const delegate = registration.writer;
    const wanted = Math.max((this.repetitions ?? 1) - this.#steps + 1, this.#skipped, 1);
    const end = delegate.kind === "subagent" ? this.#region!.end : undefined;
    const source = sourceOf(registration);
    const isOptional = this.#steps > 1;
    try {
      const searches = (this.#searches.get(source) ?? 0) + 1;
      this.#searches.set(source, searches);
      if (searches > MAX_SEARCHES) {
        throw unreachable(delegate, request, "its answers to one request do not come to an end");
      }
      const search = (): Promise<Varbind[]> =>
        RequestBatch.of(delegate, request).search(
          { oid: from.oid, includesStart: from.includesStart, end },
          wanted,
          registration.options.timeout,
        );
      const answer = await (isOptional ? this.#withinBulkWait(search) : search());
      const ahead = ReadAhead.of(answer, least, end);
      if (!ahead) throw unreachable(delegate, request, "the OIDs of its answers do not increase");
      this.#ahead.set(source, ahead);
    } catch (error) {
      if (error instanceof Unreachable && this.#maySkip(registration))
        this.#ahead.set(source, ReadAhead.nothing());
      else throw isOptional || this.#isTooBigForBulk(error) ? new BulkTruncated() : error;
    }
    return undefined;
  }

  /** A walk that is inside a proxy's subtree must fail with it, or it would look complete. */
  #maySkip({ oid, writer }: Registration): boolean {
    if (writer.kind === "subagent" || !startsWith(this.#last, oid)) return true;
    // An AgentX master that arrives from outside asks for the subtree's own OID, inclusively.
    return this.range.includesStart === true && this.#last.length === oid.length;
  }

  #withinBulkWait<Result>(work: () => Promise<Result>): Promise<Result> {
    const { request } = this.scope;
    const now = performance.now();
    const deadline = request.cached(DEADLINE) ?? request.cache(DEADLINE, now + BULK_WAIT);
    const left = (deadline as number) - now;
    if (left <= 0) throw new BulkTruncated();
    return within(left, work(), () => new BulkTruncated());
  }

  /** RFC 3584 section 4.3.1: a GETBULK is never answered with tooBig. */
  #isTooBigForBulk(error: unknown): boolean {
    return (
      this.repetitions !== undefined && error instanceof SnmpError && error.status === "tooBig"
    );
  }

  #accept(found: Varbind): Varbind {
    this.#last = found.oid;
    this.#from = { oid: found.oid };
    return found;
  }

  #moveTo(oid: Oid | undefined): Varbind | undefined {
    this.#from = oid && { oid, includesStart: true };
    return undefined;
  }

  /** Skips to where the view resumes, but not past this region: the next may have another owner. */
  #skipTo(place: Oid | undefined): Varbind | undefined {
    const { end } = this.#region!;
    if (!place || !isBefore(place, end)) return this.#moveTo(end);
    if (place.at(-1)! > MAX_ARC) return this.#moveTo(firstOidPast(place.slice(0, -1)));
    this.#from = { oid: place };
    return undefined;
  }
}
