import { groupBy } from "../../../support/group-by.js";
import { formatOid, type Oid } from "../../ber/oid.js";
import { Failure } from "../../message/response.js";
import { SnmpError } from "../../message/status.js";
import type { Request } from "../../tree/request.js";
import type { Change, Write, Writer } from "../../tree/subtree.js";
import type { RowChange, RowRules } from "../data/handlers.js";
import type { Row } from "../values/codec.js";
import { RowPlanner } from "./row-planner.js";
import type { RowQuota } from "./row-quota.js";
import type { RowSource, RowTarget } from "./row-source.js";
import type { TableShape } from "./table-shape.js";

export interface WritableTable {
  readonly shape: TableShape;
  readonly rows: RowSource;
  readonly target: RowTarget;
  readonly rules: RowRules<Row>;
  readonly quota: RowQuota;
}

interface Member extends WritableTable {
  readonly planner: RowPlanner;
}

interface Planned {
  readonly member: Member;
  readonly index: Oid;
  readonly change: RowChange<Row>;
  readonly position: number;
}

/** Writes a table and those that AUGMENT it, whose rows are created and destroyed with its own. */
export class TableWriter implements Writer {
  /** The base table first. */
  readonly #members: Member[] = [];
  readonly #owners = new Map<string, Member>();

  add(table: WritableTable): void {
    const member = { ...table, planner: new RowPlanner(table.shape, table.target, table.rules) };
    if (table.shape.descriptor.augments === undefined) this.#members.unshift(member);
    else this.#members.push(member);
    for (const { name } of table.shape.columns) this.#owners.set(name, member);
  }

  check(write: Write): void {
    const { subtree, value } = write;
    const { shape, planner } = this.#owners.get(subtree.name)!;
    const column = shape.column(subtree.name);
    planner.check(column, column.check(value));
    if (!shape.index.decode(indexOf(write))) throw new SnmpError("noCreation");
  }

  async prepare(writes: readonly Write[], request: Request): Promise<readonly Change[] | Failure> {
    // The rules must see the rows as they are, not as they were last fetched.
    for (const { rows } of this.#members) rows.invalidate?.();
    const planned: Planned[] = [];
    let earliest: Failure | undefined;
    for (const [index, rowWrites] of byRow(writes)) {
      if (earliest && earliest.position < rowWrites[0]!.position) break;
      const plans = await this.#planRow(index, rowWrites, request);
      if (!(plans instanceof Failure)) planned.push(...plans);
      else if (!earliest || plans.position < earliest.position) earliest = plans;
    }
    return earliest ?? (await this.#checkQuota(planned, request)) ?? planned.map(toChange);
  }

  async #planRow(
    index: Oid,
    all: readonly Write[],
    request: Request,
  ): Promise<Planned[] | Failure> {
    const planned: Planned[] = [];
    let baseAction: "create" | "destroy" | undefined;
    for (const member of this.#members) {
      const writes = all.filter(({ subtree }) => this.#owners.get(subtree.name) === member);
      const follows = baseAction !== undefined && member.target.can(baseAction);
      if (writes.length === 0 && !follows) continue;

      const row = {
        key: member.shape.index.decode(index)!,
        previous: (await member.rows.find(index, 0, request))?.row,
        writes,
        baseAction: follows ? baseAction : undefined,
        position: planned[0]?.position ?? all[0]!.position,
      };
      const change = member.planner.plan(row);
      if (change instanceof Failure) return change;
      if (!change) continue;
      planned.push({ member, index, change, position: member.planner.positionOf(row) });
      const isBase = member.shape.descriptor.augments === undefined;
      if (isBase && change.action !== "update") baseAction = change.action;
    }
    return planned;
  }

  async #checkQuota(planned: readonly Planned[], request: Request): Promise<Failure | undefined> {
    const own = planned.filter(({ member }) => member === this.#members[0]);
    const created = own.filter(({ change }) => change.action === "create");
    const last = created.at(-1);
    if (!last) return undefined;
    const { quota, rows } = last.member;
    const freed = own.filter(
      ({ change, index }) => change.action === "destroy" && quota.has(index),
    );
    const fits = await quota.allows(created.length - freed.length, rows, request);
    return fits ? undefined : new Failure("resourceUnavailable", last.position);
  }
}

/** The index of the row that a varbind writes to. */
export function indexOf({ oid, subtree }: Write): Oid {
  return oid.slice(subtree.oid.length);
}

function byRow(writes: readonly Write[]): [Oid, Write[]][] {
  const rows = groupBy(writes, (write) => [formatOid(indexOf(write))]);
  return Array.from(rows.values(), (row) => [indexOf(row[0]!), row]);
}

function toChange({ member, index, change, position }: Planned): Change {
  const object = member.shape.name;
  const { validate } = member.rules;
  return {
    object,
    position,
    validate: validate && ((request) => request.call(object, (who) => validate(change, who))),
    ...member.target.toChange(change, index),
  };
}
