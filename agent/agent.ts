/// <reference lib="esnext.disposable" preserve="true" />
import { InputError } from "../support/errors.js";
import { parseSettings } from "../support/settings.js";
import {
  type CommunityOptions,
  communitySchema,
  type TargetOptions,
  targetSchema,
  type UserOptions,
  userSchema,
} from "./config/access.js";
import { type AgentOptions, configSchema } from "./config/schema.js";
import { formatAddress } from "./base/address.js";
import type { Counters } from "./base/counters.js";
import type { Mib, ReadOnly, ReadWrite } from "./base/descriptor.js";
import type { AgentEvents, Listener, Problem } from "./base/events.js";
import type { SpellChecked } from "./handlers/data/spelling.js";
import { moduleOfOids, type OidHandlers } from "./handlers/plain-oids.js";
import type { IfUntyped, Served, ServeOptions } from "./handlers/served.js";
import type { Runtime } from "./runtime.js";

interface SystemObjects {
  sysDescr: ReadOnly<string>;
  sysObjectID: ReadOnly<string>;
  sysContact: ReadWrite<string>;
  sysName: ReadWrite<string>;
  sysLocation: ReadWrite<string>;
  sysServices: ReadOnly<number>;
}

type SystemGroup = Pick<Served<SystemObjects, object>, "get" | "put" | "watch">;

/** An SNMP agent, as `createAgent` returns it. `await using` closes it. */
export interface Agent extends AsyncDisposable {
  /** Serves some or all of a module's objects, before or after `start`. */
  serve<Objects, Notifications, RowKey extends PropertyKey = never>(
    mib: Mib<Objects, Notifications>,
    handlers: SpellChecked<NoInfer<Objects>, RowKey>,
    options?: ServeOptions,
  ): IfUntyped<Objects> & Served<Objects, Notifications>;

  /** Serves variables that have no MIB. Each key is the OID of an instance, including any `.0`. */
  serveOids(variables: OidHandlers, options?: ServeOptions): { withdraw(): void };
  /** The system group's objects, except those that the `system` option gives as functions. */
  readonly system: SystemGroup;

  /** Restores what is stored, and listens. If it rejects, nothing is left open. */
  start(): Promise<void>;
  /**
   * Finishes the requests in flight, frees the ports and lets the process exit. SETs that are still
   * queued after a tenth of `handlerTimeout` get resourceUnavailable, so this takes at most about
   * one timeout. It rejects if changes could not be stored. A closed agent cannot start again.
   */
  close(): Promise<void>;

  /** Adds an entry like those of `communities`, before or after `start`. It is not stored. */
  addCommunity(community: CommunityOptions): void;
  /** Adds an entry like those of `users`, before or after `start`. It is not stored. */
  addUser(user: UserOptions): void;
  /** Adds an entry like those of `targets`, before or after `start`. It is not stored. */
  addTarget(target: TargetOptions): void;
  /** Returns whether it was there. Communities that managers created are not removed. */
  removeCommunity(name: string): boolean;
  /** Returns whether it was there. Users that managers created are not removed. */
  removeUser(name: string): boolean;
  /** Returns whether it was there. */
  removeTarget(address: string): boolean;
  /**
   * Replaces the views, communities, users and targets by those in `options`, whose other keys have
   * no effect. If it throws, nothing has changed.
   */
  replaceAccess(options: AgentOptions): void;

  /** True from `started` until `close` is called. */
  readonly running: boolean;
  /** Where it listens, such as `udp:127.0.0.1:1161`, with the port that was picked for a 0. */
  readonly addresses: readonly string[];
  /** The port of the first address, while it listens. */
  readonly port: number | undefined;
  /** sysUpTime, in hundredths of a second: what a TimeStamp takes. */
  readonly uptime: number;
  /** The counts so far. Unlike their MIB objects, they do not wrap. */
  readonly counters: Readonly<Counters>;

  /** Emits `problem`, for handlers that have something to report without failing a request. */
  report(problem: Problem): void;
  /** Adds a listener. If the listener throws, the agent emits a `problem`. */
  on<Name extends keyof AgentEvents>(name: Name, listener: Listener<AgentEvents[Name]>): Agent;
  /** Adds a listener for the next event only. */
  once<Name extends keyof AgentEvents>(name: Name, listener: Listener<AgentEvents[Name]>): Agent;
  /** Removes a listener. */
  off<Name extends keyof AgentEvents>(name: Name, listener: Listener<AgentEvents[Name]>): Agent;
}

/** A registered symbol, so that the ES module build recognizes an agent of the CommonJS build. */
const RUNTIME = Symbol.for("mibwright.runtime");

/** @internal For the handlers that ship with the package. */
export function runtimeOf(agent: Agent): Runtime {
  const runtime = (agent as { [RUNTIME]?: Runtime } | undefined)?.[RUNTIME];
  if (!runtime) throw new InputError("expected an agent, as createAgent makes it");
  return runtime;
}

/** @internal The public API of a runtime. */
export function agentOf(runtime: Runtime): Agent {
  const { engine, registry, administration, transports } = runtime;
  const agent: Agent = {
    serve: (mib, handlers, options) => registry.serve(mib, handlers as never, options) as never,
    serveOids(variables, options) {
      const { mib, handlers } = moduleOfOids(variables);
      const served = registry.serve(mib, handlers, options);
      return { withdraw: () => served.withdraw() };
    },
    system: registry.system as SystemGroup,
    start: () => runtime.start(),
    close: () => runtime.close(),
    [Symbol.asyncDispose]: () => runtime.close(),
    addCommunity: (given) =>
      administration.addCommunity(parseSettings(communitySchema, given, "addCommunity")),
    addUser: (given) => administration.addUser(parseSettings(userSchema, given, "addUser")),
    addTarget: (given) => administration.addTarget(parseSettings(targetSchema, given, "addTarget")),
    removeCommunity: (name) => administration.removeCommunity(name),
    removeUser: (name) => administration.removeUser(name),
    removeTarget: (address) => administration.removeTarget(address),
    replaceAccess(options) {
      // Localized keys are judged by the engine ID that is in use.
      const { engineId, state } = runtime.config;
      const given = { ...options, engineId, state };
      administration.replace(parseSettings(configSchema, given, "replaceAccess"));
    },
    get running() {
      return runtime.running;
    },
    get addresses() {
      return transports.addresses.map(formatAddress);
    },
    get port() {
      return transports.addresses[0]?.port;
    },
    get uptime() {
      return engine.uptime;
    },
    get counters() {
      return structuredClone(engine.counters);
    },
    report: (problem) => engine.events.emit("problem", problem),
    on(name, listener) {
      engine.events.on(name, listener);
      return agent;
    },
    once(name, listener) {
      engine.events.once(name, listener);
      return agent;
    },
    off(name, listener) {
      engine.events.off(name, listener);
      return agent;
    },
  };
  return Object.defineProperty(agent, RUNTIME, { value: runtime });
}
