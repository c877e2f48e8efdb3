// A metric's samples as the values of its objects.
import { hash } from "node:crypto";
import { fitted } from "../../support/fitted.js";
import {
  DIGEST_SIZE,
  type LabelText,
  type Leaf,
  MAX_LABEL_SIZE,
  type Measure,
  type Part,
  type TableLayout,
} from "./mib/layout.js";
import { BOUND_LABELS, type ReportProblem, type Family, type Sample } from "./source.js";

type Value = number | bigint | string | boolean;
export type Row = Record<string, Value | undefined>;

function scaled(value: number | bigint, { form, decimals }: Measure): number | bigint | undefined {
  // Whole numbers are scaled as such: a double would lose their last digits.
  const near =
    typeof value === "bigint" || Number.isInteger(value)
      ? undefined
      : Math.round(value * 10 ** decimals);
  if (near !== undefined && !Number.isFinite(near)) return undefined;
  const whole = near === undefined ? BigInt(value) * 10n ** BigInt(decimals) : BigInt(near);
  if (form === "integer") return BigInt.asIntN(32, whole) === whole ? Number(whole) : undefined;
  // A counter wraps, and a gauge must not.
  return whole >= 0n && (form === "counter" || whole < 2n ** 64n) ? whole : undefined;
}

/** As Prometheus's own text has it. */
function exactText(value: number | bigint): string {
  return value === Infinity || value === -Infinity ? `${value > 0 ? "+" : "-"}Inf` : String(value);
}

function labelText({ labels: given = {} }: Sample, { labels, size }: LabelText): string {
  const texts = labels.map((label) =>
    Object.hasOwn(given, label) ? String(given[label] ?? "") : "",
  );
  return cut(texts.length === 1 ? texts[0]! : JSON.stringify(texts), size);
}

function cut(text: string, size: number): string {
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
  complain: ReportProblem,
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
    for (const leaf of own) row[leaf.name] = valueOf(sample.value, leaf);
    const loss = lossIn(row, own, Number(sample.value), family);
    if (loss) complain(family.name, loss);
    unfinished.set(series, row);
    if ([...parts].every((other) => seen.has(other + series))) {
      unfinished.delete(series);
      yield row;
    }
  }
  yield* unfinished.values();
}

function valueOf(value: unknown, leaf: Measure): Value | undefined {
  if (leaf.form === "string") return cut(String(value), MAX_LABEL_SIZE);
  if (leaf.form === "boolean") return Boolean(value);
  const number = typeof value === "bigint" ? value : Number(value);
  return leaf.form === "text" ? fitted(exactText(number), 255) : scaled(number, leaf);
}

/** What a poller will miss. NaN says that there is no value, which is no fault. */
function lossIn(
  row: Row,
  leaves: readonly (Leaf & Measure)[],
  value: number,
  { isVast }: Family,
): string | undefined {
  if (Number.isNaN(value)) return undefined;
  const carrier = leaves.find(({ form, name }) => form !== "text" && row[name] !== undefined);
  if (!carrier) return "a value fits none of its numbers, and is served only as text";
  const narrow = leaves.find(({ form }) => form === "integer");
  if (!narrow || narrow === carrier || isVast) return undefined;
  const most = (2 ** 31 - 1) / 10 ** narrow.decimals;
  return `a value has outgrown ${narrow.name}, which ends at ${most}; poll ${carrier.name}`;
}
