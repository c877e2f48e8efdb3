// Settles which recorded metric, or which new one, each collected sample belongs to.
import type { Catalogue } from "./catalogue.js";
import { formatSignature, type Signature, signatureOf } from "./signature.js";
import { type Family, labelsIn, type Sample } from "./source.js";

export interface Metric extends Family {
  readonly signature: Signature;
}

export function metricsOf(
  families: readonly Family[],
  catalogue: Catalogue,
  decimals: Readonly<Record<string, number>>,
): Metric[] {
  let recorded: Map<string, (readonly string[])[]> | undefined;
  return families.flatMap((family) => {
    const signature = signatureOf(family, decimals);
    if (family.labels) return { ...family, signature };
    recorded ??= labelSetsIn(catalogue);
    const groups = groupByLabels(family, recorded.get(formatSignature(signature)) ?? []);
    return [...groups].map(([labels, samples]) => {
      return { ...family, samples, signature: { ...signature, labels } };
    });
  });
}

/** By the signature without labels, and the narrowest first. */
function labelSetsIn({ layouts }: Catalogue): Map<string, (readonly string[])[]> {
  const sets = new Map<string, (readonly string[])[]>();
  const entries = layouts.map(({ entry }) => entry);
  for (const entry of entries.sort((a, b) => a.labels.length - b.labels.length)) {
    const key = formatSignature({ ...entry, labels: [] });
    if (!sets.has(key)) sets.set(key, []);
    sets.get(key)!.push(entry.labels);
  }
  return sets;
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
  const groups = new Map<readonly string[], Sample[]>();
  for (const sample of samples) {
    const own = labelsIn([sample], type);
    const labels = recorded.find((set) => own.every((label) => set.includes(label))) ?? widest;
    if (!groups.has(labels)) groups.set(labels, []);
    groups.get(labels)!.push(sample);
  }
  return groups;
}
