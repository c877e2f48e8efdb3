// One declared table. Each column is an entry of its own in the MIB file, so that columns can come
// and go without moving each other.
import { MAX_INTEGER } from "../../../agent/base/integers.js";
import { guarded } from "../guarded.js";
import { type Catalogue, MAX_ENTRIES } from "../mib/catalogue.js";
import { type Entry, isMetric } from "../mib/entry.js";
import type { Metric, ReportProblem, Sample } from "../source.js";
import type { ValueDetails, ValueTable } from "./declaration.js";
import { isAbsent, mismatch, TypedValue } from "./value-type.js";

type GivenRow = Readonly<Record<string, unknown>>;

/** A row that has its index, with that index as text. */
export interface IndexedRow {
  readonly labels: Readonly<Record<string, string>>;
  readonly row: GivenRow;
}

const isIndexValue = (value: unknown): boolean =>
  typeof value === "string" ||
  typeof value === "number" ||
  typeof value === "bigint" ||
  typeof value === "boolean";

/** In a file of format 1, each column is a table of its own, and stays one. */
const isOneColumnTable = ({ labels, attributes, type }: Entry): boolean =>
  labels.length > 0 && attributes.table === undefined && type !== "event" && type !== "table";

export class DeclaredTable {
  readonly index: readonly string[];
  readonly #labels: readonly string[];
  /**
   * The keys that are served. Without `columns` they are settled once, since a key that rows gain
   * later may be a secret.
   */
  #keys: ReadonlySet<string> | undefined;
  readonly #typed = new Map<string, TypedValue>();
  #hasReportedNewKey = false;
  #read: (() => Promise<Metric[] | undefined>) | undefined;

  constructor(
    readonly name: string,
    readonly given: ValueTable,
    private readonly decimals: Readonly<Record<string, number>>,
    private readonly report: ReportProblem,
  ) {
    this.index = [given.index].flat();
    this.#labels = this.index.toSorted();
    this.#keys = given.columns && new Set(Object.keys(given.columns));
  }

  /** If the rows cannot be read, the table keeps its definitions, without samples. */
  async collect(catalogue: Catalogue): Promise<Metric[]> {
    const read = async (): Promise<Metric[]> => this.#metricsOf(await this.rows(), catalogue);
    this.#read ??= guarded(this.name, read, this.report);
    return (await this.#read()) ?? this.#metricsOf(undefined, catalogue);
  }

  /** Rejects if the program's function does. */
  async rows(): Promise<IndexedRow[]> {
    const { given, index } = this;
    const rows = typeof given.rows === "function" ? await given.rows() : given.rows;
    if (!(Symbol.iterator in Object(rows))) throw new Error("expected a list of rows");
    const indexed: IndexedRow[] = [];
    for (const row of rows as Iterable<GivenRow | null | undefined>) {
      const missing = index.find((key) => !isIndexValue(row?.[key]));
      if (row && missing === undefined) {
        const labels: Record<string, string> = {};
        for (const key of index) labels[key] = String(row[key]);
        indexed.push({ labels, row });
      } else {
        this.report(this.name, `a row is left out, as it has no string or number for ${missing}`);
      }
    }
    return indexed;
  }

  detailsOf(key: string): ValueDetails {
    const { description, columns = {} } = this.given;
    const own = Object.hasOwn(columns, key) ? columns[key] : undefined;
    const name = `${this.name}.${key}`;
    return {
      ...own,
      description: own?.description ?? (description && `${description} (${key})`),
      decimals: Object.hasOwn(this.decimals, name) ? this.decimals[name] : own?.decimals,
    };
  }

  #metricsOf(rows: readonly IndexedRow[] | undefined, catalogue: Catalogue): Metric[] {
    const { name, index } = this;
    const isFirst = this.#keys === undefined;
    const keys = (this.#keys ??= this.#recordedKeys(catalogue) ?? this.#firstKeys(rows));
    const columns = [...(keys ?? [])].flatMap((key, at) => {
      const column = this.#columnOf(key, rows, catalogue);
      return column ? { ...column, position: this.given.columns && at } : [];
    });
    if (keys && !this.given.columns) {
      // A key that has had no value yet is not in the file, so a restart would not serve it either.
      if (isFirst) this.#keys = new Set([...keys].filter((key) => this.#typed.has(key)));
      if (rows) this.#reportNewKey(rows);
    }
    const isSeparate = (column: Metric): boolean => {
      const entry = catalogue.find(column);
      return entry !== undefined && isOneColumnTable(entry);
    };
    const table = { type: "table", name, labels: this.#labels, decimals: 0 } as const;
    const isRecorded = catalogue.find(table)?.isObsolete === false;
    if (columns.length > 0 && columns.every(isSeparate) && !isRecorded) return columns;
    if (columns.length === 0 && !rows?.length && !isRecorded) {
      const advice = "give `columns` with a type for each, to have it in the MIB from the start";
      if (rows) this.report(name, `it is left out until it has a row; ${advice}`);
      return [];
    }
    const samples = rows?.map(({ labels }) => ({ labels, value: undefined }));
    const help = this.given.description ?? "";
    return [{ ...table, help, attributes: { declared: true, index }, samples }, ...columns];
  }

  /** Undefined unless the file has this table, with any index. */
  #recordedKeys(catalogue: Catalogue): Set<string> | undefined {
    const { name } = this;
    const isColumn = (entry: Entry): boolean =>
      isMetric(entry) &&
      entry.labels.length > 0 &&
      (entry.attributes.table ?? name) === name &&
      entry.name.startsWith(`${name}.`);
    const columns = catalogue.entries.filter(isColumn);
    const tables = catalogue.named(name).filter(({ type }) => type === "table");
    if (columns.length === 0 && tables.length === 0) return undefined;
    // A table that was removed as a whole comes back with all its columns.
    const wasRemoved = [...tables, ...columns].every(({ isObsolete }) => isObsolete);
    const wanted = columns.filter(({ isObsolete }) => wasRemoved || !isObsolete);
    return new Set(wanted.map((entry) => entry.name.slice(name.length + 1)));
  }

  #firstKeys(rows: readonly IndexedRow[] = []): Set<string> | undefined {
    const keys = new Set<string>();
    for (const { row } of rows) {
      for (const key of Object.keys(row)) if (keys.size < MAX_ENTRIES) keys.add(key);
    }
    return rows.length > 0 ? keys : undefined;
  }

  /** Once only, as rows whose keys are data would bring new ones for ever. */
  #reportNewKey(rows: readonly IndexedRow[]): void {
    if (this.#hasReportedNewKey) return;
    for (const { row } of rows) {
      for (const key of Object.keys(row)) {
        if (this.#keys!.has(key) || this.index.includes(key) || isAbsent(row[key])) continue;
        this.#hasReportedNewKey = true;
        const rule = "which is served only if `columns` names it";
        return this.report(this.name, `its rows have the new key ${key}, ${rule}`);
      }
    }
  }

  #columnOf(
    key: string,
    rows: readonly IndexedRow[] | undefined,
    catalogue: Catalogue,
  ): Metric | undefined {
    const name = `${this.name}.${key}`;
    // The index has readable columns anyway. Only a file of format 1 has entries for them.
    if (this.index.includes(key) && !catalogue.named(name).some(isOneColumnTable)) return undefined;
    const values = rows?.map(({ row }) => row[key]) ?? [];
    const place = { name, labels: this.#labels };
    const typed =
      this.#typed.get(key) ?? TypedValue.settle(place, this.detailsOf(key), values, catalogue);
    const most = MAX_INTEGER / 10 ** (typed?.metric.decimals ?? 0);
    let wide: true | undefined;
    const samples = rows?.map(({ labels }, at): Sample => {
      const given = values[at];
      const value = isAbsent(given) ? undefined : typed?.check(given);
      if (value === undefined && !isAbsent(given)) this.report(name, mismatch(given, typed));
      else if (typed?.metric.type === "gauge" && (value as number) > most) wide = true;
      return { labels, value };
    });
    if (!typed) return undefined;
    this.#typed.set(key, typed);
    const attributes = { ...typed.metric.attributes, table: this.name, wide };
    return { ...typed.metric, attributes, samples };
  }
}
