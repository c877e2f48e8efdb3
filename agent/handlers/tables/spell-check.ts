import { didYouMean } from "../../../support/suggest.js";
import type { Request } from "../../tree/request.js";
import type { Row } from "../values/codec.js";
import type { TableShape } from "./table-shape.js";

/**
 * Looks at a live table's first row, since no compiler has seen that of plain JavaScript. A row may
 * hold more than its columns, so only a near miss of one that it lacks is a slip.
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
