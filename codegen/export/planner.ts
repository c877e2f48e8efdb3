// Makes the plan of one module.
import type { MibLibrary } from "../model/library.js";
import type { MibModule, MibNode, Omission } from "../model/model.js";
import { isBeneath } from "../model/oid.js";
import { renderOid } from "../render/render.js";
import { itemOf, singleLine } from "./items.js";
import { isServiceModule, Marks } from "./marks.js";
import { planNotifications } from "./notifications.js";
import type { Plan } from "./plan.js";
import { isReadable, reasonToOmit } from "./pollable.js";
import { tableOf } from "./tables.js";

/** `subtrees` are dotted OIDs. With none, the plan covers the whole module. */
export function planModule(
  library: MibLibrary,
  module: MibModule,
  subtrees: readonly string[],
): Plan {
  const marks = new Marks(module);
  const omitted: Omission[] = [];
  const isChosen = ({ oid }: { oid: string }) =>
    subtrees.length === 0 || subtrees.some((root) => oid === root || isBeneath(oid, root));
  const otherForms = new Set(module.nodes.flatMap((node) => Object.values(marks.otherForms(node))));

  const taken = new Set<string>();
  const accept = (node: MibNode, reasonOfItsOwn?: string): boolean => {
    const isRepeated = taken.has(node.name) || taken.has(node.oid);
    const reason = isRepeated ? "another definition has its name or OID" : reasonOfItsOwn;
    if (reason) omitted.push({ name: node.name, reason });
    else taken.add(node.name).add(node.oid);
    return !reason;
  };
  const toPoll = (nodes: readonly MibNode[]) =>
    nodes
      .filter((node) => isChosen(node) && isReadable(node) && !otherForms.has(node))
      .filter((node) => accept(node, reasonToOmit(node)));
  const ofKind = (wanted: MibNode["kind"]) => module.nodes.filter(({ kind }) => kind === wanted);

  const scalars = toPoll(ofKind("scalar")).map((node) => itemOf(node, marks));
  const tables = ofKind("row").flatMap((row) => {
    const columns = toPoll(row.columns ?? []);
    return columns.length > 0 ? tableOf(library, marks, row, columns) : [];
  });
  const notifications = ofKind("notification").filter(
    (node) => node.status !== "obsolete" && (!isChosen(node) || accept(node)),
  );
  return {
    module: module.name,
    subtrees: subtrees.map((oid) => renderOid(library, oid, { indexes: false })),
    description: singleLine(module.description).replace(/ ?Written by mibwright\/.*/, ""),
    isSparse: isServiceModule(module),
    scalars,
    tables,
    ...planNotifications(notifications, marks, isChosen),
    omitted,
  };
}
