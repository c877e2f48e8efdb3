// The events that the manager emits to listeners and records in its history.
import type { Agent } from "../../agent/agent.js";
import type { Card } from "./card.js";
import { History } from "./history.js";
import type { Module } from "./module.js";

export type IgnoreReason =
  | "manager-disabled"
  | "unconfigured"
  | "no-such-profile"
  | "profile-disabled"
  | "version-too-low"
  | "too-many-modules";

export interface Ignored {
  readonly reason: IgnoreReason;
  /** The reason in words, with the settings that led to it. */
  readonly message: string;
}

type EventDetails =
  | { readonly type: "signedOn" | "signedOff" | "stateChanged"; readonly module: Module }
  | ({ readonly type: "ignored"; readonly card: Required<Card> } & Ignored)
  | { readonly type: "managerStateChanged"; readonly state: "enabled" | "disabled" }
  | {
      readonly type: "thresholdExceeded";
      readonly of: "active" | "failed";
      readonly count: number;
      readonly threshold: number;
    };

/** Something that happened to a card, a module or the manager. */
export type JtecEvent = EventDetails & { readonly time: Date };

/** The event that a listener gets, by its name. */
export type JtecEvents = { [Type in JtecEvent["type"]]: JtecEvent & { readonly type: Type } };

export type Listener<Name extends keyof JtecEvents> = (event: JtecEvents[Name]) => unknown;

export function describeError(cause: unknown): string {
  return cause instanceof Error ? cause.message : typeof cause === "string" ? cause : "no reason";
}

/** @internal */
export class EventLog {
  readonly #listeners = new Map<string, Set<Listener<never>>>();
  readonly history: History<JtecEvent>;

  constructor(
    private readonly agent: Agent,
    maxHistory: number,
  ) {
    this.history = new History(agent, maxHistory);
  }

  on(name: keyof JtecEvents, listener: Listener<never>): void {
    this.#listeners.set(name, (this.#listeners.get(name) ?? new Set()).add(listener));
  }

  off(name: keyof JtecEvents, listener: Listener<never>): void {
    this.#listeners.get(name)?.delete(listener);
  }

  /** Listeners run once the change is complete, so they may call the manager. */
  record(details: EventDetails, history: Module["history"]): void {
    const event = { ...details, time: new Date() };
    if (history === "enabled") this.history.add(event);
    for (const listener of this.#listeners.get(event.type) ?? []) {
      const called = Promise.resolve(event as never).then(listener);
      this.guard(`a listener for ${event.type}`, called, "listener");
    }
  }

  /** Turns the failure of work that nobody awaits into one of the agent's problems. */
  guard(what: string, work: Promise<unknown>, kind: "listener" | "internal" = "internal"): void {
    work.catch((cause: unknown) => {
      this.agent.report({ kind, message: `${what} failed: ${describeError(cause)}`, cause });
    });
  }
}
