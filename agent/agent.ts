/// <reference lib="esnext.disposable" preserve="true" />
import type { Counters } from "./counters.js";
import type { AgentEvents, Listener } from "./events.js";
import type { Runtime } from "./runtime.js";
import { formatAddress } from "./transport/address.js";
import type { Mib } from "./tree/descriptor.js";
import type { Handlers } from "./tree/handlers.js";
import type { Served, ServeOptions } from "./tree/served.js";

export interface Agent extends AsyncDisposable {
  /** Serves some or all of a module's objects, before or after `start`. */
  serve<Objects, Notifications>(
    mib: Mib<Objects, Notifications>,
    handlers: Handlers<NoInfer<Objects>>,
    options?: ServeOptions,
  ): Served<Objects, Notifications>;

  /** Restores what is stored, and listens. If it rejects, nothing is left open. */
  start(): Promise<void>;
  /** Finishes the requests in flight, and lets the process exit. */
  close(): Promise<void>;

  /** Where it listens, such as `udp:127.0.0.1:1161`, with the port that was picked for a 0. */
  readonly addresses: readonly string[];
  /** The port of the first address, while it listens. */
  readonly port: number | undefined;
  /** sysUpTime, in hundredths of a second: what a TimeStamp takes. */
  readonly uptime: number;
  /** The counts so far. Unlike their MIB objects, they do not wrap. */
  readonly counters: Readonly<Counters>;

  on<Name extends keyof AgentEvents>(name: Name, listener: Listener<AgentEvents[Name]>): Agent;
  off<Name extends keyof AgentEvents>(name: Name, listener: Listener<AgentEvents[Name]>): Agent;
}

/** @internal The public face of a runtime. */
export function agentOf(runtime: Runtime): Agent {
  const { engine, registry, transports } = runtime;
  const agent: Agent = {
    serve: (mib, handlers, options) => registry.serve(mib, handlers, options),
    start: () => runtime.start(),
    close: () => runtime.close(),
    [Symbol.asyncDispose]: () => runtime.close(),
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
    on(name, listener) {
      engine.events.on(name, listener);
      return agent;
    },
    off(name, listener) {
      engine.events.off(name, listener);
      return agent;
    },
  };
  return agent;
}
