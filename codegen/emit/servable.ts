// Which of a module's definitions an agent can serve, and why not the others.
import type { MibModule, MibNode, Omission, Reference } from "../model/model.js";
import { arcsOf, isBeneath, isEncodable, parentOid } from "../model/oid.js";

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

  let holder: MibNode | undefined;
  const overlap = ({ oid }: MibNode) => {
    const clashes = holder && (oid === holder.oid || isBeneath(oid, holder.oid));
    return clashes
      ? `its OID is ${oid === holder!.oid ? "that of" : "beneath"} ${holder!.name}`
      : undefined;
  };
  for (const [at, node] of objects.entries()) {
    if (node.kind === "scalar") {
      const isBranch = isBeneath(objects[at + 1]?.oid ?? "", node.oid);
      if (
        !accept(
          node,
          isBranch ? "other objects lie beneath it" : (overlap(node) ?? faultOfObject(node)),
        )
      )
        continue;
      part.scalars.push(node);
      holder = node;
    } else if (node.kind === "row") {
      const table = byOid.get(parentOid(node.oid));
      const columns = node.columns!.filter((column, place, all) => {
        const twin = all[place - 1];
        return accept(
          column,
          twin?.oid === column.oid ? `its OID is that of ${twin.name}` : faultOfObject(column),
        );
      });
      const fault = !table
        ? "it has no table"
        : columns.length === 0
          ? "it has no columns"
          : (overlap(table) ?? overlap(node) ?? faultOfIndex(node));
      if (!accept(table?.kind === "table" && table !== holder ? table : node, fault)) continue;
      // A table that is a plain node may hold other things beside its row.
      holder = table!.kind === "table" ? table! : node;
      part.tables.push({ table: table!, row: node, columns });
    } else if (node.kind === "table" ? !rowParents.has(node.oid) : !inRows.has(node)) {
      accept(
        node,
        node.kind === "table" ? "it has no row" : "it is a column of another module's table",
      );
    }
  }
  for (const node of module.nodes) {
    if (node.kind === "notification" && accept(node, faultOfNotification(node)))
      part.notifications.push(node);
  }
  return part;
}

function faultOfObject({ oid, type }: MibNode): string | undefined {
  if (!isEncodable([...arcsOf(oid), 0]) || !oid.includes(".")) return UNENCODABLE;
  if (!type) return "it has no SYNTAX";
  return type.base
    ? undefined
    : `its type ${type.name ?? type.parent!.name!} is unknown, or is none that SNMP can carry`;
}

function faultOfElement({ name, node, type }: Reference): string | undefined {
  if (type?.base) return undefined;
  if (!node) return `${name} is unknown`;
  if (node.kind !== "scalar" && node.kind !== "column")
    return `${name} is not a scalar or a column`;
  const fault = faultOfObject(node);
  return fault && `${name} cannot be served: ${fault}`;
}

function firstFault(
  elements: readonly Reference[],
  faultOf: (element: Reference) => string | undefined,
) {
  return elements.map(faultOf).find((fault) => fault !== undefined);
}

function faultOfIndex({ elements = [], augments }: MibNode): string | undefined {
  if (elements.length === 0)
    return augments
      ? `the row ${augments.name} that it augments is unknown or has no index`
      : "it has no INDEX";
  const fault = firstFault(elements, faultOfElement);
  return fault && `its index ${fault}`;
}

function faultOfNotification({ oid, elements = [] }: MibNode): string | undefined {
  if (!isEncodable(arcsOf(oid))) return UNENCODABLE;
  const fault = firstFault(elements, (element) => {
    const isUnindexed =
      element.node?.kind === "column" && (!element.row || faultOfIndex(element.row));
    return (
      faultOfElement(element) ??
      (isUnindexed ? `${element.name} is in a table with no usable index` : undefined)
    );
  });
  return fault && `its object ${fault}`;
}
