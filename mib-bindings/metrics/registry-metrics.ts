// Decides which recorded metric, or which new one, each sample of a registry belongs to.
import { groupBy } from "../../support/group-by.js";
import { type Catalogue, MAX_LABELS } from "./mib/catalogue.js";
import type { Entry } from "./mib/entry.js";
import type { Selection } from "./options.js";
import {
  type Family,
  labelsIn,
  type Metric,
  type MetricType,
  type OpenSource,
  type ReportProblem,
  type Sample,
  type Source,
} from "./source.js";

/** Address space, of which Node reserves gigabytes. */
const LARGE = /process_virtual_memory_bytes$/;
/** Gauges with no decimals whose fraction does not matter: a part of a byte, or of a timestamp. */
const ROUNDED = /_(bytes|bytes_total|seconds)$/;

export class RegistryMetrics {
  readonly source: Source;
  /** Of the last collection. */
  #families = new Map<string, Family[]>();

  constructor(
    open: OpenSource,
    private readonly selection: Selection,
    private readonly report: ReportProblem,
  ) {
    this.source = open(report, this.#isIncluded);
  }

  async collect(catalogue: Catalogue): Promise<Metric[]> {
    const families = (await this.source.collect()).filter(({ name }) => this.#isIncluded(name));
    this.#families = groupBy(families, ({ name }) => [name]);
    return families.flatMap((family) => this.#metricsOf(family, catalogue));
  }

  /**
   * A metric that is only absent may be registered later. One is removed if it is excluded, or if
   * its name now has another type, scale or set of labels.
   */
  hasRemoved({ name, type, decimals }: Entry): boolean {
    const mayReturn = (family: Family): boolean =>
      !family.labels && family.type === type && this.#decimalsOf(family) === decimals;
    return !this.#isIncluded(name) || this.#families.get(name)?.some(mayReturn) === false;
  }

  readonly #isIncluded = (name: string): boolean => {
    const { include, exclude } = this.selection;
    const matches = (pattern: RegExp): boolean => name.search(pattern) >= 0;
    return (include?.some(matches) ?? true) && !exclude?.some(matches);
  };

  #decimalsOf({ name, type, decimals }: Family): number {
    const chosen = this.selection.decimals;
    return Object.hasOwn(chosen, name) ? chosen[name]! : (decimals ?? usualDecimals(name, type));
  }

  #metricsOf(family: Family, catalogue: Catalogue): Metric[] {
    const { name, type, help, samples } = family;
    const decimals = this.#decimalsOf(family);
    const isChosen = Object.hasOwn(this.selection.decimals, name);
    const isWhole = type === "gauge" && decimals === 0 && !isChosen && !ROUNDED.test(name);
    const metric = {
      name,
      type,
      help,
      decimals,
      attributes: {},
      isWhole,
      isLarge: LARGE.test(name),
    };
    // Sorted, so that the order in which they were declared changes no OID.
    if (family.labels) return [{ ...metric, samples, labels: [...new Set(family.labels)].sort() }];
    const recorded = catalogue
      .named(name)
      .filter((entry) => entry.type === type && entry.decimals === decimals)
      .sort((a, b) => a.labels.length - b.labels.length || a.number - b.number)
      .map(({ labels }) => labels);
    const groups = this.#groupByLabels(family, recorded);
    return Array.from(groups, ([labels, samples]) => ({ ...metric, labels, samples }));
  }

  /**
   * Where labels are not declared, a series with a new one may come at any time. Each series goes
   * to the narrowest table that has its labels. A new table has all the labels of the earlier ones,
   * so it is never narrower than they are, and no series ever moves.
   */
  #groupByLabels(
    { name, samples, type }: Family,
    recorded: readonly (readonly string[])[],
  ): Map<readonly string[], Sample[]> {
    const widest = [...new Set(recorded.flat())];
    const groups = groupBy(samples, (sample) => {
      const own = labelsIn([sample], type);
      const table = recorded.find((labels) => own.every((label) => labels.includes(label)));
      if (table) return [table];
      const added = own.filter((label) => !widest.includes(label));
      if (widest.length + added.length > MAX_LABELS) {
        this.report(name, `a series is left out: a metric may have ${MAX_LABELS} labels`);
        return [];
      }
      widest.push(...added);
      return [widest];
    });
    widest.sort();
    return groups;
  }
}

/** By Prometheus's conventions for names. These rules are part of the file's format. */
function usualDecimals(name: string, type: MetricType): number {
  if (/_bytes(_total)?$/.test(name)) return 0;
  const isSeconds = /_seconds(_total)?$/.test(name);
  if (type === "counter") return isSeconds ? 6 : 0;
  if (type !== "gauge") return isSeconds ? 6 : 3;
  if (/_(fds|info|total|(start_time|timestamp)_seconds)$/.test(name)) return 0;
  return isSeconds && /_(duration|latency|lag)_/.test(name) ? 6 : 3;
}
