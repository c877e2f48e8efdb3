// The spelling of names (RFC 2578 sections 3.1 and 7.1.1).
import { ownRestriction } from "../model/base-types.js";
import { type DiagnosticList, type Position, quoted } from "../model/diagnostics.js";
import type { MibModule } from "../model/model.js";
import { writtenTypes } from "./types.js";

const LONGEST_NAME = 64;

type Role = "module" | "type" | "object" | "enumeration" | "bit";

export function checkNames(module: MibModule, diagnostics: DiagnosticList): void {
  const check = (name: string, role: Role, at: Position) => {
    checkSpelling(name, role, at, diagnostics);
    if (module.language === "SMIv1" || role === "module" || role === "type" || !name.includes("-"))
      return;
    diagnostics.add(
      role === "object" ? "hyphen-in-object" : "hyphen-in-label",
      at,
      `SMIv2 allows no hyphen in ${name}, unless it was converted from SMIv1`,
    );
  };
  check(module.name, "module", module);
  for (const type of module.types) check(type.name!, "type", type);
  for (const type of writtenTypes(module)) {
    for (const { name } of ownRestriction(type, "labels") ?? [])
      check(name, type.base === "Bits" ? "bit" : "enumeration", type);
  }
  const spellings = new Map<string, string>();
  for (const node of module.nodes) {
    check(node.name, "object", node);
    if (node.name in Object.prototype) {
      const message = `every JavaScript object inherits a ${node.name}; only an own property of that name counts as a value`;
      diagnostics.add("identifier-inherited", node, message);
    }
    const other = spellings.get(node.name.toLowerCase()) ?? node.name;
    if (other !== node.name)
      diagnostics.add(
        "identifier-case-match",
        node,
        `${node.name} differs from ${other} only in case`,
      );
    spellings.set(node.name.toLowerCase(), node.name);
    if (node.sequence) check(node.sequence.name, "type", node.sequence);
  }
}

function checkSpelling(name: string, role: Role, at: Position, diagnostics: DiagnosticList): void {
  const isUpper = role === "module" || role === "type";
  if (!/^[A-Za-z][\w-]*$/.test(name) || name.includes("--")) {
    diagnostics.add(
      "identifier-illegal",
      at,
      `${quoted(name)} must be a letter, then letters, digits and single hyphens`,
    );
  } else if (/^[A-Z]/.test(name) !== isUpper) {
    const first = isUpper ? name[0]!.toUpperCase() : name[0]!.toLowerCase();
    diagnostics.add(
      "bad-identifier-case",
      at,
      `${name} must start in ${isUpper ? "upper" : "lower"} case; write ${first}${name.slice(1)}`,
    );
  }
  if (name.includes("_"))
    diagnostics.add("underscore-in-identifier", at, `${name} cannot hold an underscore`);
  if (name.endsWith("-")) diagnostics.add("hyphen-end", at, `${name} cannot end in a hyphen`);
  if (name.length > LONGEST_NAME) {
    diagnostics.add(
      `namelength-64-${role}`,
      at,
      `${quoted(name)} has ${name.length} characters, and the limit is ${LONGEST_NAME}`,
    );
  }
}
