// What to poll and what to alert on in one module, in the terms of no particular monitoring system.
import type { Label, Omission } from "../model/model.js";

/** What a value means, and how it travels. */
export type Kind =
  | "counter"
  | "gauge"
  /** A gauge that is written as text. It may also be NaN, +Inf or -Inf. */
  | "digits"
  | "float"
  | "double"
  | "boolean"
  | "enum"
  | "bits"
  | "date"
  | "text"
  | "mac"
  | "ipAddress"
  | "inetAddress"
  | "oid"
  | "octets";

export interface Item {
  readonly name: string;
  /** Without an instance. For a number with several objects, the OID of the most exact one. */
  readonly oid: string;
  /** On one line. */
  readonly description: string;
  readonly kind: Kind;
  /** The agent sends the value times ten to this power. */
  readonly decimals: number;
  /** Those of the value after scaling. Empty if there are none. */
  readonly units: string;
  /** Of an enumeration, a boolean or bits. No name or number occurs twice. */
  readonly labels: readonly Label[];
}

export interface IndexItem extends Pick<Item, "name" | "kind" | "labels"> {
  /** A fixed number of arcs, a length arc followed by that many, or all remaining arcs. */
  readonly length: number | "counted" | "implied";
}

/** A text column that names a row. It may belong to another table. */
export interface RowName extends Pick<Item, "name" | "oid"> {
  /** How many leading parts of the row's index make up this column's instance. */
  readonly indexParts: number;
}

export interface Table {
  readonly name: string;
  readonly description: string;
  readonly index: readonly IndexItem[];
  /** The best name first. */
  readonly names: readonly RowName[];
  /** Whether the names together identify a row, so that nobody needs to see its index. */
  readonly namesAreKey: boolean;
  /** Whether a row that has gone is of no further interest. */
  readonly isTransient: boolean;
  readonly columns: readonly Item[];
}

/** The perceived severities of ITU-T X.733. `cleared` also stands for "nothing is wrong". */
export const SEVERITIES = [
  "cleared",
  "indeterminate",
  "warning",
  "minor",
  "major",
  "critical",
] as const;

export type Severity = (typeof SEVERITIES)[number];

/** A varbind of a notification that states its severity. */
export interface SeverityField {
  readonly field: Item;
  readonly values: readonly (Label & { readonly severity: Severity })[];
}

export interface Notification {
  readonly name: string;
  readonly oid: string;
  readonly description: string;
  /** In the order of the varbinds. */
  readonly fields: readonly Item[];
  /** It applies unless `severityField` states another. */
  readonly severity: Severity;
  readonly severityField?: SeverityField | undefined;
}

/** A condition that one notification raises and another clears, for each resource by itself. */
export interface Alarm {
  readonly name: string;
  readonly raise: Notification;
  readonly clear: Notification;
  /** Columns whose instances name the resource. Some agents send them with the instance 0. */
  readonly columns: readonly Item[];
  /** Fields whose values name the resource, if no instance does. */
  readonly keys: readonly Item[];
  readonly text?: Item | undefined;
}

export interface Heartbeat {
  readonly notification: Notification;
  readonly seconds: number;
}

export interface Plan {
  readonly module: string;
  /** The names of the chosen subtrees. Empty for the whole module. */
  readonly subtrees: readonly string[];
  readonly description: string;
  /** Whether it is normal for an object to have no value for a while. */
  readonly isSparse: boolean;
  readonly scalars: readonly Item[];
  readonly tables: readonly Table[];
  /** All of them, with those of the alarms and the heartbeat. */
  readonly notifications: readonly Notification[];
  readonly alarms: readonly Alarm[];
  readonly heartbeat?: Heartbeat | undefined;
  readonly omitted: readonly Omission[];
}

export const isNumber = ({ kind }: Item): boolean =>
  ["counter", "gauge", "digits", "float", "double"].includes(kind);
