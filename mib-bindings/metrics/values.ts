// A metric's samples as the values of its objects.
import { hash } from "node:crypto";
import { fitted } from "../../support/fitted.js";
import {
  DIGEST_SIZE,
  type LabelText,
  type Leaf,
  type Measure,
  type Part,
  type TableLayout,
} from "./layout.js";
import { BOUND_LABELS, type Complain, type Family, type Sample } from "./registry.js";

type Value = number | bigint | string;
export type Row = Record<string, Value | undefined>;

function scaled(value: number, { form, decimals }: Measure): number | bigint | undefined {
  // Whole numbers are scaled as such: a double would lose their last digits.
  const near = Number.isInteger(value) ? undefined : Math.round(value * 10 ** decimals);
  if (near !== undefined && !Number.isFinite(near)) return undefined;
  const whole = near === undefined ? BigInt(value) * 10n ** BigInt(decimals) : BigInt(near);
  if (form === "integer") return BigInt.asIntN(32, whole) === whole ? Number(whole) : undefined;
  // A counter wraps, and a gauge must not.
  return whole >= 0n && (form === "counter" || whole < 2n ** 64n) ? whole : undefined;
}

/** As Prometheus's own text has it. */
function exactText(value: number): string {
  return Math.abs(value) === Infinity ? `${value > 0 ? "+" : "-"}Inf` : String(value);
}

function labelText({ labels: given = {} }: Sample, { labels, size }: LabelText): string {
  const texts = labels.map((label) =>
    Object.hasOwn(given, label) ? String(given[label] ?? "") : "",
  );
  const text = texts.length === 1 ? texts[0]! : JSON.stringify(texts);
  if (Buffer.byteLength(text) <= size) return text;
  return `${fitted(text, size - DIGEST_SIZE)}~${hash("sha256", text).slice(0, DIGEST_SIZE - 1)}`;
}

function partOf({ labels = {}, metricName = "" }: Sample, { type }: Family): Part | undefined {
  const bound = BOUND_LABELS[type];
  if (!bound) return "value";
  if (bound in labels) return type === "histogram" ? "bucket" : "quantile";
  return (["count", "sum"] as const).find((part) => metricName.endsWith(`_${part}`));
}

/**
 * A row for each series that has these columns; for scalars, which have no index, one at most. They
 * are made one by one, so that the agent can pause in a long list.
 */
export function* rowsOf(
  family: Family,
  { index, columns }: Pick<TableLayout, "index" | "columns">,
  complain: Complain,
): Generator<Row, undefined> {
  const measures = columns.filter((leaf) => "part" in leaf);
  const texts = columns.filter((leaf) => leaf.form === "label").filter((leaf) => "labels" in leaf);
  const parts = new Set(measures.map(({ part }) => part));
  const unfinished = new Map<string, Row>();
  const seen = new Set<string>();
  for (const sample of family.samples) {
    const part = partOf(sample, family);
    if (!part || !parts.has(part)) continue;
    const keys = index.map((leaf) => [leaf.name, labelText(sample, leaf)] as const);
    const series = JSON.stringify(keys.map(([, text]) => text));
    if (seen.has(part + series)) {
      complain(family.name, "two series have the same labels; the first is served");
      continue;
    }
    seen.add(part + series);
    const row = unfinished.get(series) ?? Object.fromEntries(keys);
    for (const leaf of texts) row[leaf.name] = labelText(sample, leaf);
    const own = measures.filter((leaf) => leaf.part === part);
    if (!fill(row, own, Number(sample.value))) {
      complain(family.name, "a value fits none of its numbers, and is served only as text");
    }
    unfinished.set(series, row);
    if ([...parts].every((other) => seen.has(other + series))) {
      unfinished.delete(series);
      yield row;
    }
  }
  yield* unfinished.values();
}

/** Returns whether a number carries the value. NaN says that there is no value, which is no fault. */
function fill(row: Row, leaves: readonly (Leaf & Measure)[], value: number): boolean {
  let isCarried = Number.isNaN(value);
  for (const leaf of leaves) {
    row[leaf.name] = leaf.form === "text" ? exactText(value) : scaled(value, leaf);
    isCarried ||= leaf.form !== "text" && row[leaf.name] !== undefined;
  }
  return isCarried;
}
