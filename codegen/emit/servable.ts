// Which of a module's definitions an agent can serve, and why not the others.
import { MAX_NESTING } from "../model/limits.js";
import type { MibModule, MibNode, Omission, Reference } from "../model/model.js";
import { isEncodable, parentOid } from "../model/oid.js";

export interface ServableTable {
  readonly table: MibNode;
  readonly row: MibNode;
  readonly columns: readonly MibNode[];
}

export interface Servable {
  readonly scalars: MibNode[];
  readonly tables: ServableTable[];
  readonly notifications: MibNode[];
  readonly omissions: Omission[];
}

const UNENCODABLE = "its OID cannot be sent in SNMP";

export function servablePart(module: MibModule): Servable {
  const part: Servable = {
    scalars: [],
    tables: [],
    notifications: [],
    omissions: [...module.unplaced],
  };
  const accept = ({ name }: MibNode, reason: string | undefined) => {
    if (reason !== undefined) part.omissions.push({ name, reason });
    return reason === undefined;
  };
  const objects = module.nodes.filter(({ macro }) => macro === "OBJECT-TYPE");
  const byOid = new Map(
    module.nodes
      .filter(({ kind }) => kind === "node" || kind === "table")
      .map((node) => [node.oid, node]),
  );
  const inRows = new Set(objects.flatMap(({ columns = [] }) => columns));
  const rowParents = new Set(
    objects.filter(({ kind }) => kind === "row").map(({ oid }) => parentOid(oid)),
  );

  /** The scalars, tables and rows that are served, by OID. One may lie beneath another. */
  const taken = new Map<string, MibNode>();
  const clash = ({ oid }: MibNode) =>
    taken.has(oid) ? `its OID is that of ${taken.get(oid)!.name}` : undefined;
  for (const node of objects) {
    if (node.kind === "scalar") {
      if (!accept(node, clash(node) ?? objectIssue(node))) continue;
      part.scalars.push(node);
      taken.set(node.oid, node);
    } else if (node.kind === "row") {
      const table = byOid.get(parentOid(node.oid));
      const columns = node.columns!.filter((column, place, all) => {
        const previous = all[place - 1];
        return accept(
          column,
          previous?.oid === column.oid
            ? `its OID is that of ${previous.name}`
            : objectIssue(column),
        );
      });
      const isSecondRow = table !== undefined && taken.get(table.oid) === table;
      const issue = !table
        ? "it has no table"
        : columns.length === 0
          ? "it has no columns"
          : isSecondRow
            ? `${table.name} has another row`
            : (clash(node) ?? indexIssue(node));
      if (!accept(table?.kind === "table" && !isSecondRow ? table : node, issue)) continue;
      for (const each of [table!, node]) taken.set(each.oid, each);
      part.tables.push({ table: table!, row: node, columns });
    } else if (node.kind === "table" ? !rowParents.has(node.oid) : !inRows.has(node)) {
      accept(
        node,
        node.kind === "table" ? "it has no row" : "it is a column of another module's table",
      );
    }
  }
  for (const node of module.nodes) {
    if (node.kind === "notification" && accept(node, notificationIssue(node)))
      part.notifications.push(node);
  }
  return part;
}

function objectIssue({ oid, type }: MibNode): string | undefined {
  if (!isEncodable(`${oid}.0`) || !oid.includes(".")) return UNENCODABLE;
  if (!type) return "it has no SYNTAX";
  return type.base
    ? undefined
    : `its type ${type.name ?? type.parent!.name!} is unknown, or is none that SNMP can carry`;
}

function elementIssue({ name, node, type }: Reference): string | undefined {
  if (type?.base) return undefined;
  if (!node) return `${name} is unknown`;
  if (node.kind !== "scalar" && node.kind !== "column")
    return `${name} is not a scalar or a column`;
  const issue = objectIssue(node);
  return issue && `${name} cannot be served: ${issue}`;
}

function firstIssue(
  elements: readonly Reference[],
  issueOf: (element: Reference) => string | undefined,
) {
  return elements.map(issueOf).find((issue) => issue !== undefined);
}

/** Whether the MIB gives a row no index at all, so that the program's rows must. */
export function lacksIndex(row: MibNode): boolean {
  let base: MibNode | undefined = row;
  for (let hops = 0; base?.augments && hops < MAX_NESTING; hops++) base = base.augments.node;
  return base?.kind === "row" && !base.augments && !row.elements?.length;
}

function indexIssue(row: MibNode): string | undefined {
  const { elements = [], augments } = row;
  if (lacksIndex(row)) return undefined;
  if (elements.length === 0)
    return `the row ${augments!.name} that it augments is unknown or has no index`;
  const issue = firstIssue(elements, elementIssue);
  return issue && `its index ${issue}`;
}

function notificationIssue({ oid, elements = [] }: MibNode): string | undefined {
  if (!isEncodable(oid)) return UNENCODABLE;
  const issue = firstIssue(elements, (element) => {
    const isUnindexed =
      element.node?.kind === "column" && (!element.row || indexIssue(element.row));
    return (
      elementIssue(element) ??
      (isUnindexed ? `${element.name} is in a table with no usable index` : undefined)
    );
  });
  return issue && `its object ${issue}`;
}
