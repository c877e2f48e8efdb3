import type { MibAccess, MibModule, MibNode } from "../model/model.js";
import { isBeneath, lastArc, parentOid } from "../model/oid.js";
import { renderType } from "../render/render.js";

const FLAGS: Record<MibAccess, string> = {
  "read-only": "r-n",
  "read-write": "rwn",
  "read-create": "rwc",
  "write-only": "-w-",
  "accessible-for-notify": "--n",
  "not-accessible": "---",
  "not-implemented": "---",
};

interface Branch {
  readonly node?: MibNode;
  readonly children: Branch[];
}

/** The module's nodes as a drawing. */
export function printTree(module: MibModule): string {
  const path: Branch[] = [{ children: [] }];
  for (const node of module.nodes) {
    while (path.length > 1 && !isBeneath(node.oid, path.at(-1)!.node!.oid)) path.pop();
    const branch = { node, children: [] };
    path.at(-1)!.children.push(branch);
    path.push(branch);
  }
  const lines = [module.name];
  draw(path[0]!, "", lines);
  return `${lines.join("\n")}\n`;
}

function draw({ node: above, children }: Branch, indent: string, lines: string[]): void {
  const width = children.reduce(
    (widest, { node }) => Math.max(widest, node!.type ? renderType(node!.type).length : 0),
    0,
  );
  for (const branch of children) {
    const node = branch.node!;
    const place = parentOid(node.oid) === above?.oid ? lastArc(node.oid) : node.oid;
    const value = node.type
      ? ` ${FLAGS[node.access ?? "read-only"]} ${renderType(node.type).padEnd(width)}`
      : "";
    lines.push(`${indent}+--${value} ${node.name}(${place})${remarksOn(node)}`);
    draw(branch, indent + (branch === children.at(-1) ? "    " : "|   "), lines);
  }
}

function remarksOn({ kind, elements = [], status }: MibNode): string {
  const hasList = (kind === "row" || kind === "notification") && elements.length > 0;
  const list = hasList ? ` [${elements.map(({ name }) => name).join(", ")}]` : "";
  return status === "deprecated" || status === "obsolete" ? `${list} ${status}` : list;
}
