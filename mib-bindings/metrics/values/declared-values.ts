// A program's plain values as metrics. Each column of a table is one, so that columns come and go
// without moving each other's OIDs.
import type { ReportProblem, Family, Sample, Source } from "../source.js";
import { Asker } from "../guarded.js";
import type { NamedValue, ValueDetails, ValueTable } from "./declaration.js";

type ValueType = NonNullable<ValueDetails["type"]>;

const TYPES: Partial<Record<string, ValueType>> = {
  number: "gauge",
  bigint: "gauge",
  string: "text",
  boolean: "boolean",
};

export class ValueSource implements Source {
  readonly writer = "metrics";
  /** A function may have had nothing to give before the program was ready. */
  readonly hasNewMetrics = true;
  readonly #asker: Asker<NamedValue>;
  /** The first value settles a type, so that a stray one of another makes no second metric. */
  readonly #types = new Map<string, ValueType>();

  constructor(
    private readonly values: readonly NamedValue[],
    private readonly chosenDecimals: Readonly<Record<string, number>>,
    private readonly complain: ReportProblem,
  ) {
    this.#asker = new Asker((value) => this.#ask(value), complain);
  }

  collect(): Promise<Family[]> {
    return this.#asker.askAll(this.values);
  }

  async #ask(value: NamedValue): Promise<Family[]> {
    const { name } = value;
    if ("get" in value) return this.#family(name, value, [], [{ value: await value.get() }]);
    const rows = typeof value.rows === "function" ? await value.rows() : value.rows;
    if (!(Symbol.iterator in Object(rows))) throw new Error("expected a list of rows");
    const index = [value.index].flat();
    return [...this.#columnsOf(value, index, rows)].flatMap(([key, samples]) => {
      const description = value.description && `${value.description} (${key})`;
      return this.#family(
        `${name}.${key}`,
        { description, ...value.columns?.[key] },
        index,
        samples,
      );
    });
  }

  #columnsOf(
    { name, columns }: ValueTable & { name: string },
    index: readonly string[],
    rows: Iterable<object>,
  ): Map<string, Sample[]> {
    const declared = columns && Object.keys(columns);
    const byKey = new Map<string, Sample[]>(declared?.map((key) => [key, []]));
    for (const row of rows as Iterable<Record<string, unknown> | undefined>) {
      const lacking = index.find((key) => !TYPES[typeof row?.[key]]);
      if (!row || lacking !== undefined) {
        this.complain(name, `a row is left out, as it has no string or number for ${lacking}`);
        continue;
      }
      const labels = Object.fromEntries(index.map((key) => [key, String(row[key])]));
      const others = declared ?? Object.keys(row).filter((key) => !index.includes(key));
      // A row with nothing but its index would otherwise not show at all.
      for (const key of others.length > 0 ? others : index) {
        if (!byKey.has(key)) byKey.set(key, []);
        byKey.get(key)!.push({ labels, value: row[key] });
      }
    }
    return byKey;
  }

  /** None, while nothing tells its type. */
  #family(name: string, details: ValueDetails, labels: string[], given: Sample[]): Family[] {
    const present = given.filter(({ value }) => value !== undefined && value !== null);
    const type = details.type ?? this.#types.get(name) ?? TYPES[typeof present[0]?.value];
    const isScaled = details.decimals !== undefined || Object.hasOwn(this.chosenDecimals, name);
    const samples = present.flatMap((sample) => {
      const value = type && converted(sample.value, type);
      if (value === undefined) this.complain(name, mismatch(sample.value, type));
      else if (typeof value === "number" && value % 1 && !isScaled) {
        this.complain(name, "its fraction is rounded off, but in its text; give it decimals");
      }
      return value === undefined ? [] : { ...sample, value };
    });
    if (!type) return [];
    this.#types.set(name, type);
    const { description: help = "", decimals = 0 } = details;
    return [{ name, help, type, labels, decimals, samples }];
  }
}

/** Database drivers give large numbers as strings. */
function converted(value: unknown, type: ValueType): unknown {
  const own = TYPES[typeof value];
  if (type === "text") return own && String(value);
  if (type === "boolean") return own === "boolean" ? value : undefined;
  if (typeof value !== "string") return own === "gauge" ? value : undefined;
  if (/^-?\d{1,20}$/.test(value)) return BigInt(value);
  return /^-?\d+\.\d+$/.test(value) ? Number(value) : undefined;
}

function mismatch(value: unknown, type: ValueType | undefined): string {
  const wanted = { gauge: "a number", counter: "a number", text: "a string", boolean: "a boolean" };
  const expected = type ? wanted[type] : "a number, a string or a boolean";
  return `a value of type ${typeof value} is left out: expected ${expected}`;
}
