// Serves what the catalogue records, with the values of the latest snapshot.
import type { Agent } from "../../agent/agent.js";
import type { Mib } from "../../agent/ground/descriptor.js";
import { after, ignore, type Pending } from "../../agent/ground/pending.js";
import { MAX_METRICS } from "./catalogue.js";
import { describe } from "./descriptor.js";
import type { Layout, TableLayout } from "./layout.js";
import type { MetricsOptions } from "./options.js";
import type { Recorder } from "./recorder.js";
import { Collector, type Complain, type Family, type MetricsRegistry } from "./registry.js";
import { signatureOf } from "./signature.js";
import { type Snapshot, Snapshots } from "./snapshots.js";
import { type Row, rowsOf } from "./values.js";

/** What `serveMetrics` resolves to. */
export interface ServedMetrics {
  /** Collects now, and records and serves any new metric. A walk does the same by itself. */
  refresh(): Promise<void>;
  /** Stops serving the metrics. */
  withdraw(): void;
}

/** The agent's own default for a table's rows. */
const ROWS_MAX_AGE = 1000;
const MAX_COMPLAINTS = 10_000;

export class Bridge implements ServedMetrics {
  readonly #collector: Collector;
  readonly #snapshots: Snapshots;
  readonly #complaints = new Set<string>();
  readonly #servedNumbers = new Set<number>();
  readonly #served: { withdraw(): void }[] = [];
  #lastCollection: Promise<unknown> = Promise.resolve();
  #isWithdrawn = false;

  constructor(
    private readonly agent: Agent,
    registry: MetricsRegistry,
    private readonly recorder: Recorder,
    private readonly options: MetricsOptions,
  ) {
    this.#collector = new Collector(registry, this.#complain);
    this.#snapshots = new Snapshots(() => this.#collectInTurn(), options.maxAge);
    const count = (): Pending<number> => after(this.#snapshots.at([0, 0]), ({ size }) => size);
    this.#serve([], { [`${recorder.catalogue.prefix}Served`]: count });
    agent.on("started", this.#onStarted);
  }

  async refresh(): Promise<void> {
    await this.#collectInTurn();
    this.#snapshots.invalidate();
  }

  withdraw(): void {
    this.#isWithdrawn = true;
    this.agent.off("started", this.#onStarted);
    for (const served of this.#served.splice(0)) served.withdraw();
  }

  /** For the metrics registered between `serveMetrics` and `start`. */
  readonly #onStarted = (): unknown => this.#collector.hasNewMetrics && this.refresh();

  /** Each fault is told once, though every collection meets it again. */
  readonly #complain: Complain = (object, fault, cause) => {
    const message = `${object}: ${fault}`;
    if (this.#complaints.has(message)) return;
    if (this.#complaints.size >= MAX_COMPLAINTS) this.#complaints.clear();
    this.#complaints.add(message);
    this.agent.report({ kind: cause === undefined ? "value" : "handler", object, message, cause });
  };

  #collectInTurn(): Promise<Snapshot> {
    const collection = this.#lastCollection.then(() => this.#collect());
    this.#lastCollection = collection.catch(ignore);
    return collection;
  }

  async #collect(): Promise<Snapshot> {
    const { catalogue } = this.recorder;
    const families = await this.#collector.collect();
    const metrics = families.map((family) => {
      return { ...family, signature: signatureOf(family, this.options.decimals ?? {}) };
    });
    if (this.#isWithdrawn) return new Map();
    await this.recorder.record(metrics);
    this.#serveNew();
    const snapshot = new Map<number, Family>();
    for (const metric of metrics) {
      const number = catalogue.find(metric.signature)?.entry.number;
      if (number === undefined) {
        this.#complain(
          metric.name,
          `it is left out: the MIB file is full at ${MAX_METRICS} metrics`,
        );
      } else if (snapshot.has(number)) {
        this.#complain(metric.name, "two metrics have this name; the first is served");
      } else snapshot.set(number, metric);
    }
    return snapshot;
  }

  /** A recorded metric is served even while the registry lacks it, so that a GET can find it later. */
  #serveNew(): void {
    const { layouts } = this.recorder.catalogue;
    const fresh = layouts.filter(({ entry }) => !this.#servedNumbers.has(entry.number));
    if (fresh.length === 0 || this.#isWithdrawn) return;
    this.#serve(fresh, Object.fromEntries(fresh.flatMap((layout) => this.#handlersOf(layout))));
    for (const { entry } of fresh) this.#servedNumbers.add(entry.number);
  }

  #serve(layouts: readonly Layout[], handlers: object): void {
    const mib: Mib = describe(this.recorder.catalogue, layouts);
    this.#served.push(this.agent.serve(mib, handlers, { context: this.options.context }));
  }

  #handlersOf({ entry, scalars, tables }: Layout): [string, unknown][] {
    const rows = (table: Omit<TableLayout, "stem">): Pending<Iterable<Row>> =>
      after(this.#snapshots.at([entry.number, table.arc]), (snapshot) => {
        const family = snapshot.get(entry.number);
        return family ? rowsOf(family, table, this.#complain) : [];
      });
    const { maxAge = ROWS_MAX_AGE } = this.options;
    return [
      ...scalars.map(({ name, arc }): [string, unknown] => [
        name,
        () => after(rows({ arc, index: [], columns: scalars }), ([row]) => row?.[name]),
      ]),
      ...tables.map((table): [string, unknown] => [
        `${table.stem}Table`,
        { rows: () => rows(table), ...(maxAge < ROWS_MAX_AGE && { maxAge }) },
      ]),
    ];
  }
}
