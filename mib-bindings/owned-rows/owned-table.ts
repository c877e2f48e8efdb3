import type { Mib } from "../../agent/base/descriptor.js";
import type { Requester } from "../../agent/base/requester.js";
import type { RowChange } from "../../agent/handlers/data/handlers.js";
import { fromStored, toStored } from "../../agent/handlers/data/stored-values.js";
import { ModuleShape } from "../../agent/handlers/module-shape.js";
import type { TableShape } from "../../agent/handlers/tables/table-shape.js";
import { SnmpError } from "../../agent/message/status.js";
import { type Credentials, credentialsOf } from "../../agent/security/credentials.js";
import { messageOf } from "../../support/errors.js";
import type { AutomationHost } from "./automation-host.js";

/** For each table, and each context of a simulated device. */
const MAX_OWNED_ROWS = 1000;

/**
 * Who made a row and, by column, who last chose what it acts on. With the creator alone, whoever may
 * edit a row could borrow the creator's rights.
 */
export type Authors = { readonly creator: Credentials } & Readonly<Record<string, Credentials>>;

export interface Owned<Row> {
  readonly row: Row;
  readonly authors: Authors;
}

interface Options<Row> {
  /** The columns that say what a row acts on. */
  readonly targetColumns?: readonly (keyof Row & string)[];
  /** By default every row is stored. */
  readonly isStored?: (row: Row) => boolean;
  /** Adjusts a row that a manager has written, before it is stored. */
  readonly normalize?: (row: Row) => Row;
  /** Called after a row was made, changed or removed. */
  readonly onChange: (key: string, now?: Owned<Row>, before?: Owned<Row>) => void;
}

/** The name of a store's section, without its `@context`. */
export const OWNED_SECTION = /^owned\/\w+@?/;

/**
 * The rows of a live table, each with its authors. A row and its authors are stored as one record,
 * so that no crash can leave a row with another's rights.
 */
export class OwnedTable<Row extends object> {
  /** By `keyOf`. */
  readonly entries = new Map<string, Owned<Row>>();
  readonly #shape: TableShape;
  readonly #section: string;
  /** What each SET replaced, by the row that its handler was given, for `undo`. */
  readonly #replaced = new WeakMap<Row, Owned<Row> | undefined>();
  #isLoaded = false;

  constructor(
    private readonly host: AutomationHost,
    mib: Mib,
    table: string,
    private readonly options: Options<Row>,
  ) {
    this.#shape = ModuleShape.of(mib).table(table)!;
    this.#section = `owned/${table}${host.context && `@${host.context}`}`;
  }

  /** The table's handlers for SETs. */
  readonly writers = {
    create: (row: Row, by: Requester): Promise<void> => this.#write(row, this.#edited(row, {}, by)),
    set: (row: Row, changes: Partial<Row>, by: Requester): Promise<void> =>
      this.#write(row, this.#edited(row, changes, by)),
    destroy: (row: Row): Promise<void> => this.#write(row, undefined),
    undo: ({ row }: RowChange<Row>): Promise<void> =>
      this.#commit(this.keyOf(row), this.#replaced.get(row)),
  };

  keyOf(row: Partial<Row>): string {
    return this.#shape.index.encode(row).join(".");
  }

  /** The authors that a row would have after a SET. */
  authorsAfter(row: Row, changes: Partial<Row>, by: Requester): Authors {
    const before = this.entries.get(this.keyOf(row))?.authors;
    const chosen = this.options.targetColumns?.filter((column) => column in changes) ?? [];
    if (before && chosen.length === 0) return before;
    const credentials = credentialsOf(by);
    if (!credentials) throw new SnmpError("noAccess");
    if (!before) return { creator: credentials };
    return { ...before, ...Object.fromEntries(chosen.map((column) => [column, credentials])) };
  }

  /** Loads the stored rows. Called again, as at a simulated reboot, it drops the volatile ones. */
  restore(): void {
    for (const [key, { row }] of this.entries) if (!this.#isStored(row)) this.entries.delete(key);
    if (this.#isLoaded) return;
    this.#isLoaded = true;
    for (const [key, record] of this.host.runtime.engine.store?.section(this.#section) ?? []) {
      const { values, authors } = record as { values: object; authors: Authors };
      const cells = Object.entries(values).map(([name, stored]) => [
        name,
        fromStored(this.#shape.column(name), stored),
      ]);
      this.entries.set(key, { row: Object.fromEntries(cells) as Row, authors });
    }
  }

  /** The agent's own change of a row, or its removal. If the disk fails, it is tried again. */
  async replace(key: string, entry: Owned<Row> | undefined): Promise<void> {
    const { store, events } = this.host.runtime.engine;
    await this.#save(key, this.#assign(key, entry)).catch((cause: unknown) => {
      const object = this.#shape.name;
      const message = `${object}: ${messageOf(cause)}`;
      events.emit("problem", { kind: "state", object, message, cause });
      store?.writeSoon({ section: this.#section, key, update: () => this.#recordOf(key) });
    });
  }

  #edited(row: Row, changes: Partial<Row>, by: Requester): Owned<Row> {
    const before = this.entries.get(this.keyOf(row));
    if (!before && this.entries.size >= MAX_OWNED_ROWS) throw new SnmpError("resourceUnavailable");
    // The read-only columns of `row` are running values, which the module keeps by itself.
    const settings = Object.entries(row).filter(
      ([name]) => this.#shape.index.has(name) || this.#shape.column(name).isWritable,
    );
    const edited = { ...before?.row, ...Object.fromEntries(settings) } as Row;
    return {
      row: this.options.normalize?.(edited) ?? edited,
      authors: this.authorsAfter(row, changes, by),
    };
  }

  #write(row: Row, entry: Owned<Row> | undefined): Promise<void> {
    const key = this.keyOf(row);
    this.#replaced.set(row, this.entries.get(key));
    return this.#commit(key, entry);
  }

  async #commit(key: string, entry: Owned<Row> | undefined): Promise<void> {
    const before = this.#assign(key, entry);
    try {
      await this.#save(key, before);
    } catch (error) {
      this.#assign(key, before);
      throw error;
    }
  }

  /** Returns what it replaced. */
  #assign(key: string, entry: Owned<Row> | undefined): Owned<Row> | undefined {
    const before = this.entries.get(key);
    if (entry) this.entries.set(key, entry);
    else this.entries.delete(key);
    this.options.onChange(key, entry, before);
    return before;
  }

  async #save(key: string, before: Owned<Row> | undefined): Promise<void> {
    const record = this.#recordOf(key);
    if (!record && !(before && this.#isStored(before.row))) return;
    const change = { section: this.#section, key, update: () => record };
    await this.host.runtime.engine.store?.write([change]);
  }

  #recordOf(key: string): object | undefined {
    const entry = this.entries.get(key);
    if (!entry || !this.#isStored(entry.row)) return undefined;
    const values = Object.entries(entry.row)
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => [name, toStored(this.#shape.column(name), value)] as const);
    return { values: Object.fromEntries(values), authors: entry.authors };
  }

  #isStored(row: Row): boolean {
    return this.options.isStored?.(row) ?? true;
  }
}
