// A source with the lab's neighbours in place of the recorded ones, and its linked ports up.
import { compareOids, earlier, type Oid, startsWith } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import type { Value } from "../../agent/ber/value.js";
import type { Varbind } from "../../agent/message/pdu.js";
import type { Writer } from "../../agent/tree/subtree.js";
import { countUpTo } from "../base/oids.js";
import type { SourceContent, ValueOf, Variable } from "../base/source.js";
import { integer, isCounter } from "../base/values.js";
import {
  IF_ADMIN_STATUS,
  IF_HIGH_SPEED,
  IF_OPER_STATUS,
  IF_SPEED,
  Status,
} from "../device/ports/columns.js";
import { DEFAULT_LINK_SPEED } from "../device/ports/port-facts.js";
import { forwardingTable } from "./bridge.js";
import { cdpTable } from "./cdp.js";
import { lldpTable } from "./lldp.js";
import { type NeighbourTable, type Surroundings, type TableContent } from "./neighbour-table.js";

/** In the order of their OIDs. */
const TABLES = [lldpTable, forwardingTable, cdpTable];
/** The tables' roots have at least this many arcs. */
const BRANCH_ARCS = 7;
const BRANCHES = TABLES.map(({ root }) => root[BRANCH_ARCS - 1]!);
const UP = integer(Status.Up);
const [BRIEFLY_CACHED, MAX_CACHED] = [4, 128];
const AS_RECORDED: TableContent = { variables: [], hides: () => false };

type Tables = Map<NeighbourTable, TableContent>;

interface CacheEntry {
  readonly content: SourceContent;
  readonly version: object | undefined;
  tables: Tables | undefined;
}

/**
 * The tables that were built last. Devices keep none themselves, so a crawl takes no memory. Tables
 * that live long reach V8's old generation and inflate the heap, so they are kept for long only if
 * they had to be built twice, as when many devices are walked at once.
 */
export class TableCache {
  /** The newest first. */
  readonly #entries: CacheEntry[] = [];

  clear(): void {
    this.#entries.length = 0;
  }

  tablesOf(content: SourceContent): Tables {
    const [entries, { version }] = [this.#entries, content];
    const known = entries.find((each) => each.content === content && each.version === version);
    if (known) return (known.tables ??= new Map() as Tables);
    const tables: Tables = new Map();
    if (entries.unshift({ content, version, tables }) > MAX_CACHED) entries.pop();
    const aged = entries[BRIEFLY_CACHED];
    if (aged) aged.tables = undefined;
    return tables;
  }
}

/** The device that the content belongs to. */
export interface NeighbourHost {
  readonly cache: TableCache;
  readonly linkedPorts: ReadonlyMap<number, unknown>;
  /** Undefined while devices are set up, when their neighbours may not exist yet. */
  surroundingsOf(source: SourceContent, context: string): Surroundings | undefined;
}

export class NeighbourContent implements SourceContent {
  readonly writer?: Writer;

  constructor(
    private readonly source: SourceContent,
    private readonly context: string,
    private readonly host: NeighbourHost,
  ) {
    if (source.writer) this.writer = source.writer;
  }

  get version(): object | undefined {
    return this.source.version;
  }

  restore(): void {
    this.source.restore?.();
  }

  find(oid: Oid): Variable | undefined {
    const table = TABLES.find(({ root }) => startsWith(oid, root));
    if (!table) return this.#asLinked(this.source.find(oid));
    const content = this.#contentOf(table);
    const last = content.variables[countIn(content, oid) - 1];
    if (last && compareOids(last.oid, oid) === 0) return last;
    return content.hides(oid) ? undefined : this.source.find(oid);
  }

  after(oid: Oid): Variable | undefined {
    let found = this.source.after(oid);
    if (found && isFarFromTables(oid, found.oid)) return this.#asLinked(found);
    for (const table of TABLES) {
      const { root } = table;
      if (found && compareOids(found.oid, root) < 0) break;
      if (compareOids(oid, root) > 0 && !startsWith(oid, root)) continue;
      const content = this.#contentOf(table);
      const own = content.variables[countIn(content, oid)];
      const isFirst = (other: Oid): boolean => !own || compareOids(other, own.oid) < 0;
      while (found && isFirst(found.oid) && startsWith(found.oid, root) && content.hides(found.oid))
        found = this.source.after(found.oid);
      if (own && !(found && isFirst(found.oid))) return own;
    }
    return this.#asLinked(found);
  }

  /** It ends before the next neighbour table. */
  run(after: Oid, count: number, end: Oid, valueOf?: ValueOf): readonly Varbind[] | undefined {
    if (TABLES.some(({ root }) => startsWith(after, root))) return undefined;
    const next = TABLES.find(({ root }) => compareOids(after, root) < 0);
    return this.source.run?.(after, count, earlier(end, next?.root)!, (variable) => {
      const linked = this.#asLinked(variable)!;
      return valueOf ? valueOf(linked) : linked.value;
    });
  }

  /** A MIB module's ports are up anyway, and it must serve what managers write to them. */
  #asLinked(variable: Variable | undefined): Variable | undefined {
    if (!variable || this.writer || isCounter(variable.value.tag)) return variable;
    const { oid } = variable;
    const value = this.host.linkedPorts.has(oid.at(-1)!) && this.#linkedValueAt(oid);
    if (!value) return variable;
    const writableTag = variable.variation?.writableTag;
    return { oid, value, variation: writableTag === undefined ? undefined : { writableTag } };
  }

  /** What a link changes in its port's row: the status, and a speed that was recorded as 0. */
  #linkedValueAt(oid: Oid): Value | undefined {
    const isIn = (column: Oid): boolean =>
      oid.length === column.length + 1 && startsWith(oid, column);
    if (isIn(IF_OPER_STATUS) || isIn(IF_ADMIN_STATUS)) return UP;
    if (!isIn(IF_SPEED) && !isIn(IF_HIGH_SPEED)) return undefined;
    const hasSpeed = (column: Oid): boolean =>
      Boolean(this.source.find([...column, oid.at(-1)!])?.value.data);
    if (hasSpeed(IF_SPEED) || hasSpeed(IF_HIGH_SPEED)) return undefined;
    return { tag: Tag.Gauge32, data: DEFAULT_LINK_SPEED / (isIn(IF_SPEED) ? 1 : 1e6) };
  }

  #contentOf(table: NeighbourTable): TableContent {
    const known = this.host.cache.tablesOf(this).get(table);
    if (known) return known;
    const surroundings = this.host.surroundingsOf(this.source, this.context);
    if (!surroundings) return AS_RECORDED;
    const built = table.build(surroundings);
    built.variables.sort((a, b) => compareOids(a.oid, b.oid));
    // Two links to one neighbour give its chassis address twice.
    const variables = built.variables.filter(
      ({ oid }, at, all) => at === 0 || compareOids(all[at - 1]!.oid, oid) !== 0,
    );
    const content = { ...built, variables };
    this.host.cache.tablesOf(this).set(table, content);
    return content;
  }
}

const countIn = ({ variables }: TableContent, oid: Oid): number =>
  countUpTo(oid, variables.length, (place) => variables[place]!.oid);

/** A quick test that no table lies between two OIDs, which holds for most steps of a walk. */
function isFarFromTables(from: Oid, to: Oid): boolean {
  if (from.length < BRANCH_ARCS || BRANCHES.includes(from[BRANCH_ARCS - 1]!)) return false;
  for (let at = 0; at < BRANCH_ARCS; at++) if (from[at] !== to[at]) return false;
  return true;
}
