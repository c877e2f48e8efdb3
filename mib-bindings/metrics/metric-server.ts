// Collects the metrics, has them recorded, and serves what the catalogue holds.
import type { Agent } from "../../agent/agent.js";
import { after, type Pending } from "../../agent/base/pending.js";
import { type Catalogue, MAX_ENTRIES, MAX_LABELS } from "./mib/catalogue.js";
import { type Definition, type Entry, isMetric } from "./mib/entry.js";
import { isMember, type Layout, type TableLayout, type ValueLeaf } from "./mib/layout.js";
import { Recorder } from "./mib/recorder.js";
import type { ModuleSettings } from "./options.js";
import type { RegistryMetrics } from "./registry-metrics.js";
import { type Row, seriesRows, tableRows } from "./rows.js";
import { type ModuleHost, serveLayouts, type UntypedServed } from "./serve-layouts.js";
import { type Snapshot, Snapshots } from "./snapshots.js";
import type { Metric, ReportProblem } from "./source.js";

/** What goes into the module. */
export interface Contents {
  readonly registry?: RegistryMetrics;
  readonly values?: { collect(catalogue: Catalogue): Promise<Metric[]> };
  /** Those of events and alarms, which are recorded here and served elsewhere. */
  readonly definitions?: (catalogue: Catalogue) => Definition[];
}

/** The agent's own default for a table's rows, in milliseconds. */
const ROWS_MAX_AGE = 1000;
const LONG_WAIT = 500;

export class MetricServer implements ModuleHost {
  readonly #snapshots: Snapshots;
  /** The layouts that are served, by their numbers. */
  readonly #layouts = new Map<number, Layout>();
  /** Each call to `agent.serve`, with the names of its tables. */
  readonly #served = new Map<UntypedServed, readonly string[]>();
  /** A declared table is served by a call of its own, which is repeated when it gains a column. */
  readonly #servedTables = new Map<number, UntypedServed>();
  #lastCollection: Promise<Snapshot | undefined> = Promise.resolve(undefined);
  #isWithdrawn = false;

  private constructor(
    readonly agent: Agent,
    private readonly contents: Contents,
    private readonly settings: ModuleSettings,
    private readonly report: ReportProblem,
    private readonly recorder: Recorder,
  ) {
    this.#snapshots = new Snapshots(() => this.#collectForRequest(), settings.maxAge);
    const count = (): Pending<number> => after(this.#snapshots.at([0, 0]), countOf);
    this.#serve([], { [`${this.catalogue.prefix}Served`]: count });
    agent.on("started", this.#onStarted);
    agent.on("closed", this.#onClosed);
  }

  /** Rejects, and serves nothing, if the MIB file exists and is damaged. */
  static async open(
    agent: Agent,
    contents: Contents,
    settings: ModuleSettings,
    report: ReportProblem,
  ): Promise<MetricServer> {
    const recorder = await Recorder.open(settings, (message, cause) =>
      agent.report({ kind: "state", message, cause }),
    );
    const server = new MetricServer(agent, contents, settings, report, recorder);
    try {
      await server.refresh();
    } catch (error) {
      server.withdraw();
      throw error;
    }
    return server;
  }

  get catalogue(): Catalogue {
    return this.recorder.catalogue;
  }

  get context(): string | undefined {
    return this.settings.context;
  }

  async refresh(): Promise<void> {
    await this.#collectInTurn();
    this.#invalidate();
  }

  withdraw(): void {
    this.#isWithdrawn = true;
    this.agent.off("started", this.#onStarted);
    this.agent.off("closed", this.#onClosed);
    this.#onClosed();
    for (const served of this.#served.keys()) served.withdraw();
    this.#served.clear();
  }

  /** A metric may have been registered since the call, or a function may only now have a value. */
  readonly #onStarted = (): unknown => {
    const { values, registry } = this.contents;
    return (values !== undefined || registry?.source.hasNewMetrics) && this.refresh();
  };

  readonly #onClosed = (): void => this.contents.registry?.source.pause?.();

  readonly #invalidate = (): void => {
    this.#snapshots.invalidate();
    for (const [served, tables] of this.#served) for (const name of tables) served.invalidate(name);
  };

  /** After a long wait for a refresh, there is no time for a second collection. */
  async #collectForRequest(): Promise<Snapshot> {
    const since = performance.now();
    const refreshed = await this.#lastCollection;
    return refreshed && performance.now() - since > LONG_WAIT ? refreshed : this.#collectInTurn();
  }

  #collectInTurn(): Promise<Snapshot> {
    const collection = this.#lastCollection.then(() =>
      this.#isWithdrawn ? new Map<number, Metric>() : this.#collect(),
    );
    this.#lastCollection = collection.catch(() => undefined);
    return collection;
  }

  async #collect(): Promise<Snapshot> {
    const { catalogue } = this;
    const { values, registry, definitions } = this.contents;
    const parts = await Promise.all([values?.collect(catalogue), registry?.collect(catalogue)]);
    if (this.#isWithdrawn) return new Map();
    const metrics: Metric[] = [definitions?.(catalogue), ...parts].flatMap((part) => part ?? []);
    const isRemoved = (entry: Entry): boolean =>
      entry.attributes.declared ?? registry?.hasRemoved(entry) ?? true;
    await this.recorder.record(metrics, isRemoved);
    const snapshot = new Map<number, Metric>();
    for (const metric of metrics) {
      const number = catalogue.find(metric)?.number;
      if (number === undefined) this.report(metric.name, `it is left out: ${limitMetBy(metric)}`);
      else if (!snapshot.has(number)) snapshot.set(number, metric);
      else this.report(metric.name, "two metrics have this name; the first is served");
    }
    this.#serveNew(snapshot);
    return snapshot;
  }

  /** A recorded metric is served even while the source lacks it, so that a GET can find it later. */
  #serveNew(snapshot: Snapshot): void {
    if (this.#isWithdrawn) return;
    const batch: Layout[] = [];
    const handlers: Record<string, unknown> = {};
    for (const layout of this.catalogue.layouts) {
      const { entry, tables } = layout;
      const before = this.#layouts.get(entry.number);
      if (entry.isObsolete || isMember(entry)) continue;
      if (before && before.tables[0]?.columns.length === tables[0]?.columns.length) continue;
      this.#layouts.set(entry.number, layout);
      if (entry.type === "table") this.#serveTable(layout);
      else if (isMetric(entry)) {
        batch.push(layout);
        Object.assign(handlers, this.#handlersOf(layout));
        const { serveMain } = snapshot.get(entry.number) ?? {};
        if (!serveMain) continue;
        const main = layout.scalars.find(({ name }) => name === entry.stem) as ValueLeaf;
        handlers[main.name] = undefined;
        const serve = (handler: object): UntypedServed =>
          this.#serve([layout], { [main.name]: handler });
        serveMain(main, serve, () => this.#snapshots.invalidate());
      }
    }
    if (batch.length > 0) this.#serve(batch, handlers);
  }

  #serveTable(layout: Layout): void {
    const earlier = this.#servedTables.get(layout.entry.number);
    earlier?.withdraw();
    if (earlier) this.#served.delete(earlier);
    this.#servedTables.set(layout.entry.number, this.#serve([layout], this.#handlersOf(layout)));
  }

  #serve(layouts: readonly Layout[], handlers: object): UntypedServed {
    const served = serveLayouts(this, layouts, handlers);
    this.#served.set(
      served,
      layouts.flatMap(({ tables }) => tables.map(tableName)),
    );
    return served;
  }

  #handlersOf({ entry, scalars, tables }: Layout): Record<string, unknown> {
    const rows = (table: Omit<TableLayout, "stem">): Pending<Iterable<Row>> =>
      after(this.#snapshots.at([entry.number, table.arc]), (snapshot) => {
        const metric = snapshot.get(entry.number);
        if (!metric) return [];
        return entry.type === "table"
          ? tableRows(metric, table, snapshot, this.report)
          : seriesRows(metric, table, this.report);
      });
    const { maxAge = ROWS_MAX_AGE } = this.settings;
    const handlers: Record<string, unknown> = {};
    for (const { name, arc } of scalars) {
      handlers[name] = () =>
        after(rows({ arc, index: [], columns: scalars }), ([row]) => row?.[name]);
    }
    for (const table of tables) {
      handlers[tableName(table)] = {
        rows: () => rows(table),
        ...(maxAge < ROWS_MAX_AGE && { maxAge }),
      };
    }
    return handlers;
  }
}

const tableName = ({ stem }: TableLayout): string => `${stem}Table`;

function countOf(snapshot: Snapshot): number {
  return [...snapshot.values()].filter((metric) => metric.samples && isMetric(metric)).length;
}

function limitMetBy({ labels }: Metric): string {
  return labels.length > MAX_LABELS
    ? `a metric may have ${MAX_LABELS} labels`
    : `the MIB file is full at ${MAX_ENTRIES} metrics`;
}
