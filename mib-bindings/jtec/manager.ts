import type { Agent } from "../../agent/agent.js";
import type { Mib } from "../../agent/base/descriptor.js";
import { adapt } from "./bindings.js";
import { type Card, parseSlot, parseCard } from "./card.js";
import {
  describeError,
  EventLog,
  type Ignored,
  type JtecEvent,
  type JtecEvents,
  type Listener,
} from "./events.js";
import { Lifecycle } from "./lifecycle.js";
import type { Module } from "./module.js";
import { type Uploader, Uploads } from "./uploads.js";

/** The options of `serveJtec`. */
export interface JtecOptions {
  /** Sends an image to a card. If it throws or rejects, the module fails with that message. */
  readonly upload?: Uploader;
  /** Bindings of JTEC-MODULEMANAGEMENT-MIB, generated with the real JTEC-CORE-MIB. */
  readonly mib?: Mib;
  /** How many events the history holds before it drops the oldest. The default is 1,000. */
  readonly maxHistory?: number;
}

/** The new module, or the reason why the card was ignored. */
export type SignOnResult =
  { readonly accepted: true; readonly module: Module } | ({ readonly accepted: false } & Ignored);

/** The module manager, to which the program reports what its cards do. */
export interface JtecManager {
  /** Reports a card that was plugged in, or that has restarted. */
  signOn(card: Card): SignOnResult;
  /** Returns whether a module was present at the address. */
  signOff(address: string): boolean;
  /** Returns whether a module is present at the address. */
  fail(address: string, reason: string): boolean;
  /**
   * After a card has signed on again, gives its module the state and the settings of an earlier
   * `Module`, such as inactive. Returns whether a module is present at the address.
   */
  revert(earlier: Module): boolean;

  /** The modules that are present, in index order. */
  modules(): Module[];
  /** The recorded events, oldest first. With a state folder they survive a restart. */
  history(): JtecEvent[];

  on<Name extends keyof JtecEvents>(name: Name, listener: Listener<Name>): JtecManager;
  off<Name extends keyof JtecEvents>(name: Name, listener: Listener<Name>): JtecManager;
}

/** Serves JTEC-MODULEMANAGEMENT-MIB. Cards can sign on once the agent has started. */
export function serveJtec(agent: Agent, options: JtecOptions = {}): JtecManager {
  const { upload, mib, maxHistory = 1000 } = options;
  if (!Number.isInteger(maxHistory) || maxHistory < 0) {
    throw new TypeError("maxHistory: expected a whole number from 0 up");
  }
  const log = new EventLog(agent, maxHistory);
  const uploads = new Uploads(upload);
  const lifecycle = new Lifecycle(agent, adapt(mib), log, uploads);

  let hasStarted = false;
  const start = (): void => {
    hasStarted = true;
    lifecycle.start();
  };
  if (agent.running) start();
  else agent.on("started", start);
  agent.on("closed", () => uploads.cancelAll());

  const manager: JtecManager = {
    signOn(card) {
      if (!hasStarted || !agent.running)
        throw new Error("cards can sign on only while the agent runs");
      const result = lifecycle.signOn(parseCard(card));
      return "reason" in result
        ? { accepted: false, ...result }
        : { accepted: true, module: result };
    },
    signOff: (address) => lifecycle.signOff(parseSlot(address)),
    fail: (address, reason) => lifecycle.fail(parseSlot(address), describeError(reason)),
    revert: (earlier) => lifecycle.revert(earlier),
    modules: () => lifecycle.table.list(),
    history: () => (hasStarted ? log.history.list() : []),
    on(name, listener) {
      log.on(name, listener);
      return manager;
    },
    off(name, listener) {
      log.off(name, listener);
      return manager;
    },
  };
  return manager;
}
