// Serves what the catalogue records, with the values of the latest snapshot.
import type { Agent } from "../../agent/agent.js";
import type { Mib } from "../../agent/base/descriptor.js";
import { after, type Pending } from "../../agent/base/pending.js";
import { RateLimiter } from "../../support/rate-limiter.js";
import { MAX_METRICS } from "./mib/catalogue.js";
import { describe } from "./mib/descriptor.js";
import type { Layout, TableLayout } from "./mib/layout.js";
import { metricsOf } from "./registry-metrics.js";
import { MibFile } from "./mib/mib-file.js";
import type { Settings } from "./options.js";
import { Recorder } from "./mib/recorder.js";
import { type Row, rowsOf } from "./rows.js";
import { type Snapshot, Snapshots } from "./snapshots.js";
import type { ReportProblem, Family, OpenSource, Source } from "./source.js";

/** What `serveMetrics` and `serveValues` resolve to. */
export interface ServedMetrics {
  /** Collects now, and records and serves any new metric. A walk does the same by itself. */
  refresh(): Promise<void>;
  /** Stops serving the metrics. */
  withdraw(): void;
}

/** The agent's own default for a table's rows. */
const ROWS_MAX_AGE = 1000;
const LONG_WAIT = 500;
const MAX_COMPLAINTS = 10_000;

/** @internal */
export class MetricServer implements ServedMetrics {
  readonly #snapshots: Snapshots;
  readonly #servedNumbers = new Set<number>();
  readonly #served: { withdraw(): void }[] = [];
  #lastCollection: Promise<Snapshot | undefined> = Promise.resolve(undefined);
  #isWithdrawn = false;

  private constructor(
    private readonly agent: Agent,
    private readonly source: Source,
    private readonly complain: ReportProblem,
    private readonly recorder: Recorder,
    private readonly options: Settings,
  ) {
    this.#snapshots = new Snapshots(() => this.#collectForRequest(), options.maxAge);
    const count = (): Pending<number> => after(this.#snapshots.at([0, 0]), ({ size }) => size);
    this.#serve([], { [`${recorder.catalogue.prefix}Served`]: count });
    agent.on("started", this.#onStarted);
    agent.on("closed", this.#onClosed);
  }

  /** Rejects, and serves nothing, if the MIB file is there and is damaged. */
  static async open(agent: Agent, open: OpenSource, settings: Settings): Promise<ServedMetrics> {
    const complain = complainer(agent);
    const source = open(complain);
    const recorder = await Recorder.open(
      new MibFile(settings.file, settings.oid),
      { ...settings, writer: source.writer },
      (message, cause) => agent.report({ kind: "state", message, cause }),
    );
    const bridge = new MetricServer(agent, source, complain, recorder, settings);
    try {
      await bridge.refresh();
    } catch (error) {
      bridge.withdraw();
      throw error;
    }
    return { refresh: () => bridge.refresh(), withdraw: () => bridge.withdraw() };
  }

  async refresh(): Promise<void> {
    await this.#collectInTurn();
    this.#snapshots.invalidate();
  }

  withdraw(): void {
    this.#isWithdrawn = true;
    this.agent.off("started", this.#onStarted);
    this.agent.off("closed", this.#onClosed);
    this.source.rest?.();
    for (const served of this.#served.splice(0)) served.withdraw();
  }

  /** For the metrics registered between `serveMetrics` and `start`. */
  readonly #onStarted = (): unknown => this.source.hasNewMetrics && this.refresh();
  readonly #onClosed = (): unknown => this.source.rest?.();

  /** After a long wait for a refresh, there is no time for a second collection. */
  async #collectForRequest(): Promise<Snapshot> {
    const since = performance.now();
    const refreshed = await this.#lastCollection;
    return refreshed && performance.now() - since > LONG_WAIT ? refreshed : this.#collectInTurn();
  }

  #collectInTurn(): Promise<Snapshot> {
    const collection = this.#lastCollection.then(() =>
      this.#isWithdrawn ? new Map<number, Family>() : this.#collect(),
    );
    this.#lastCollection = collection.catch(() => undefined);
    return collection;
  }

  async #collect(): Promise<Snapshot> {
    const { catalogue } = this.recorder;
    const metrics = metricsOf(await this.source.collect(), catalogue, this.options.decimals);
    if (this.#isWithdrawn) return new Map();
    await this.recorder.record(metrics);
    this.#serveNew();
    const snapshot = new Map<number, Family>();
    for (const metric of metrics) {
      const number = catalogue.find(metric.signature)?.entry.number;
      if (number === undefined) {
        this.complain(
          metric.name,
          `it is left out: the MIB file is full at ${MAX_METRICS} metrics`,
        );
      } else if (snapshot.has(number)) {
        this.complain(metric.name, "two metrics have this name; the first is served");
      } else snapshot.set(number, metric);
    }
    return snapshot;
  }

  /** A recorded metric is served even while the source lacks it, so that a GET can find it later. */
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
        return family ? rowsOf(family, table, this.complain) : [];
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

/** Every collection meets the same problems again, so each is reported once a minute. */
function complainer(agent: Agent): ReportProblem {
  const limiter = new RateLimiter({ total: MAX_COMPLAINTS });
  return (object, fault, cause) => {
    const message = `${object}: ${fault}`;
    if (!limiter.admits(message)) return;
    agent.report({ kind: cause === undefined ? "value" : "handler", object, message, cause });
  };
}
