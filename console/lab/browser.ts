// Presents one context of one device as a list, a tree and tables.
import { setImmediate as nextTurn } from "node:timers/promises";
import { compareOids, formatOid, justPast, type Oid, startsWith } from "../../agent/ber/oid.js";
import type { Varbind } from "../../agent/message/pdu.js";
import { InputError } from "../../support/errors.js";
import type { ApiTable, ApiTree, ApiValue } from "../base/schemas.js";
import type { ProbeClient } from "../probe/client.js";
import type { DeviceContext } from "../probe/probe.js";
import type { Chunk, ReadRange } from "../probe/reading.js";
import { arcsOf, type Naming } from "./naming.js";
import { toApiValue } from "./values.js";

const MAX_BRANCHES = 500;
/** A page ends after this many variables were searched, even if none of them matched. */
const MAX_SEARCHED = 20_000;
const MAX_PAGE_CHARACTERS = 1024 * 1024;
const PER_TURN = 100;

export interface ValueQuery extends ReadRange {
  readonly search: string;
  /** Whether the cells of tables are wanted. */
  readonly tables: boolean;
}

export class Browser {
  constructor(
    private readonly probe: ProbeClient,
    private readonly context: DeviceContext,
    private readonly naming: Naming,
  ) {}

  /** The variable at an OID, or else the first beneath it. */
  async first(under: Oid): Promise<Varbind | undefined> {
    return (await this.#read({ under, limit: 1 })).varbinds[0];
  }

  async value(oid: Oid): Promise<ApiValue | undefined> {
    const found = await this.first(oid);
    return found?.oid.length === oid.length ? toApiValue(this.naming, found) : undefined;
  }

  async values({
    under,
    after,
    limit,
    search,
    tables,
  }: ValueQuery): Promise<{ values: ApiValue[]; next: string | null }> {
    const matches = this.#matcher(search);
    const values: ApiValue[] = [];
    let [seen, characters] = [0, 0];
    // From an OID before the subtree, the first variable found may be outside it, and end the page.
    let from = after && compareOids(after, under) >= 0 ? after : undefined;
    let last: Oid = [];
    for (;;) {
      const { varbinds, isLast } = await this.#read({ under, after: from, limit: PER_TURN });
      for (const varbind of varbinds) {
        if (from && compareOids(varbind.oid, from) <= 0) continue;
        if (values.length >= limit || seen++ >= MAX_SEARCHED || characters > MAX_PAGE_CHARACTERS) {
          return { values, next: formatOid(last) };
        }
        last = varbind.oid;
        const table = tables ? undefined : this.naming.tableAt(last);
        from = table ? justPast(arcsOf(table)) : last;
        const shown = table ? undefined : toApiValue(this.naming, varbind);
        if (!shown || !matches(shown, last)) continue;
        values.push(shown);
        characters += shown.text.length;
      }
      if (isLast) return { values, next: null };
      await nextTurn();
    }
  }

  /** A chain of nodes with one child each is shown as its last node. */
  async tree(under: Oid): Promise<ApiTree> {
    const { naming } = this;
    const branches = await this.probe("branches", this.context, under, MAX_BRANCHES + 1);
    const table = naming.tableAt(under);
    return {
      node: under.length > 0 ? naming.describe(under) : undefined,
      table: table && { oid: table.oid, name: table.name },
      children: branches
        .slice(0, MAX_BRANCHES)
        .map((oid) => naming.describe(this.#chainEnd(oid, under))),
      truncated: branches.length > MAX_BRANCHES,
    };
  }

  async table(oid: Oid, after: Oid | undefined, limit: number): Promise<ApiTable> {
    const { naming } = this;
    const table = naming.tableAt(oid);
    const row = table && naming.rowOf(table);
    if (!row)
      throw new InputError(
        `no loaded module has a table at ${naming.named(oid).name || "the root"}`,
      );
    const entry = arcsOf(row);
    const branches = await this.probe("branches", this.context, entry, MAX_BRANCHES);
    const columns = branches.map((branch) => branch.slice(0, entry.length + 1));

    const rows = new Map<string, { index: Oid; cells: (ApiValue | null)[] }>();
    /** Up to this index every column has been read, so a missing cell is really missing. */
    let readUpTo: Oid | undefined;
    for (const [at, column] of columns.entries()) {
      const chunk = await this.#read({
        under: column,
        after: after && [...column, ...after],
        limit,
      });
      let index: Oid = [];
      for (const varbind of chunk.varbinds) {
        index = varbind.oid.slice(column.length);
        const key = formatOid(index);
        if (!rows.has(key)) rows.set(key, { index, cells: columns.map(() => null) });
        rows.get(key)!.cells[at] = toApiValue(naming, varbind);
      }
      if (!chunk.isLast && (!readUpTo || compareOids(index, readUpTo) < 0)) readUpTo = index;
      await nextTurn();
    }
    const page = [...rows.values()]
      .filter(({ index }) => !readUpTo || compareOids(index, readUpTo) <= 0)
      .sort((a, b) => compareOids(a.index, b.index))
      .slice(0, limit);
    return {
      index: row.elements?.map(({ name }) => name) ?? [],
      columns: columns.map((column) => naming.describe(column)),
      rows: page.map(({ index, cells }) => ({
        index: formatOid(index),
        text: naming.formatIndex(columns[0]!, index),
        cells,
      })),
      next: readUpTo || rows.size > page.length ? formatOid(page.at(-1)!.index) : null,
    };
  }

  /** Matches part of a name, a table's name or a value, or the subtree that the text names. */
  #matcher(search: string): (value: ApiValue, oid: Oid) => boolean {
    const text = search.trim().toLowerCase();
    if (text === "") return () => true;
    const subtree = findSubtree(this.naming, search);
    return (value, oid) =>
      (subtree !== undefined && startsWith(oid, subtree)) ||
      [value.name, value.text, String(value.value), this.naming.tableAt(oid)?.name].some((each) =>
        each?.toLowerCase().includes(text),
      );
  }

  /** Where to end a chain of single children: at its table, or at the group of its only scalar. */
  #chainEnd(branch: Oid, under: Oid): Oid {
    const node = this.naming.tableAt(branch) ?? this.naming.library.nodeAt(branch);
    if (node?.kind !== "table" && node?.kind !== "scalar") return branch;
    const own = arcsOf(node);
    if (startsWith(under, own)) return branch;
    return node.kind === "scalar" && own.length > under.length + 1 ? own.slice(0, -1) : own;
  }

  #read(range: ReadRange): Promise<Chunk> {
    return this.probe("read", this.context, range);
  }
}

/** The subtree that a search text names. Most texts name none, which is not an error. */
export function findSubtree(naming: Naming, search: string): Oid | undefined {
  try {
    return naming.subtreeOf(search.trim().replace(/\.$/, ""));
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
