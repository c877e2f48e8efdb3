// Settles which recorded metric, or which new one, each collected sample belongs to.
import { groupBy } from "../../support/group-by.js";
import type { Catalogue } from "./mib/catalogue.js";
import { formatSignature, type Signature, signatureOf } from "./mib/entry.js";
import { type Family, labelsIn, type Sample } from "./source.js";

export interface Metric extends Family {
  readonly signature: Signature;
}

export function metricsOf(
  families: readonly Family[],
  catalogue: Catalogue,
  decimals: Readonly<Record<string, number>>,
): Metric[] {
  let recorded: Map<string, Signature[]> | undefined;
  return families.flatMap((family) => {
    const signature = signatureOf(family, decimals);
    if (family.labels) return { ...family, signature };
    recorded ??= namesakesIn(catalogue);
    const namesakes = recorded.get(formatSignature(signature)) ?? [];
    const groups = groupByLabels(
      family,
      namesakes.map(({ labels }) => labels),
    );
    return [...groups].map(([labels, samples]) => {
      return { ...family, samples, signature: { ...signature, labels } };
    });
  });
}

/** By the signature without labels, and the narrowest first. */
function namesakesIn({ layouts }: Catalogue): Map<string, Signature[]> {
  const entries = layouts.map(({ entry }) => entry);
  entries.sort((a, b) => a.labels.length - b.labels.length);
  return groupBy(entries, (entry) => [formatSignature({ ...entry, labels: [] })]);
}

/**
 * Where labels are not declared, a series with a new one may come at any time. Each goes to the
 * narrowest table that has its labels. A new table has all the labels of the earlier ones, so it is
 * never narrower than they are, and no series ever moves.
 */
function groupByLabels(
  { samples, type }: Family,
  recorded: readonly (readonly string[])[],
): Map<readonly string[], Sample[]> {
  const widest = [...new Set([...recorded.flat(), ...labelsIn(samples, type)])].sort();
  return groupBy(samples, (sample) => {
    const own = labelsIn([sample], type);
    return [recorded.find((set) => own.every((label) => set.includes(label))) ?? widest];
  });
}
