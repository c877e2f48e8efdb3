// A card that has been accepted, and its row in the status table.
import type { JmoMmModGenStatusEntry as Row } from "../generated/jtec-modulemanagement-mib.js";
import { fit, type JtecMib } from "./bindings.js";
import { addressOf, type Card } from "./card.js";

export type ModuleState = NonNullable<Row["jmoMmModGenStState"]>;

/** A module at one moment: a field for each status column. Times are the agent's `uptime`. */
export interface Module extends Required<Card> {
  readonly index: number;
  /** New each time that a module becomes present. */
  readonly identifier: number;
  readonly name: string;
  readonly profile: string;
  readonly state: ModuleState;
  readonly previousState: ModuleState;
  readonly stateChangeTime: number;
  readonly stateChangeReason: string;
  readonly lastEvent: string;
  readonly signOnTime: number;
  readonly signOns: number;
  readonly signOffs: number;
  readonly failures: number;
  readonly history: "enabled" | "disabled";
  readonly notifications: "none" | "state-change";
}

const FIELDS = {
  jmoMmModGenStIndex: "index",
  jmoMmModGenStAddress: "address",
  jmoMmModGenStName: "name",
  jmoMmModGenStType: "type",
  jmoMmModGenStSubType: "subType",
  jmoMmModGenStVersion: "version",
  jmoMmModGenStProfile: "profile",
  jmoMmModGenStState: "state",
  jmoMmModGenStStateChangeTime: "stateChangeTime",
  jmoMmModGenStStateChangeRsn: "stateChangeReason",
  jmoMmModGenStStatePrevious: "previousState",
  jmoMmModGenStEventDesc: "lastEvent",
  jmoMmModGenStIdentifier: "identifier",
  jmoMmModGenStHwSerNo: "serialNumber",
  jmoMmModGenStHwVersion: "hardwareVersion",
  jmoMmModGenStSwVersion: "softwareVersion",
  jmoMmModGenStDesc: "description",
  jmoMmModGenStSignOnTime: "signOnTime",
  jmoMmModGenStSignedOn: "signOns",
  jmoMmModGenStSignedOff: "signOffs",
  jmoMmModGenStFailed: "failures",
  jmoMmModGenStHistory: "history",
  jmoMmModGenStNotifications: "notifications",
} as const satisfies Record<keyof Row, keyof Module>;

export type StatusRow = { [Column in keyof Row]-?: NonNullable<Row[Column]> };

export function rowOf(module: Module, mib: JtecMib): StatusRow {
  const { columns } = mib.tables.jmoMmModGenStatusTable!;
  const values = { ...module, address: Buffer.from(module.address, "hex") };
  const cells = Object.entries(FIELDS).map(([column, field]) => [
    column,
    fit(columns[column]!, values[field]),
  ]);
  return Object.fromEntries(cells) as StatusRow;
}

/** Converts some columns of a row into a module's fields. */
export function fieldsOf(row: Partial<Row>): Partial<Module> {
  const fields = Object.entries(row).map(([column, value]) => [
    FIELDS[column as keyof Row],
    value instanceof Uint8Array ? addressOf(value) : value,
  ]);
  return Object.fromEntries(fields) as Partial<Module>;
}

/** Undefined if a column is missing. */
export function moduleOf(row: Row): Module | undefined {
  return Object.keys(FIELDS).every((column) => column in row)
    ? (fieldsOf(row) as Module)
    : undefined;
}

/** What the module's card would say if it signed on now. */
export function cardOf(module: Module): Required<Card> {
  const { address, type, subType, serialNumber, description } = module;
  const { version, softwareVersion, hardwareVersion } = module;
  const versions = { version, softwareVersion, hardwareVersion };
  return { address, type, subType, serialNumber, description, ...versions };
}

export function isSameCard(one: Required<Card>, other: Required<Card>): boolean {
  return one.type === other.type && one.serialNumber === other.serialNumber;
}
