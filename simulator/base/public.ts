/// <reference lib="esnext.disposable" preserve="true" />
// The public types of `mibwright/simulator`.
import type { AgentOptions } from "../../agent/config/schema.js";
import type { Delivery } from "../../agent/base/delivery.js";
import type { BaseType } from "../../agent/base/descriptor.js";
import type { ErrorStatus } from "../../agent/message/status.js";

/**
 * A value in the form that an agent's handlers use, if its MIB is known: `"up"`, `true`, a `Date`.
 */
export type PlainValue = string | number | bigint | boolean | Date | Uint8Array | readonly string[];

/**
 * A value with an explicit type, or octets in hex. Needed where no MIB or recording gives the type.
 */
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

/**
 * Changes the variables in the subtree `oid` over time. Several apply in order, each to the
 * previous result.
 */
type ValueBehaviour = { readonly oid: string } & (
  | {
      readonly type: "counter";
      /** The increase per second. */
      readonly rate: number;
      /** With `true`, earlier counter behaviours add nothing to it. */
      readonly replace?: boolean;
    }
  | {
      readonly type: "wander";
      /** The largest deviation, up or down. */
      readonly by: number;
      readonly min?: number;
      readonly max?: number;
      /** How often it takes a new direction; by default every 10 seconds. */
      readonly every?: Duration;
    }
  | { readonly type: "cycle"; readonly values: readonly GivenValue[]; readonly every: Duration }
);

/** A port's ifIndex, ifName or ifDescr. */
type Port = number | string;

/** Sets the traffic of ports. Where several name a port, the last one applies. */
interface TrafficBehaviour {
  readonly type: "traffic";
  /** The mean share of each port's speed, from 0 to 1. The default is 0.1. */
  readonly load?: number;
  /** The length of one rise and fall of the load, such as `1d`. Without it the load is steady. */
  readonly period?: Duration;
  /** The share of received packets that count as errors, from 0 to 1. */
  readonly errors?: number;
  /** By default all but loopback interfaces. */
  readonly ports?: Port | readonly Port[];
}

/** Moves values over time. */
export type Behaviour = InContext & (ValueBehaviour | TrafficBehaviour);

/** By default a fault starts at once and does not end. */
interface Schedule {
  readonly after?: Duration;
  readonly for?: Duration;
  /** The period, from one start to the next. */
  readonly every?: Duration;
  /** A random extra delay of up to this much before each device's first start. */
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

/** A failure to inject into a device, with an optional schedule. A reboot affects all contexts. */
export type Fault = Schedule & (ContextFault | { readonly type: "reboot" });

/** An agent's options for access, notification targets, addresses and limits. */
type AgentKeys = Omit<
  AgentOptions,
  "$schema" | "state" | `agentx${string}` | "proxies" | "remoteAdmin" | "extend"
>;

/** Options that apply to all devices of a lab. */
interface SharedOptions extends AgentKeys {
  /** A folder for engine IDs, boots and what managers wrote. */
  readonly state?: string;
  /** The same seed gives the same values, losses and delays. The default is 1. */
  readonly seed?: number;
  /** Modules to load for names and types, in addition to those that ship. */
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
  /**
   * With the name `core`, the devices are `core-1`, `core-2` and so on. Each then has its own
   * sysName, serial numbers, MAC addresses, management address and engine ID.
   */
  readonly name?: string;
  /** Recordings, walks, folders of them, or MIB modules. */
  readonly source?: string | readonly string[];
  readonly count?: number;
  /** Which part of `listen` is incremented for each device; by default the port. */
  readonly range?: "ports" | "addresses";
  /** The number of its first device; by default the one after the group before. */
  readonly first?: number;
  /**
   * How single devices differ, by their numbers. Their overrides are added to the group's, and
   * their behaviours and faults replace the group's.
   */
  readonly except?: Readonly<
    Record<
      number,
      Pick<DeviceOptions, "overrides" | "behaviours" | "faults"> & { readonly removed?: boolean }
    >
  >;
}

/** Links between named devices. `from` and `to` are each a device, such as `core-1`, or a group. */
interface LinkDefinition {
  readonly from: string;
  /** By default the first free Ethernet port. */
  readonly fromPort?: Port | undefined;
  readonly to: string;
  readonly toPort?: Port | undefined;
  /** How many links each device of `from` gets, spread over those of `to`. The default is 1. */
  readonly uplinks?: number;
}

/** One step of a scenario. It has one of `set`, `fault`, `behaviour` and `notify`. */
interface ScenarioStep extends InContext, Omit<Schedule, "after"> {
  /** The time since the lab began. */
  readonly at?: Duration;
  /** A device's name or number, or a group's name. By default all devices. */
  readonly device?: string | number;
  readonly set?: Readonly<Record<string, GivenValue>>;
  readonly fault?: Fault;
  readonly behaviour?: Behaviour;
  /** A notification's name or OID. */
  readonly notify?: string;
  readonly values?: Readonly<Record<string, GivenValue>>;
  /** Notifications a second, from each device. */
  readonly rate?: number;
  /** How many notifications each device sends. */
  readonly count?: number;
}

/** One end of a link. */
interface LinkEndStatus {
  /** The device's number. */
  readonly device: number;
  readonly name: string;
  readonly ifIndex: number;
  /** The port's ifName, or else its ifDescr. */
  readonly port: string;
  /** The share of the link's speed that this end sends now. */
  readonly load: number;
}

/** A link as it is now. */
export interface LinkStatus {
  /** Its position among the lab's links, from 1. */
  readonly id: number;
  readonly from: LinkEndStatus;
  readonly to: LinkEndStatus;
  readonly isUp: boolean;
}

/** The content of a lab file. */
export interface LabDefinition extends SharedOptions {
  readonly format?: 1;
  readonly devices: readonly DeviceGroup[];
  readonly links?: readonly LinkDefinition[];
  readonly scenario?: readonly ScenarioStep[];
  /** The scenario starts again after this time. */
  readonly loop?: Duration;
  /** When the lab begins, such as `2030-01-31T08:00:00Z`; by default once it is listening. */
  readonly start?: string | Date;
}

/** The options of `simulate`. */
export interface SimulateOptions extends SharedOptions, DeviceOptions {
  /**
   * Called for each skipped line, and for any other problem that does not stop a device. By default
   * these go to `process.emitWarning`, at a limited rate.
   */
  readonly onWarning?: (message: string) => void;
}

/** The options of `startLab`. */
export interface LabOptions extends Pick<SimulateOptions, "onWarning"> {
  /** `K/N` starts only the Kth of N fixed shares of the lab. */
  readonly shard?: string;
}

/**
 * A running simulated device. Every `oid` parameter also takes a name, such as `ifOperStatus.3`.
 */
export interface Device extends AsyncDisposable {
  /** Its number in the whole lab, from 1. */
  readonly number: number;
  /** Such as `core-1`, if its group has a name. */
  readonly name: string | undefined;
  /** Such as `udp:127.0.0.1:1161`, with the port that was picked for a 0. */
  readonly addresses: readonly string[];
  /** The port of the first address. */
  readonly port: number;

  /** What a manager would read now. `context` picks one file of a folder. */
  get(oid: string, context?: string): PlainValue | undefined;
  /** Changes or adds a variable, as an override does. */
  set(oid: string, value: GivenValue, context?: string): void;
  /** Starts a behaviour, and returns a function that ends it. */
  behave(behaviour: Behaviour): () => void;
  /** Starts or schedules a fault, and returns a function that ends it. */
  inject(fault: Fault): () => void;
  /** Sends a notification to its `targets`. Objects that `values` lacks come from the device, or are made up. */
  notify(oid: string, values?: Readonly<Record<string, GivenValue>>): Promise<Delivery[]>;
  /** Stops the device and frees its ports. */
  close(): Promise<void>;
}

/** A running lab. Closing it closes all its devices. */
export interface Lab extends AsyncDisposable {
  readonly devices: readonly Device[];
  /** The links of its devices. A `flap` on either end takes one down. */
  links(): LinkStatus[];
  close(): Promise<void>;
}
