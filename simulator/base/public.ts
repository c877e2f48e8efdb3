/// <reference lib="esnext.disposable" preserve="true" />
// The types that `mibwright/simulator` shows its users.
import type { AgentOptions } from "../../agent/config/schema.js";
import type { Delivery } from "../../agent/base/delivery.js";
import type { BaseType } from "../../agent/base/descriptor.js";
import type { ErrorStatus } from "../../agent/message/status.js";

/** As an agent's handlers have it where the object's MIB is known: `"up"`, `true`, a `Date`. */
export type PlainValue = string | number | bigint | boolean | Date | Uint8Array | readonly string[];

/** For a variable that neither the device nor a MIB has, for a wrong type, or for octets in hex. */
export interface TypedValue {
  readonly type?: BaseType | undefined;
  readonly value?: string | number | bigint | undefined;
  readonly hex?: string | undefined;
}

/** `null` removes a variable, or a whole subtree such as a table. */
export type GivenValue = PlainValue | TypedValue | null;

/** A value for one context only, such as one file of a folder. */
export interface ContextValue extends Omit<TypedValue, "value"> {
  readonly context: string;
  readonly value?: GivenValue | undefined;
}

/** A value for every context, or values for some contexts. */
export type Override = GivenValue | ContextValue | readonly ContextValue[];

interface InContext {
  /** The one context that it applies to, such as a file of a folder. */
  readonly context?: string;
}

/** Milliseconds, or a number with its unit: `250ms`, `10s`, `5m`, `2h`. */
type Duration = number | string;

/** Each changes the variables at and beneath `oid`. They apply in order, each to the last's result. */
export type Behaviour = InContext & { readonly oid: string } & (
    | { readonly type: "counter"; /** For each second. */ readonly rate: number }
    | {
        readonly type: "wander";
        /** How far the value strays, up or down. */
        readonly by: number;
        readonly min?: number;
        readonly max?: number;
        /** How often it takes a new direction; by default every 10 seconds. */
        readonly every?: Duration;
      }
    | { readonly type: "cycle"; readonly values: readonly GivenValue[]; readonly every: Duration }
  );

/** By default a fault begins at once and stays. */
interface Schedule {
  readonly after?: Duration;
  readonly for?: Duration;
  /** From one beginning to the next. */
  readonly every?: Duration;
  /** Each device waits up to this much longer before the first beginning. */
  readonly stagger?: Duration;
}

type ContextFault = InContext &
  (
    | { readonly type: "delay"; readonly by: Duration; readonly jitter?: Duration }
    | { readonly type: "loss"; /** The share of requests, from 0 to 1. */ readonly rate: number }
    | {
        readonly type: "error";
        readonly oid: string;
        /** By default genErr. */
        readonly status?: ErrorStatus;
        readonly on?: "get" | "set" | "any";
      }
    | { readonly type: "silence" }
    | { readonly type: "flap"; readonly ifIndex: number }
  );

/** An injected failure. A reboot always affects the whole device. */
export type Fault = Schedule & (ContextFault | { readonly type: "reboot" });

/** Who may ask a device and who is told, where it listens and its limits: all as for an agent. */
type AgentKeys = Omit<
  AgentOptions,
  "$schema" | "state" | `agentx${string}` | "proxies" | "remoteAdmin"
>;

/** What a lab says once for all of its devices. */
interface SharedOptions extends AgentKeys {
  /** A folder for engine IDs, boots and what managers wrote. */
  readonly state?: string;
  /** The same seed gives the same values, losses and delays. The default is 1. */
  readonly seed?: number;
  /** Modules whose names and types are wanted, beyond those that ship. */
  readonly mibs?: string | readonly string[];
  /** Folders in which modules are looked for. */
  readonly mibPath?: string | readonly string[];
}

type Version = 1 | 2 | 3 | "1" | "2c" | "3";

interface DeviceOptions {
  /** Whether uptime and counters advance. */
  readonly live?: boolean;
  /** Whether managers may write any variable of a recording, and create and destroy its rows. */
  readonly writable?: boolean;
  /** How many rows each table of a MIB module gets. The default is 3. */
  readonly rows?: number;
  /** The versions of SNMP that it answers; by default all. */
  readonly versions?: Version | readonly Version[];
  /** By OID or name. In a string, `{n}` is the device's number, and `{n:04x}` that in hex. */
  readonly overrides?: Readonly<Record<string, Override>>;
  readonly behaviours?: readonly Behaviour[];
  readonly faults?: readonly Fault[];
}

interface DeviceGroup extends DeviceOptions, AgentKeys {
  /** Recordings, walks, folders of them, or MIB modules. */
  readonly source?: string | readonly string[];
  readonly count?: number;
  /** What counts upward from `listen`; by default the ports. */
  readonly range?: "ports" | "addresses";
}

/** What a lab file holds. */
export interface LabDefinition extends SharedOptions {
  readonly format?: 1;
  readonly devices: readonly DeviceGroup[];
}

export interface SimulateOptions extends SharedOptions, DeviceOptions {
  /**
   * Called for each skipped line, and for any other problem that does not stop a device. By default
   * these go to `process.emitWarning`, at a limited rate.
   */
  readonly onWarning?: (message: string) => void;
}

export interface LabOptions extends Pick<SimulateOptions, "onWarning"> {
  /** `K/N` starts only the Kth of N fixed shares of the lab. */
  readonly shard?: string;
}

/** Wherever an OID is asked for, a name will do: `ifOperStatus.3`. */
export interface Device extends AsyncDisposable {
  /** Its place in the whole lab, from 1. */
  readonly number: number;
  /** Such as `udp:127.0.0.1:1161`, with the port that was picked for a 0. */
  readonly addresses: readonly string[];
  /** The port of the first address. */
  readonly port: number;

  /** What a manager would read now. `context` picks one file of a folder. */
  get(oid: string, context?: string): PlainValue | undefined;
  set(oid: string, value: GivenValue, context?: string): void;
  /** Returns a way to end the behaviour. */
  behave(behaviour: Behaviour): () => void;
  /** Returns a way to end the fault. */
  inject(fault: Fault): () => void;
  /** Sends a notification to the device's `targets`. */
  notify(oid: string, values?: Readonly<Record<string, GivenValue>>): Promise<Delivery[]>;
  close(): Promise<void>;
}

export interface Lab extends AsyncDisposable {
  readonly devices: readonly Device[];
  close(): Promise<void>;
}
