// Turns samples into the rows that a table's handler gives. The rows are made one by one, so that
// the agent can pause in a long list.
import { MAX_INTEGER } from "../../agent/base/integers.js";
import { groupBy } from "../../support/group-by.js";
import { cutWithDigest, encode, hasFraction } from "./encoding.js";
import type { LabelLeaf, Leaf, Part, ValueLeaf } from "./mib/layout.js";
import type { Snapshot } from "./snapshots.js";
import { BOUND_LABELS, type Metric, type ReportProblem, type Sample } from "./source.js";

export type Row = Record<string, unknown>;

interface Columns {
  readonly index: readonly Leaf[];
  readonly columns: readonly Leaf[];
}

const isValue = (leaf: Leaf): leaf is ValueLeaf => "part" in leaf;
const isLabel = (leaf: Leaf): leaf is LabelLeaf => "labels" in leaf;

/** The index columns and the readable labels. */
const labelLeaves = ({ index, columns }: Columns): LabelLeaf[] =>
  [...new Set([...index, ...columns])].filter(isLabel);

function labelOf({ labels }: Sample, name: string): string {
  return labels && Object.hasOwn(labels, name) ? String(labels[name] ?? "") : "";
}

function rowWithLabels(sample: Sample, leaves: readonly LabelLeaf[]): Row {
  const row: Row = {};
  for (const { name, labels, size } of leaves) {
    const text =
      labels.length === 1
        ? labelOf(sample, labels[0]!)
        : JSON.stringify(labels.map((label) => labelOf(sample, label)));
    row[name] = cutWithDigest(text, size);
  }
  return row;
}

function partOf({ labels = {}, metricName = "" }: Sample, { type }: Metric): Part | undefined {
  const bound = BOUND_LABELS[type];
  if (!bound) return "value";
  if (bound in labels) return type === "histogram" ? "bucket" : "quantile";
  return (["count", "sum"] as const).find((part) => metricName.endsWith(`_${part}`));
}

/** A row for each series of a metric. Scalars have no index, and so one row at most. */
export function* seriesRows(
  metric: Metric,
  table: Columns,
  report: ReportProblem,
): Generator<Row, undefined> {
  const labels = labelLeaves(table);
  const leavesByPart = groupBy(table.columns.filter(isValue), ({ part }) => [part]);
  const seenByPart = new Map(Array.from(leavesByPart.keys(), (part) => [part, new Set<unknown>()]));
  const keys = table.index.map(({ name }) => name);
  // A histogram's count and sum come as two samples, and share a row.
  const unfinished = new Map<unknown, Row>();
  for (const sample of metric.samples ?? []) {
    const part = partOf(sample, metric);
    const seen = part && seenByPart.get(part);
    if (!seen || sample.value === undefined) continue;
    const fresh = rowWithLabels(sample, labels);
    const series =
      keys.length === 1 ? fresh[keys[0]!] : JSON.stringify(keys.map((key) => fresh[key]));
    if (seen.has(series)) {
      report(metric.name, "two series have the same labels; the first is served");
      continue;
    }
    seen.add(series);
    const row = unfinished.get(series) ?? fresh;
    fill(row, leavesByPart.get(part)!, sample.value, metric, report);
    if (seenByPart.size === 1 || unfinished.delete(series)) yield row;
    else unfinished.set(series, row);
  }
  yield* unfinished.values();
}

/** The rows of a declared table, whose columns are metrics of their own in the snapshot. */
export function* tableRows(
  { samples = [] }: Metric,
  table: Columns,
  snapshot: Snapshot,
  report: ReportProblem,
): Generator<Row, undefined> {
  const labels = labelLeaves(table);
  const byEntry = groupBy(table.columns.filter(isValue), ({ entry }) => [entry.number]);
  const columns = [...byEntry].flatMap(([number, leaves]) => {
    const metric = snapshot.get(number);
    return metric?.samples ? { metric, cells: metric.samples, leaves } : [];
  });
  for (let at = 0; at < samples.length; at++) {
    const row = rowWithLabels(samples[at]!, labels);
    for (const { metric, cells, leaves } of columns) {
      const { value } = cells[at]!;
      if (value !== undefined) fill(row, leaves, value, metric, report);
    }
    yield row;
  }
}

/** Puts one value into all the objects that show it. */
function fill(
  row: Row,
  leaves: readonly ValueLeaf[],
  value: unknown,
  metric: Metric,
  report: ReportProblem,
): void {
  const isRefused = metric.isWhole && hasFraction(value);
  let isComplete = true;
  for (const leaf of leaves) {
    const encoded = isRefused && leaf.form !== "digits" ? undefined : encode(value, leaf);
    row[leaf.name] = encoded;
    if (encoded === undefined) isComplete = false;
  }
  // NaN says that there is no value, which is not a problem.
  if (isComplete || Number.isNaN(value)) return;
  const loss = isRefused ? FRACTION_LEFT_OUT : lossIn(row, leaves, metric);
  if (loss) report(metric.name, loss);
}

const FRACTION_LEFT_OUT = "a value with a fraction is left out; give it decimals";

/** What a poller will miss. */
function lossIn(row: Row, leaves: readonly ValueLeaf[], { isLarge }: Metric): string | undefined {
  const carrier = leaves.find(({ form, name }) => form !== "digits" && row[name] !== undefined);
  if (!carrier) {
    return leaves.some(({ form }) => form === "digits")
      ? "a value fits none of its numbers, and is served only as text"
      : `a value is left out, as it does not fit ${leaves[0]!.name}`;
  }
  const narrow = leaves.find(({ form }) => form === "integer");
  if (!narrow || narrow === carrier || isLarge) return undefined;
  const most = MAX_INTEGER / 10 ** narrow.decimals;
  return `a value has outgrown ${narrow.name}, which ends at ${most}; poll ${carrier.name}`;
}
