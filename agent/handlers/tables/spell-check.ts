import { didYouMean } from "../../../support/suggest.js";
import type { Request } from "../../tree/request.js";
import type { Row } from "../values/codec.js";
import type { TableShape } from "./table-shape.js";

/**
 * Checks a live table's first row for misspelt columns, as plain JavaScript has no compiler to do
 * it. A row may have extra keys, so only one that resembles a missing column is reported.
 */
export class SpellCheck {
  #isDone = false;

  constructor(
    private readonly table: TableShape,
    private readonly isInMib: (name: string) => boolean,
  ) {}

  check(row: Row, request: Request): void {
    if (this.#isDone) return;
    this.#isDone = true;
    const { name: object, columns } = this.table;
    const lacking = columns.map(({ name }) => name).filter((name) => !(name in row));
    for (const key of Object.keys(row)) {
      const advice = this.isInMib(key) ? "" : didYouMean(key, lacking);
      const message = `${object}: there is no column "${key}"${advice}`;
      if (advice) request.report({ kind: "value", object, message });
    }
  }
}
