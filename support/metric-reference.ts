// The grammar of the REFERENCE clauses in the MIB that a service writes (docs/formats.md).
// The service reads them back, and `export` builds on them.

/** Such as `counter orders_total{card,city} decimals=0`, or `alarm role=text`. */
export interface MetricReference {
  readonly type: string;
  readonly name: string | undefined;
  readonly labels: readonly string[];
  /** The values are still escaped. A flag has the value `true`. */
  readonly attributes: Partial<Record<string, string | true>>;
}

/** Stands for a list of one empty word, which would otherwise look like an empty list. */
export const EMPTY_WORD = "%";

export function parseList(text: string): string[] {
  if (text === EMPTY_WORD) return [""];
  return text === "" ? [] : text.split(",").map(decodeURIComponent);
}

/** Throws a URIError if an escape is malformed. */
export function splitReference(text: string): MetricReference {
  const [type = "", ...rest] = text.trim().split(/\s+/);
  const [, name, labels = ""] = /^([^{]*)\{([^}]*)\}$/.exec(rest[0] ?? "") ?? [];
  const pairs = rest.slice(name === undefined ? 0 : 1).map((pair) => pair.split("="));
  return {
    type,
    name: name && decodeURIComponent(name),
    labels: parseList(labels),
    attributes: Object.fromEntries(pairs.map(([key = "", value]) => [key, value ?? true])),
  };
}
