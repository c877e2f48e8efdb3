// All the values of one declaration.
import { InputError } from "../../../support/errors.js";
import { didYouMean } from "../../../support/suggest.js";
import type { Samples } from "../../thresholds/threshold-sampler.js";
import { guarded } from "../guarded.js";
import type { Catalogue } from "../mib/catalogue.js";
import type { Metric, ReportProblem } from "../source.js";
import type { ValueDetails, Values } from "./declaration.js";
import { DeclaredScalar } from "./scalar.js";
import { checkValues } from "./schemas.js";
import { DeclaredTable } from "./table.js";
import { declaredType, isAbsent, numberFrom } from "./value-type.js";

/** A value or a column as a threshold sees it: a number for each resource. */
export interface WatchedValue {
  readonly isCounter: boolean;
  read(): Promise<Samples<string> | undefined>;
}

export class DeclaredValues {
  readonly #scalars = new Map<string, DeclaredScalar>();
  readonly #tables: DeclaredTable[] = [];

  /** Throws an InputError for a wrong declaration. `decimals` is the option of that name. */
  constructor(
    values: Values,
    decimals: Readonly<Record<string, number>>,
    private readonly report: ReportProblem,
  ) {
    for (const [name, given] of checkValues(values)) {
      if ("rows" in given) this.#tables.push(new DeclaredTable(name, given, decimals, report));
      else {
        const details = {
          ...given,
          ...(Object.hasOwn(decimals, name) && { decimals: decimals[name] }),
        };
        this.#scalars.set(name, new DeclaredScalar(name, given, details, report));
      }
    }
  }

  async collect(catalogue: Catalogue): Promise<Metric[]> {
    const all = [...this.#scalars.values(), ...this.#tables];
    return (await Promise.all(all.map((each) => each.collect(catalogue)))).flat();
  }

  scalar(name: string): DeclaredScalar {
    const scalar = this.#scalars.get(name);
    if (scalar) return scalar;
    throw new InputError(`there is no value "${name}"${didYouMean(name, this.#scalars.keys())}`);
  }

  /** `path` names a scalar, or a column as `table.key`. Throws an InputError for a non-number. */
  watched(path: string): WatchedValue {
    const table = this.#tables.find(({ name }) => path === name || path.startsWith(`${name}.`));
    if (!table || this.#scalars.has(path)) {
      const scalar = this.scalar(path);
      const read = async (): Promise<Samples<string> | undefined> => {
        const answer = await scalar.read();
        return answer && new Map([["", this.#numberOf(path, answer.value)]]);
      };
      return { isCounter: isCounter(path, scalar.details), read };
    }
    const key = path.slice(table.name.length + 1);
    const { columns } = table.given;
    if (key === "") throw new InputError(`expected a column, as in "${table.name}.depth"`);
    if (columns && !Object.hasOwn(columns, key)) {
      throw new InputError(
        `${table.name} has no column "${key}"${didYouMean(key, Object.keys(columns))}`,
      );
    }
    const read = guarded(table.name, () => this.#readColumn(table, key), this.report);
    return { isCounter: isCounter(path, table.detailsOf(key)), read };
  }

  async #readColumn(table: DeclaredTable, key: string): Promise<Samples<string>> {
    const path = `${table.name}.${key}`;
    const rows = await table.rows();
    if (rows.length > 0 && !table.given.columns && !rows.some(({ row }) => key in row)) {
      this.report(path, "an alarm watches this column, and no row has it");
    }
    // Reversed, so that of two rows with one index the first counts, as it does in the table.
    const pairs = rows.reverse().map(({ labels, row }) => {
      const resource = resourceOf(table.index.map((each) => labels[each]!));
      return [resource, this.#numberOf(path, row[key])] as const;
    });
    return new Map([...new Map(pairs)].reverse());
  }

  #numberOf(path: string, value: unknown): number | bigint | undefined {
    const number = numberFrom(value);
    if (number === undefined && !isAbsent(value)) {
      this.report(path, `an alarm cannot compare a value of type ${typeof value}`);
    }
    return number;
  }
}

/** A row's index as text. Quotes keep `["a, b", "c"]` apart from `["a", "b, c"]`. */
function resourceOf(parts: readonly string[]): string {
  if (parts.length === 1) return parts[0]!;
  return parts.map((part) => (/[,"]/.test(part) ? JSON.stringify(part) : part)).join(", ");
}

function isCounter(path: string, details: ValueDetails): boolean {
  const type = declaredType(details) ?? "gauge";
  if (type === "gauge" || type === "counter" || type === "duration") return type === "counter";
  throw new InputError(`${path} is not a number`);
}
