// `remoteAdmin`: serves the access tables so that managers can write them. Loaded only if it is on.
import { randomInt } from "node:crypto";
import type { RemoteRows } from "../../../agent/administration.js";
import { type Oid, parseOid } from "../../../agent/ber/oid.js";
import type { Mib } from "../../../agent/base/descriptor.js";
import { TableShape } from "../../../agent/handlers/tables/table-shape.js";
import type { Row } from "../../../agent/handlers/values/codec.js";
import { MibObject } from "../../../agent/handlers/values/mib-object.js";
import type { Policy, Target } from "../../../agent/policy.js";
import type { Runtime } from "../../../agent/runtime.js";
import type { Community } from "../../../agent/security/communities.js";
import { SecurityModel } from "../../../agent/security/vacm.js";
import type { Change } from "../../../agent/tree/subtree.js";
import { snmpUsmDhObjectsMib } from "../../generated/snmp-usm-dh-objects-mib.js";
import { serveAccessTables } from "../access-tables.js";
import { AdminViewAdjuster } from "./view-adjuster.js";
import { ViewFamilies } from "./view-families.js";
import { dhParameters } from "./key-change.js";
import { ManagedTable } from "./managed-table.js";
import { type ActiveRows, Routing } from "./routing.js";
import type { TableRules } from "./table-rules.js";
import {
  addressRules,
  communityRules,
  filterRules,
  notifyRules,
  paramsRules,
  profileRules,
} from "./target-rules.js";
import type { UserRow } from "./user-row.js";
import { UserRules } from "./user-rules.js";
import { accessRules, memberRules, viewRules } from "./vacm-rules.js";

export class RemoteAdmin implements RemoteRows {
  /** The tables that managers write, as the configuration alone would fill them. */
  readonly #writableTables = new Map<string, { mib: Mib; list: () => Row[] }>();
  readonly #tables: Pick<ManagedTable, "restore" | "applyToPolicy">[] = [];
  readonly #modules: Oid[] = [];
  readonly #views = new ViewFamilies();
  readonly #filters = new ViewFamilies();
  readonly #users: UserRules;
  readonly #activeRows: () => ActiveRows;
  #routing: Routing | undefined;

  constructor(private readonly runtime: Runtime) {
    const { administration, engine } = runtime;
    serveAccessTables(runtime, (mib, handlers) => this.#serveFixed(mib, handlers));
    this.#serveFixed(snmpUsmDhObjectsMib, { usmDHParameters: dhParameters });

    const members = this.#manage("vacmSecurityToGroupTable", memberRules(administration));
    // A destroyed user leaves its group. Otherwise anyone who may create users could recreate it
    // and gain its rights.
    const membershipOf = ({ usmUserName }: UserRow): Change[] =>
      members.removal({ vacmSecurityModel: SecurityModel.Usm, vacmSecurityName: usmUserName });
    this.#users = new UserRules(administration, membershipOf, (message) =>
      engine.events.emit("problem", { kind: "state", object: "usmUserTable", message }),
    );
    this.#manage("usmUserTable", this.#users);
    this.#manage("vacmAccessTable", accessRules(administration));
    this.#manage("vacmViewTreeFamilyTable", viewRules(administration, this.#views));
    this.#manage("snmpNotifyFilterTable", filterRules(administration, this.#filters));
    const addresses = this.#manage("snmpTargetAddrTable", addressRules(administration));
    const params = this.#manage("snmpTargetParamsTable", paramsRules(administration));
    const notifies = this.#manage("snmpNotifyTable", notifyRules(administration));
    const profiles = this.#manage("snmpNotifyFilterProfileTable", profileRules(administration));
    const communities = this.#manage(
      "snmpCommunityTable",
      communityRules(administration, this.#sourcesOf),
    );
    this.#activeRows = () => ({
      addresses: addresses.active,
      params: params.active,
      notifies: notifies.active,
      profiles: profiles.active,
      communities: communities.active,
    });
  }

  get targets(): readonly Target[] {
    return this.#routed.targets;
  }

  restore(): void {
    this.#users.start();
    for (const table of this.#tables) table.restore();
  }

  applyTo(policy: Policy): void {
    policy.vacm.adjuster ??= new AdminViewAdjuster(
      this.runtime.administration.identity,
      this.#modules,
    );
    policy.views.others = (name) => this.#views.view(name);
    for (const table of this.#tables) table.applyToPolicy();
  }

  /** Serves a module's spin lock, and what managers cannot write. */
  #serveFixed(mib: Mib, handlers: object): void {
    const fixed: Record<string, unknown> = {};
    for (const [name, handler] of Object.entries(handlers) as [string, () => Row[]][]) {
      const columns = Object.values(mib.tables[name]?.columns ?? {});
      if (columns.some(({ access }) => access === "read-create")) {
        this.#writableTables.set(name, { mib, list: handler });
      } else if (mib.scalars[name]?.role === "TestAndIncr") {
        fixed[name] = { value: randomInt(2 ** 31), persist: "none" };
      } else fixed[name] = handler;
    }
    this.runtime.registry.serveBuiltIn(mib, fixed);
    this.#modules.push(parseOid(mib.oid!));
  }

  /** A table that AUGMENTS this one becomes more columns of it, so that a row is stored as one. */
  #manage<Fields extends object>(name: string, rules: TableRules<Fields>): ManagedTable<Fields> {
    const { engine } = this.runtime;
    const { mib, list } = this.#writableTables.get(name)!;
    const table = mib.tables[name]!;
    const columns = { ...table.columns, ...rules.moreColumns };
    const known = Object.assign(
      {},
      mib.imported,
      ...Object.values(mib.tables).map((each) => each.columns),
    ) as typeof columns;
    const shape = new TableShape(
      name,
      { ...table, columns },
      (index) => new MibObject(index, known[index]!),
    );
    const more = [...this.#writableTables].find(
      ([other, { mib }]) => mib.tables[other]!.augments === name,
    )?.[1];
    const listCombined = (): Row[] => {
      const rest = more?.list() ?? [];
      return list().map((row, at) => ({ ...row, ...rest[at] }));
    };
    const managed = new ManagedTable(
      engine,
      shape,
      listCombined,
      rules,
      () => (this.#routing = undefined),
    );
    engine.tree("").add(managed.subtrees);
    this.#tables.push(managed);
    return managed;
  }

  get #routed(): Routing {
    const { policy } = this.runtime.administration;
    return (this.#routing ??= new Routing(policy, this.#activeRows(), this.#filters));
  }

  readonly #sourcesOf = (tag: string): Community["sources"] =>
    tag === "" ? undefined : (peer) => this.#routed.maxSizeAt(tag, peer);
}
