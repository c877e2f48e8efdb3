// Creates, changes and deletes a row through its status column (RFC 2579 RowStatus, RFC 2819 EntryStatus).
import { joinOids, type Oid } from "../../agent/ber/oid.js";
import { ignore } from "../../agent/base/pending.js";
import { normalizedLabel } from "../../agent/handlers/tables/lifecycle.js";
import { asRow, type TableShape } from "../../agent/handlers/tables/table-shape.js";
import type { Row } from "../../agent/handlers/values/codec.js";
import type { MibObject } from "../../agent/handlers/values/mib-object.js";
import { InputError } from "../../support/errors.js";
import { decodeValue } from "../decode.js";
import { assignment } from "./assignments.js";
import type { Assignment, Requests } from "./requests.js";
import { ResponseError, type Subject } from "./response-error.js";

/** States that a row can be in, as against actions such as createAndGo. Labels are normalized. */
const STATES = ["active", "notinservice", "notready", "valid", "undercreation"];

/** The SETs that write a row. */
export interface RowPlan {
  readonly first: readonly Assignment[];
  /** For a row that cannot be created in one SET. If any of these fails, `undo` removes it. */
  readonly later?: readonly (readonly Assignment[])[];
  readonly undo?: Assignment | undefined;
}

export class RowWriter {
  readonly #row: Row;
  readonly #index: Oid;
  readonly #column: MibObject | undefined;
  /** The status that the caller gave. */
  readonly #wanted: unknown;

  constructor(
    private readonly table: TableShape,
    given: unknown,
  ) {
    this.#row = asRow(given);
    for (const name of Object.keys(this.#row)) table.column(name);
    this.#index = table.index.encode(this.#row);
    this.#column = statusColumnOf(table);
    this.#wanted = (this.#column && this.#row[this.#column.name]) ?? undefined;
  }

  /** The cell that shows whether the row exists, if `plan` needs to know. */
  get statusToRead(): Subject | undefined {
    const canCreate = ["createandgo", "createandwait", "createrequest"].some((a) => this.#label(a));
    const isState = this.#wanted === undefined || STATES.includes(normalizedLabel(this.#wanted));
    return canCreate && isState ? this.#statusCell() : undefined;
  }

  /** The cells to write, apart from the status. It throws if any does not fit the MIB. */
  cells(): Assignment[] {
    const { table } = this;
    return table.columns.flatMap((column) => {
      const value = this.#row[column.name];
      const isGiven =
        Object.hasOwn(this.#row, column.name) && value !== undefined && value !== null;
      if (!isGiven || column === this.#column || table.index.has(column.name)) return [];
      return assignment(column, this.#index, value, this.#row);
    });
  }

  plan(isNew: boolean): RowPlan {
    const [cells, wanted] = [this.cells(), normalizedLabel(this.#wanted)];
    if (!isNew) {
      // notReady is read from a row, but can never be written.
      if (this.#wanted === undefined || wanted === "notready") return { first: cells };
      return { first: [...cells, assignment(this.#column!, this.#index, this.#wanted)] };
    }
    const isToRun = ["", "active", "valid"].includes(wanted);
    if (isToRun && this.#label("createandgo"))
      return { first: [this.#status("createandgo"), ...cells] };
    const create = this.#status("createandwait", "createrequest");
    if (!isToRun) return { first: [create, ...cells] };
    const later = [[this.#status("active", "valid")]];
    return { first: [create, ...cells], later, undo: this.#removal() };
  }

  /** For an agent that takes only createAndWait, and so refuses createAndGo with wrongValue. */
  planAfter(error: unknown): RowPlan | undefined {
    if (!(error instanceof ResponseError) || error.object !== this.#column?.name) return undefined;
    if (!["wrongValue", "badValue"].includes(error.status)) return undefined;
    const isToRun = ["", "active"].includes(normalizedLabel(this.#wanted));
    if (!isToRun || !this.#label("createandgo") || !this.#label("createandwait")) return undefined;
    const later = [this.cells(), [this.#status("active")]];
    return { first: [this.#status("createandwait")], later, undo: this.#removal() };
  }

  /** Resolves to whether there was a row. */
  async delete(requests: Requests): Promise<boolean> {
    const removal = this.#removal();
    if (!removal) throw new InputError(`${this.table.name} has no status column to delete rows by`);
    const [value] = await requests.get([removal]);
    const status = decodeValue(this.#column!, value!);
    if (status === undefined || normalizedLabel(status) === "invalid") return false;
    await requests.set([removal]);
    return true;
  }

  #statusCell(): Subject {
    const { name, oid } = this.#column!;
    return { name, oid: joinOids(oid, this.#index) };
  }

  #removal(): Assignment | undefined {
    return this.#label("destroy", "invalid") ? this.#status("destroy", "invalid") : undefined;
  }

  /** The MIB's spelling of the first of these that it has. */
  #label(...normalized: string[]): string | undefined {
    const labels = Object.keys(this.#column?.descriptor.labels ?? {});
    return normalized.flatMap((each) => labels.filter((l) => normalizedLabel(l) === each))[0];
  }

  #status(...normalized: string[]): Assignment {
    return assignment(this.#column!, this.#index, this.#label(...normalized) ?? normalized[0]);
  }
}

/** Sends the first SET of all plans as one. If a later one fails, no half-made row is left. */
export async function carryOut(requests: Requests, plans: readonly RowPlan[]): Promise<void> {
  await requests.set(plans.flatMap(({ first }) => first));
  try {
    for (let step = 0; plans.some(({ later }) => later?.[step]); step++)
      await requests.set(plans.flatMap(({ later }) => later?.[step] ?? []));
  } catch (error) {
    const removals = plans.flatMap(({ undo }) => undo ?? []);
    await requests.withoutSignal().set(removals).catch(ignore);
    throw error;
  }
}

/** By its textual convention, or else by its labels, as in SMIv1 modules and RFC 1213's tables. */
function statusColumnOf({ columns }: TableShape): MibObject | undefined {
  const writable = columns.filter(({ isWritable }) => isWritable);
  const having = (...labels: string[]): MibObject[] =>
    writable.filter(({ descriptor }) =>
      Object.keys(descriptor.labels ?? {}).some((label) => labels.includes(normalizedLabel(label))),
    );
  const [invalidated, ambiguous] = having("invalid");
  return (
    writable.find(({ descriptor: { role } }) => role === "RowStatus" || role === "EntryStatus") ??
    having("createandgo", "createandwait", "createrequest")[0] ??
    (ambiguous ? undefined : invalidated)
  );
}
