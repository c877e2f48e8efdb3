// The types of what `serveMetrics` and `serveValues` take and return.
import type { Delivery } from "../../agent/base/delivery.js";
import type { Requester } from "../../agent/base/requester.js";
import type {
  ActiveAlarm,
  AlarmDetails,
  ManualAlarm,
  Severity,
  ThresholdAlarm,
} from "./alarms/declaration.js";
import type { MetricsFilter, ModuleOptions } from "./options.js";
import type { OpenSource } from "./source.js";
import type { MetricsRegistry } from "./sources/prom-client.js";
import type { EventDeclarations, PlainValue, FormOf, Values } from "./values/declaration.js";

/** `SnmpMetricReader`, known by its shape, so that nothing here needs OpenTelemetry. */
export interface MetricsReader {
  readonly [Symbol.toStringTag]: "SnmpMetricReader";
  /** @internal */
  readonly openSource: OpenSource;
}

/** What `serveMetrics` resolves to. */
export interface ServedMetrics {
  /** Collects now, and records and serves any new metric. A walk does the same by itself. */
  refresh(): Promise<void>;
  /** Stops serving the module. */
  withdraw(): void;
}

/** A text field takes an error too, and sends its message. */
type FieldOf<Declared> = Declared extends "text" | { type: "text" }
  ? string | Error
  : FormOf<Declared>;

type FieldsOf<Event> = Event extends { fields: infer Fields }
  ? [fields: { readonly [Key in keyof Fields]: FieldOf<Fields[Key]> }]
  : [];

type KeptName<Declared> = {
  [Name in keyof Declared]: Declared[Name] extends { value: unknown } ? Name : never;
}[keyof Declared];

/** The names of the values, and of the columns as `table.key`. */
type PathIn<Declared> = {
  [Name in keyof Declared & string]: Declared[Name] extends { columns: infer Columns }
    ? `${Name}.${keyof Columns & string}`
    : Declared[Name] extends { rows: unknown }
      ? `${Name}.${string}`
      : Name;
}[keyof Declared & string];

/** The options of `serveValues`. */
export interface ValuesOptions<
  Declared = Values,
  Events = EventDeclarations,
  AlarmName extends string = string,
> extends ModuleOptions {
  /** A registry's metrics, served in the same module. */
  readonly metrics?: MetricsFilter &
    Pick<ModuleOptions, "decimals"> & { readonly from: MetricsRegistry | MetricsReader };
  readonly events?: Events;
  readonly alarms?: Readonly<Record<AlarmName, ManualAlarm | ThresholdAlarm<PathIn<Declared>>>>;
  /** Sends a heartbeat notification at this interval, in milliseconds. */
  readonly heartbeat?: number;
}

/** A change of a value that the agent keeps. */
export interface ValueChange<Value> {
  readonly value: Value;
  readonly previous: Value | undefined;
  /** The manager that wrote it. There is none for what the option `current` reports. */
  readonly by: Omit<Requester, "signal"> | undefined;
}

/** What `serveValues` resolves to. */
export interface ServedValues<
  Declared = Values,
  Events = EventDeclarations,
  AlarmName extends string = string,
> extends ServedMetrics {
  /** Reads a value that the agent keeps. */
  get<Name extends KeptName<Declared>>(name: Name): FormOf<Declared[Name]> | Unset<Declared[Name]>;
  /** Changes a value that the agent keeps. It throws if the value does not fit. */
  put<Name extends KeptName<Declared>>(name: Name, value: FormOf<Declared[Name]>): void;
  /** Calls the listener after each write by a manager. Returns a function that stops this. */
  watch<Name extends KeptName<Declared>>(
    name: Name,
    listener: (change: ValueChange<FormOf<Declared[Name]>>) => unknown,
    options?: { readonly current?: boolean },
  ): () => void;

  /** Sends an event, and resolves to what became of it at each target. */
  notify<Name extends ([Events] extends [never] ? never : keyof Events)>(
    name: Name,
    ...fields: FieldsOf<Events[Name]>
  ): Promise<Delivery[]>;

  /** Raises an alarm. If it is active already, only a new severity or text is sent. */
  raise(name: AlarmName, details?: AlarmDetails & { readonly severity?: Severity }): void;
  /** Clears an alarm, if it is active. */
  clear(name: AlarmName, details?: AlarmDetails): void;
  /** The active alarms. Those from the state folder are among them once the agent has started. */
  activeAlarms(): ActiveAlarm<AlarmName>[];
}

type PresentValue = NonNullable<PlainValue>;
type Unset<Declared> = Declared extends { value: PresentValue } ? never : undefined;
