import { messageOf } from "../../support/errors.js";
import { emitWarning, limitedWarnings } from "../../support/process-warnings.js";
import { RateLimiter } from "../../support/rate-limiter.js";
import { didYouMean } from "../../support/suggest.js";

/** Something went wrong on the agent's side. The agent carries on. */
export interface Problem {
  readonly kind:
    | "handler"
    | "deadline"
    | "value"
    | "duplicate-row"
    | "undo"
    | "state"
    | "transport"
    | "listener"
    | "internal";
  /** The MIB object concerned, if there is one. */
  readonly object?: string;
  /** A whole sentence for a log, which names the object. */
  readonly message: string;
  /** What was thrown, if anything was. */
  readonly cause?: unknown;
}

/** A request was refused. No field ever holds a community, a password or a key. */
export interface Refusal {
  readonly reason:
    | "malformed"
    | "bad-version"
    | "not-a-request"
    | "unknown-community"
    | "wrong-source"
    | "unknown-context"
    | "unknown-security-model"
    | "unknown-engine-id"
    | "unknown-user"
    | "wrong-security-level"
    | "wrong-digest"
    | "not-in-time-window"
    | "decryption-failed"
    | "no-access"
    | "overload";
  readonly address: string;
  readonly port: number;
  /** The name of the v3 user, if it is a configured one. */
  readonly user?: string;
}

/** A request was answered. */
export interface AnsweredRequest {
  readonly operation: "get" | "getnext" | "getbulk" | "set";
  readonly address: string;
  readonly context: string;
  /** The OIDs asked for. */
  readonly oids: readonly string[];
  /** `noError`, or the name of the error. */
  readonly status: string;
  readonly milliseconds: number;
}

/** A handler returned, threw or ran out of time. */
export interface HandlerCall {
  readonly object: string;
  readonly milliseconds: number;
  readonly failed: boolean;
}

/** The session with an AgentX master has changed. */
export interface AgentxStatus {
  /** It is `connected` once the master has taken every object, and `refused` while it has not. */
  readonly state: "connected" | "refused" | "disconnected";
  /** What was refused and why, why the session ended, or why it could not begin. */
  readonly reason?: string;
  /** The objects that were refused, as `name` or `name@context`. The others are being served. */
  readonly objects?: readonly string[];
}

/** The events of an agent, by name. `request` and `handler` cost nothing without a listener. */
export interface AgentEvents {
  /** Stored values are back in place, and requests are being answered. */
  started: undefined;
  /** `close` has finished. */
  closed: undefined;
  problem: Problem;
  refused: Refusal;
  request: AnsweredRequest;
  handler: HandlerCall;
  agentx: AgentxStatus;
}

const AGENT_EVENTS = Object.keys({
  started: true,
  closed: true,
  problem: true,
  refused: true,
  request: true,
  handler: true,
  agentx: true,
} satisfies Record<keyof AgentEvents, true>);

const PROBLEMS_PER_OBJECT = 5;

/** Receives events. If it throws or rejects, that is reported as a problem. */
export type Listener<Event> = (event: Event) => unknown;

interface Subscription {
  readonly listener: Listener<never>;
  readonly isOnce: boolean;
}

/** An event emitter that, unlike Node's, catches the errors of its listeners. */
export class Events<Known extends Pick<AgentEvents, "problem"> = AgentEvents> {
  readonly #subscriptions: { [Name in keyof Known]?: readonly Subscription[] } = {};
  #limiter: RateLimiter | undefined;
  #warn: ((message: string) => void) | undefined;

  /** `owner` and `names` are for the warning about a misspelt event. */
  constructor(
    private readonly owner = "an agent",
    private readonly names: readonly string[] = AGENT_EVENTS,
  ) {}

  on<Name extends keyof Known>(name: Name, listener: Listener<Known[Name]>): void {
    this.#add(name, { listener, isOnce: false });
  }

  once<Name extends keyof Known>(name: Name, listener: Listener<Known[Name]>): void {
    this.#add(name, { listener, isOnce: true });
  }

  off<Name extends keyof Known>(name: Name, listener: Listener<Known[Name]>): void {
    this.#remove(name, (subscription) => subscription.listener === listener);
  }

  /** Lets the request path skip building an event that has no listener. */
  has(name: keyof Known): boolean {
    return this.#subscriptions[name] !== undefined;
  }

  /** A problem that has no listener becomes a process warning. */
  emit<Name extends keyof Known>(name: Name, event: Known[Name]): void {
    if (name === "problem" && !this.has(name)) return this.#emitUnheard(event as Problem);
    for (const subscription of this.#subscriptions[name] ?? []) {
      if (subscription.isOnce) this.#remove(name, (other) => other === subscription);
      this.callListener(String(name), subscription.listener as Listener<Known[Name]>, event);
    }
  }

  /** Emits a problem that every poll would repeat: a few distinct ones for each object in a minute. */
  reportLimited(object: string, compose: () => Omit<Problem, "object">): void {
    const limiter = (this.#limiter ??= new RateLimiter({
      total: Infinity,
      perKind: PROBLEMS_PER_OBJECT,
    }));
    if (!limiter.hasRoom(object)) return;
    const problem = compose();
    if (!limiter.allows(`${object} ${problem.message}`, object)) return;
    const note = limiter.hasRoom(object)
      ? ""
      : " (no more of these are reported for up to a minute)";
    this.emit("problem", { ...problem, object, message: problem.message + note });
  }

  /** Calls one of the program's listeners, and turns its failure into a problem. */
  callListener<Event>(subject: string, listener: Listener<Event>, event: Event): void {
    const report = (cause: unknown): void => {
      const message = `a listener for ${subject} failed: ${messageOf(cause)}`;
      if (subject === "problem") this.#emitWarning(message);
      else this.emit("problem", { kind: "listener", message, cause });
    };
    try {
      const result = listener(event);
      if (result instanceof Promise) result.catch(report);
    } catch (cause) {
      report(cause);
    }
  }

  #emitUnheard(problem: Problem): void {
    // A listener that is added right after `serve` still gets the problems of that call.
    queueMicrotask(() => {
      if (this.has("problem")) this.emit("problem", problem);
      else this.#emitWarning(problem.message);
    });
  }

  #emitWarning(message: string): void {
    (this.#warn ??= limitedWarnings())(message);
  }

  #add(name: keyof Known, subscription: Subscription): void {
    if (!this.names.includes(String(name))) return this.#warnOfUnknown(String(name));
    this.#subscriptions[name] = [...(this.#subscriptions[name] ?? []), subscription];
  }

  #remove(name: keyof Known, matches: (subscription: Subscription) => boolean): void {
    const others = this.#subscriptions[name]?.filter((subscription) => !matches(subscription));
    this.#subscriptions[name] = others?.length ? others : undefined;
  }

  #warnOfUnknown(name: string): void {
    const advice = didYouMean(name, this.names) || `; it has ${this.names.join(", ")}`;
    emitWarning(`${this.owner} has no event "${name}"${advice}`);
  }
}
