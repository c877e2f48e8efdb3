import { formatOid, type Oid } from "../../ber/oid.js";
import type { Request } from "../../tree/request.js";
import type { RowSource } from "./row-source.js";

const DEFAULT_MAX_ROWS = 10_000;
/** How many rows a full table checks in one request, in case the program has removed them. */
const RECOUNTED = 64;

/** The limit on the rows that managers have made in one table. The program's own rows do not count. */
export class RowQuota {
  readonly #made = new Map<string, Oid>();

  constructor(private readonly max = DEFAULT_MAX_ROWS) {}

  has(index: Oid): boolean {
    return this.#made.has(formatOid(index));
  }

  add(index: Oid): void {
    this.#made.set(formatOid(index), index);
  }

  delete(index: Oid): void {
    this.#made.delete(formatOid(index));
  }

  /** Whether the table may grow by so many rows. */
  async allows(growth: number, rows: RowSource, request: Request): Promise<boolean> {
    const isFull = (): boolean => this.#made.size + growth > this.max;
    for (let left = Math.min(RECOUNTED, this.#made.size); left > 0 && isFull(); left--) {
      const oldest = this.#made.values().next().value!;
      const isThere = await rows.find(oldest, 0, request);
      this.delete(oldest);
      if (isThere) this.add(oldest);
    }
    return !isFull();
  }
}
