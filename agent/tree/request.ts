// Calls the program's handlers for one request, with deadlines, error reporting and a limit on
// waiting.
import { messageOf } from "../../support/errors.js";
import type { Events, Problem } from "../base/events.js";
import type { MaybePromise, Pending } from "../base/pending.js";
import type { Requester } from "../base/requester.js";
import { type ErrorStatus, SnmpError } from "../message/status.js";

/** Ends a request without an answer, because too many are waiting. */
export class Overload extends Error {
  override readonly name = "Overload";
}

/** What all the requests of one agent share. */
export interface RequestHost {
  readonly events: Events;
  readonly limits: { readonly handlerTimeout: number; readonly maxWaitingRequests: number };
  /** How many requests wait on each object. The limit is per object, so a hung one starves no other. */
  readonly waiting: Map<string, number>;
}

export type Handler<Result> = (requester: Requester) => MaybePromise<Result>;

export interface CallOptions {
  /** The status for a handler that throws or is late. The default is genErr. */
  readonly failure?: ErrorStatus;
  /** Runs if the handler succeeds after its deadline. */
  readonly onLate?: () => void;
}

/** A request counts against the waiting limit once for every so many varbinds. */
const VARBINDS_PER_SHARE = 32;

export class Request implements Requester {
  readonly #host: RequestHost;
  readonly #varbinds: number;
  #abort: AbortController | undefined;
  #isTimed: boolean | undefined;
  #cache: Map<object, unknown> | undefined;
  /** Set once a GETBULK that waits reads the next scalars early. */
  readsAhead = false;

  constructor(
    host: RequestHost,
    readonly securityName: string,
    readonly address: string,
    readonly context: string,
    varbinds = 1,
  ) {
    this.#host = host;
    this.#varbinds = varbinds;
  }

  /** Made on demand, because an AbortController is costly. */
  get signal(): AbortSignal {
    return (this.#abort ??= new AbortController()).signal;
  }

  get events(): Events {
    return this.#host.events;
  }

  get timeout(): number {
    return this.#host.limits.handlerTimeout;
  }

  /** The same requester, with a new signal and an empty cache. */
  renewed(): Request {
    const { securityName, address, context } = this;
    return new Request(this.#host, securityName, address, context, this.#varbinds);
  }

  /** What `owner` cached earlier in this request. */
  cached(owner: object): unknown {
    return this.#cache?.get(owner);
  }

  cache<T>(owner: object, value: T): T {
    (this.#cache ??= new Map()).set(owner, value);
    return value;
  }

  /** Runs the program's code. However that fails, this throws or rejects with an SnmpError. */
  call<Result>(object: string, handler: Handler<Result>, options?: CallOptions): Pending<Result> {
    this.#checkRoom(object);
    this.#isTimed ??= this.#host.events.has("handler");
    const startedAt = this.#isTimed ? performance.now() : undefined;
    let result: MaybePromise<Result>;
    try {
      result = handler(this);
      if (isThenable(result)) return this.#await(object, result, startedAt, options);
    } catch (cause) {
      this.#timed(object, startedAt, true);
      throw this.reportFailure("handler", object, cause, options?.failure);
    }
    this.#timed(object, startedAt, false);
    return result;
  }

  /** Joins work that another request began. */
  join<Result>(object: string, work: Promise<Result>): Promise<Result> {
    this.#checkRoom(object);
    return this.#counted(object, work);
  }

  /** Reports a failure as a problem, and returns the error to answer with. */
  reportFailure(
    kind: Problem["kind"],
    object: string,
    cause: unknown,
    status: ErrorStatus = "genErr",
  ): SnmpError {
    if (cause instanceof SnmpError) return cause;
    const message = `${object}: ${messageOf(cause)}`;
    this.report({ kind, object, message, cause });
    return new SnmpError(status, message);
  }

  report(problem: Problem): void {
    this.#host.events.emit("problem", problem);
  }

  #await<Result>(
    object: string,
    result: PromiseLike<Result>,
    startedAt: number | undefined,
    { failure, onLate }: CallOptions = {},
  ): Promise<Result> {
    const settled = Promise.resolve(result);
    const bounded = new Promise<Result>((resolve, reject) => {
      let isOver = false;
      const end = (failed: boolean): boolean => {
        if (isOver) return false;
        clearTimeout(timer);
        this.#timed(object, startedAt, failed);
        return (isOver = true);
      };
      const timer = setTimeout(() => {
        end(true);
        const late = new Error(`the handler gave no answer within ${this.timeout} ms`);
        reject(this.reportFailure("deadline", object, late, failure));
        (this.#abort ??= new AbortController()).abort(late);
      }, this.timeout);
      settled.then(
        (value) => (end(false) ? resolve(value) : onLate?.()),
        (cause: unknown) =>
          end(true) && reject(this.reportFailure("handler", object, cause, failure)),
      );
    });
    return this.#counted(object, bounded);
  }

  #checkRoom(object: string): void {
    const { waiting, limits } = this.#host;
    if (waiting.size > 0 && (waiting.get(object) ?? 0) >= limits.maxWaitingRequests) {
      throw new Overload();
    }
  }

  #counted<Result>(object: string, work: Promise<Result>): Promise<Result> {
    const { waiting } = this.#host;
    const share = Math.ceil(this.#varbinds / VARBINDS_PER_SHARE);
    waiting.set(object, (waiting.get(object) ?? 0) + share);
    const release = (): void => {
      const left = waiting.get(object)! - share;
      if (left > 0) waiting.set(object, left);
      else waiting.delete(object);
    };
    work.then(release, release);
    return work;
  }

  #timed(object: string, startedAt: number | undefined, failed: boolean): void {
    if (startedAt === undefined) return;
    const milliseconds = performance.now() - startedAt;
    this.#host.events.emit("handler", { object, milliseconds, failed });
  }
}

function isThenable<T>(value: MaybePromise<T>): value is PromiseLike<T> {
  return (
    typeof value === "object" &&
    value !== null &&
    "then" in value &&
    typeof value.then === "function"
  );
}
