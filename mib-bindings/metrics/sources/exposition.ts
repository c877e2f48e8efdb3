// Prometheus's text format as prom-client writes it: the only form in which it gives a cluster's sums.
import type { Family, MetricType, Sample } from "../source.js";

const TYPES = ["counter", "histogram", "summary"] as const;
const COMMENT = /^# (HELP|TYPE) (\S+) ?(.*)$/s;
const SAMPLE = /^([^\s{#]+)(?:\{(.*)\})? (\S+)$/s;
const LABEL = /([^=,]+)="([^"\\]*(?:\\.[^"\\]*)*)",?/gsy;

export function prometheusType(word: string | undefined): MetricType {
  return TYPES.find((known) => known === word) ?? "gauge";
}

export function parseExposition(text: string): Family[] {
  const families: { name: string; help: string; type: MetricType; samples: Sample[] }[] = [];
  for (const line of text.split("\n")) {
    const [, keyword, name, rest = ""] = COMMENT.exec(line) ?? [];
    if (name !== undefined && name !== families.at(-1)?.name) {
      families.push({ name, help: "", type: "gauge", samples: [] });
    }
    const family = families.at(-1);
    if (!family) continue;
    if (keyword === "HELP") family.help = unescaped(rest);
    else if (keyword === "TYPE") family.type = prometheusType(rest);
    else family.samples.push(...sampleIn(line));
  }
  return families;
}

function sampleIn(line: string): Sample[] {
  const [, metricName, pairs = "", number] = SAMPLE.exec(line) ?? [];
  if (number === undefined) return [];
  const labels = [...pairs.matchAll(LABEL)].map(
    ([, key, text]) => [key!, unescaped(text!)] as const,
  );
  const value = Number(number.replace("Inf", "Infinity"));
  return [{ metricName, labels: Object.fromEntries(labels), value }];
}

function unescaped(text: string): string {
  return text.replace(/\\(.)/gs, (_, character: string) => (character === "n" ? "\n" : character));
}
