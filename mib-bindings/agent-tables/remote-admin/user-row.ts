// A row of usmUserTable with its keys, and what a SET does to it (RFC 3414 section 5, RFC 2786).
import { parseOid, startsWith } from "../../../agent/ber/oid.js";
import {
  AUTH_PROTOCOLS,
  type AuthProtocol,
  type Credentials,
  PRIV_PROTOCOLS,
  type PrivProtocol,
} from "../../../agent/config/protocols.js";
import { snmpUserBasedSmMib, type UsmUserEntry } from "../../generated/snmp-user-based-sm-mib.js";
import type { UsmDHUserKeyEntry } from "../../generated/snmp-usm-dh-objects-mib.js";
import { changedKey, type DhKeyPairs } from "./key-change.js";
import { ColumnError, type Rows, type CompleteRow } from "./table-rules.js";

/** Columns that are stored, and that no OID names. */
export interface Secrets {
  /** Localized, and empty where there is no protocol. */
  readonly authKey: Uint8Array;
  readonly privKey: Uint8Array;
  /** For a configured user: a digest of the localized keys that these replace. */
  readonly replaces?: Uint8Array;
  /** For a configured user: 1 if the agent had it as it started, and 0 if it was added later. */
  readonly atStart?: number;
}

export type UserRow = CompleteRow<UsmUserEntry & UsmDHUserKeyEntry> & Secrets;
export type Draft = { -readonly [Column in keyof UserRow]?: UserRow[Column] };

export const { usmNoAuthProtocol, usmNoPrivProtocol } = snmpUserBasedSmMib.nodes;
export const EMPTY = new Uint8Array(0);

const byOid = <Name>(protocols: Record<string, { oid: string }>): ReadonlyMap<unknown, Name> =>
  new Map(Object.entries(protocols).map(([name, { oid }]) => [oid, name as Name]));
export const AUTH_BY_OID = byOid<AuthProtocol>(AUTH_PROTOCOLS);
export const PRIV_BY_OID = byOid<PrivProtocol>(PRIV_PROTOCOLS);

/** Each column that changes a key, and that key. */
const KEY_CHANGES = {
  usmUserAuthKeyChange: "authKey",
  usmUserOwnAuthKeyChange: "authKey",
  usmUserPrivKeyChange: "privKey",
  usmUserOwnPrivKeyChange: "privKey",
  usmDHUserAuthKeyChange: "authKey",
  usmDHUserOwnAuthKeyChange: "authKey",
  usmDHUserPrivKeyChange: "privKey",
  usmDHUserOwnPrivKeyChange: "privKey",
} as const;

export const isOwnColumn = (column: string): boolean => column.includes("UserOwn");
export const isDhColumn = (column: string): boolean => column.startsWith("usmDH");

export function credentialsOf(row: Draft): Credentials {
  const auth = AUTH_BY_OID.get(row.usmUserAuthProtocol);
  const priv = PRIV_BY_OID.get(row.usmUserPrivProtocol);
  const hex = (key: Uint8Array = EMPTY): string => Buffer.from(key).toString("hex");
  return {
    name: row.usmUserName!,
    auth: auth && { protocol: auth, key: hex(row.authKey) },
    priv: priv && { protocol: priv, key: hex(row.privKey) },
  };
}

const USER_ENTRY = [...parseOid(snmpUserBasedSmMib.tables.usmUserTable!.oid), 1];

/** The active row that a RowPointer names. Managers differ in the column that they point at. */
export function rowAt(pointer: string, rows: Rows<UserRow>): UserRow {
  const oid = parseOid(pointer);
  const row = startsWith(oid, USER_ENTRY) && rows.activeAt(oid.slice(USER_ENTRY.length + 1));
  if (!row) throw new ColumnError("inconsistentName", "usmUserCloneFrom");
  return row;
}

/** Once a row exists, a protocol can only be changed to none, and privacy first. */
export function changeProtocols(row: Draft, previous: Draft | undefined): void {
  for (const [column, none, key] of [
    ["usmUserAuthProtocol", usmNoAuthProtocol, "authKey"],
    ["usmUserPrivProtocol", usmNoPrivProtocol, "privKey"],
  ] as const) {
    if (row[column] === none) row[key] = EMPTY;
    else if (previous && row[column] !== previous[column]) {
      throw new ColumnError("inconsistentValue", column);
    }
  }
  if (
    row.usmUserAuthProtocol === usmNoAuthProtocol &&
    row.usmUserPrivProtocol !== usmNoPrivProtocol
  ) {
    throw new ColumnError(
      "inconsistentValue",
      previous ? "usmUserAuthProtocol" : "usmUserPrivProtocol",
    );
  }
}

/** What is written to these columns is not kept: a KeyChange reads as empty. */
export function changeKeys(row: Draft, changes: Draft, keyPairs: DhKeyPairs): void {
  for (const column of Object.keys(KEY_CHANGES) as (keyof typeof KEY_CHANGES)[]) {
    const change = changes[column];
    row[column] = EMPTY;
    if (!change) continue;
    if (row.usmUserCloneFrom === undefined) throw new ColumnError("inconsistentName", column);
    if (isOwnColumn(column) && row.usmUserStatus !== "active") {
      throw new ColumnError("inconsistentValue", column);
    }
    const old = row[KEY_CHANGES[column]]!;
    if (old.length === 0) continue;
    let key: Uint8Array | undefined;
    if (isDhColumn(column)) key = keyPairs.agreedKey(row.usmUserName!, column, change, old.length);
    else if (change.length !== 2 * old.length) throw new ColumnError("wrongLength", column);
    else key = changedKey(AUTH_BY_OID.get(row.usmUserAuthProtocol)!, old, change);
    if (!key) throw new ColumnError("wrongValue", column);
    row[KEY_CHANGES[column]] = Uint8Array.from(key);
  }
}
