// Compares what two versions of a compliance or capabilities statement require (RFC 2580, 7).
import type { MibNode, Refinement } from "../model/model.js";
import { braced, defaultText, syntaxOf } from "../print/syntax.js";
import { compareProse, type Difference, NOT_ALLOWED, without } from "./change.js";

function refinementText(refinement: Refinement): string {
  const { type, writeType, access, creationRequires, defval, object } = refinement;
  const objectType = type ?? object.node?.type;
  const clauses = [
    type && `SYNTAX ${syntaxOf(type)}`,
    writeType && `WRITE-SYNTAX ${syntaxOf(writeType)}`,
    access && `access ${access}`,
    creationRequires && `CREATION-REQUIRES ${braced(creationRequires.map(({ name }) => name))}`,
    defval && objectType && `DEFVAL ${defaultText(defval, objectType)}`,
  ];
  return clauses.filter(Boolean).join(", ");
}

/** Each requirement as text, with its description. */
function requirementsOf(node: MibNode): Map<string, string | undefined> {
  const found = new Map<string, string | undefined>();
  for (const { module, groups, options, refinements } of node.requirements ?? []) {
    const prefix = module === node.module ? "" : `${module}::`;
    for (const { name } of groups) found.set(`the mandatory group ${prefix}${name}`, undefined);
    for (const { group, description } of options)
      found.set(`the optional group ${prefix}${group.name}`, description);
    for (const each of refinements) {
      const text = `the refinement of ${prefix}${each.object.name} (${refinementText(each)})`;
      found.set(text, each.description);
    }
  }
  return found;
}

export function* compareRequirements(oldNode: MibNode, newNode: MibNode): Iterable<Difference> {
  if (!oldNode.requirements && !newNode.requirements) return;
  const [old, now] = [requirementsOf(oldNode), requirementsOf(newNode)];
  for (const text of without(old.keys(), now.keys()))
    yield ["requirements", NOT_ALLOWED, `${text} was removed`];
  for (const [text, description] of now) {
    if (!old.has(text)) yield ["requirements", NOT_ALLOWED, `${text} was added`];
    else yield* compareProse("description", `DESCRIPTION of ${text}`, old.get(text), description);
  }
  yield* compareProse("header", "PRODUCT-RELEASE", oldNode.productRelease, newNode.productRelease);
}
