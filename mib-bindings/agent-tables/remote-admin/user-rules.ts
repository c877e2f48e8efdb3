// usmUserTable: users that managers make, and keys that they change for configured ones.
import { hash } from "node:crypto";
import type { Administration } from "../../../agent/administration.js";
import type { Oid } from "../../../agent/ber/oid.js";
import type { UserConfig } from "../../../agent/config/access.js";
import type { ObjectDescriptor } from "../../../agent/base/descriptor.js";
import type { Requester } from "../../../agent/base/requester.js";
import type { RowSource } from "../../../agent/handlers/tables/row-source.js";
import type { Row } from "../../../agent/handlers/values/codec.js";
import { SnmpError } from "../../../agent/message/status.js";
import { unavailableProtocols } from "../../../agent/security/availability.js";
import { authKey, privKey } from "../../../agent/security/keys.js";
import { User } from "../../../agent/security/users.js";
import type { Change } from "../../../agent/tree/subtree.js";
import { snmpUsmDhObjectsMib } from "../../generated/snmp-usm-dh-objects-mib.js";
import { DhKeyPairs } from "./key-change.js";
import {
  ColumnError,
  type Planned,
  type Rows,
  type RowState,
  type TableRules,
} from "./table-rules.js";
import {
  AUTH_BY_OID,
  changeKeys,
  changeProtocols,
  credentialsOf,
  type Draft,
  EMPTY,
  isDhColumn,
  isOwnColumn,
  PRIV_BY_OID,
  rowAt,
  type Secrets,
  type UserRow,
  usmNoAuthProtocol,
  usmNoPrivProtocol,
} from "./user-row.js";

const OCTETS: ObjectDescriptor = { oid: "0.0", access: "not-accessible", type: "OctetString" };
const SECRETS: Record<keyof Secrets, ObjectDescriptor> = {
  authKey: OCTETS,
  privKey: OCTETS,
  replaces: OCTETS,
  atStart: { ...OCTETS, type: "Integer32" },
};

/** Managers may change a configured user's keys and usmUserPublic, and none of these. */
const CONFIGURED = ["usmUserAuthProtocol", "usmUserPrivProtocol", "usmUserStatus"] as const;

export class UserRules implements TableRules<UserRow> {
  readonly moreColumns = { ...snmpUsmDhObjectsMib.tables.usmDHUserKeyTable!.columns, ...SECRETS };
  readonly inConfiguredRows = { usmUserStorageType: "permanent" } as const;
  readonly required = ["usmUserCloneFrom"] as const;
  readonly #keyPairs = new DhKeyPairs();
  #atStart: ReadonlySet<string> = new Set();
  /** Configured users whose changed keys were applied in this run. */
  readonly #rekeyed = new Set<string>();
  readonly #warnings = new Set<string>();

  constructor(
    private readonly administration: Administration,
    readonly onDestroy: (row: UserRow) => Change[],
    private readonly warn: (message: string) => void,
  ) {}

  start(): void {
    this.#atStart = new Set(this.administration.policy.users.configured.map(({ name }) => name));
  }

  source(column: string, rows: Rows<UserRow>): RowSource | undefined {
    if (!isDhColumn(column)) return undefined;
    const withPublicValue = <Found extends { row: Row }>(
      found: Found | undefined,
    ): Found | undefined => {
      if (!found) return undefined;
      const value = this.#keyPairs.publicValue(found.row.usmUserName as string, column);
      return { ...found, row: { [column]: value } };
    };
    return {
      find: (oid: Oid, skip: number) => withPublicValue(rows.find(oid, skip)),
      after: (oid: Oid, skip: number) => withPublicValue(rows.after(oid, skip, "usmUserStatus")),
    };
  }

  check(written: Draft): void {
    const { usmUserAuthProtocol = usmNoAuthProtocol, usmUserPrivProtocol = usmNoPrivProtocol } =
      written;
    if (usmUserAuthProtocol !== usmNoAuthProtocol && !AUTH_BY_OID.has(usmUserAuthProtocol)) {
      throw new SnmpError("wrongValue");
    }
    if (usmUserPrivProtocol !== usmNoPrivProtocol && !PRIV_BY_OID.has(usmUserPrivProtocol)) {
      throw new SnmpError("wrongValue");
    }
    if (!this.#isOurs(written)) throw new SnmpError("noCreation");
  }

  /** Only v3 users can write these tables, so the security name is a user's name. */
  mayWrite(column: string, { usmUserName }: UserRow, { securityName }: Requester): boolean {
    return !isOwnColumn(column) || securityName === usmUserName;
  }

  complete({ previous, changes, row: planned }: Planned<UserRow>, rows: Rows<UserRow>): Draft {
    const name = planned.usmUserName!;
    const row: Draft = { ...planned, usmUserSecurityName: name };
    const configured = previous && this.#configured(name);
    if (configured) {
      const fixed = CONFIGURED.find((column) => row[column] !== previous[column]);
      if (fixed) throw new ColumnError("inconsistentValue", fixed);
      if (!row.replaces) Object.assign(row, this.#secretsOf(configured));
    }
    if (changes.usmUserCloneFrom !== undefined && previous?.usmUserCloneFrom === undefined) {
      const model = rowAt(changes.usmUserCloneFrom, rows);
      const keys = "authKey" in model ? model : undefined;
      const { authKey, privKey } = keys ?? this.#secretsOf(this.#configured(model.usmUserName)!);
      const { usmUserAuthProtocol, usmUserPrivProtocol } = model;
      Object.assign(row, { usmUserAuthProtocol, usmUserPrivProtocol, authKey, privKey });
    } else {
      changeProtocols(row, previous);
    }
    if (row.usmUserCloneFrom !== undefined) row.usmUserCloneFrom = "0.0";
    changeKeys(row, changes, this.#keyPairs);
    return row;
  }

  stateOf(row: UserRow): RowState {
    const { usmUserName: name, replaces } = row;
    if (!this.#isOurs(row)) return this.#suspended("were made for another engine ID");
    const configured = this.#configured(name);
    if (replaces && configured) {
      const isSame = Buffer.compare(replaces, this.#secretsOf(configured).replaces!) === 0;
      return isSame ? "applied" : "overridden";
    }
    // The program may still add this user with `addUser`.
    if (replaces) return row.atStart || this.#rekeyed.has(name) ? "overridden" : "suspended";
    if (configured) return "overridden";
    const [unavailable] = unavailableProtocols(credentialsOf(row));
    return unavailable ? this.#suspended(`cannot be used: ${unavailable.message}`) : "applied";
  }

  updated(row: UserRow): UserRow | undefined {
    const atStart = Number(this.#atStart.has(row.usmUserName));
    return row.replaces && row.atStart !== atStart ? { ...row, atStart } : undefined;
  }

  activate(row: UserRow): void {
    const { usmUserName: name } = row;
    const { policy, identity } = this.administration;
    this.#keyPairs.forget(name);
    if (!row.replaces) return policy.users.put(new User(credentialsOf(row), identity));
    policy.users.named(name)!.rekey(credentialsOf(row));
    this.#rekeyed.add(name);
  }

  deactivate(row: UserRow): void {
    if (!this.#isOurs(row)) return;
    const { users } = this.administration.policy;
    const user = users.named(row.usmUserName);
    this.#keyPairs.forget(row.usmUserName);
    if (user?.configured) user.rekey(undefined);
    else users.remove(row.usmUserName);
  }

  #secretsOf({ name, auth, priv }: UserConfig): Secrets {
    const { engineId } = this.administration.identity;
    const keys = {
      authKey: auth ? authKey(auth, engineId) : EMPTY,
      privKey: auth && priv ? privKey(priv, auth.protocol, engineId) : EMPTY,
    };
    const protocols = Buffer.from(`${auth?.protocol} ${priv?.protocol} `);
    const replaces = hash(
      "sha256",
      Buffer.concat([protocols, keys.authKey, keys.privKey]),
      "buffer",
    );
    return { ...keys, replaces, atStart: Number(this.#atStart.has(name)) };
  }

  #configured(name: string): UserConfig | undefined {
    return this.administration.policy.users.named(name)?.configured;
  }

  #isOurs({ usmUserEngineID }: Draft): boolean {
    return this.administration.identity.engineId.equals(usmUserEngineID!);
  }

  #suspended(reason: string): RowState {
    const message = `usmUserTable: keys that managers set ${reason}; they stay stored`;
    if (!this.#warnings.has(message)) this.warn(message);
    this.#warnings.add(message);
    return "suspended";
  }
}
