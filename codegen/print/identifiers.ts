import type { MibModule } from "../model/model.js";

/** `MODULE name kind OID`, a line for each node. */
export function printIdentifiers({ name: module, nodes }: MibModule): string {
  let text = "";
  for (const { name, kind, oid } of nodes) text += `${module} ${name} ${kind} ${oid}\n`;
  return text;
}
