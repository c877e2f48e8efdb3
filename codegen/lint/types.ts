// Ranges, sizes, enumerations and textual conventions (RFC 2578 section 11, RFC 2579).
import {
  isInteger,
  mergeRanges,
  namedType,
  ownRestriction,
  SIZE_LIMIT,
  VALUE_LIMITS,
} from "../model/base-types.js";
import { type DiagnosticList, quoted } from "../model/diagnostics.js";
import type { MibModule, MibNode, MibType, Range } from "../model/model.js";
import { rangesText } from "../print/syntax.js";
import { formatInteger, formatOctets } from "../render/hints.js";

/** The types that a module defines, or restricts in place. */
export function writtenTypes({ name, types, nodes }: MibModule): MibType[] {
  const refinements = nodes
    .filter(({ requirements }) => requirements)
    .flatMap(({ requirements }) => requirements!.flatMap((each) => each.refinements));
  const used = nodes
    .map(({ type }) => type)
    .concat(refinements.flatMap(({ type, writeType }) => [type, writeType]));
  const isWritten = (type: MibType | undefined): type is MibType =>
    type?.name === undefined && type?.module === name;
  return types.concat(used.filter(isWritten));
}

export function checkTypes(module: MibModule, diagnostics: DiagnosticList): void {
  for (const type of writtenTypes(module)) {
    if (!type.base || !type.parent) continue;
    checkBounds(type, "ranges", diagnostics);
    checkBounds(type, "sizes", diagnostics);
    checkLabels(module, type, diagnostics);
    if (type.convention) checkConvention(type, diagnostics);
  }
  for (const node of module.nodes)
    if (node.type) checkStatusOfType(node, namedType(node.type), diagnostics);
}

function checkBounds(type: MibType, key: "ranges" | "sizes", diagnostics: DiagnosticList): void {
  const bounds = ownRestriction(type, key);
  if (!bounds || type.tag !== undefined) return;
  const limit = key === "sizes" ? SIZE_LIMIT : VALUE_LIMITS[type.base!]!;
  const allowed = mergeRanges(type.parent![key] ?? [limit]);
  const ascending = mergeRanges(bounds);
  if (ascending.length < bounds.length)
    diagnostics.add("range-overlap", type, `the ranges (${rangesText(bounds)}) overlap`);
  const beyond = firstBeyond(ascending, allowed);
  if (beyond) {
    diagnostics.add(
      "range-bounds",
      type,
      `${rangesText([beyond])} is not within (${rangesText(allowed)}), which ${type.parent!.name!} allows`,
    );
  }
}

/** The first range that is not within the allowed ones. Both lists are in ascending order. */
function firstBeyond(ranges: readonly Range[], allowed: readonly Range[]): Range | undefined {
  let at = 0;
  return ranges.find(([min, max]) => {
    while (at < allowed.length - 1 && allowed[at]![1] < min) at++;
    if (min < allowed[at]![0]) return true;
    const touchesNext = () => allowed[at + 1]?.[0] === Number(allowed[at]![1]) + 1;
    while (max > allowed[at]![1] && touchesNext()) at++;
    return max > allowed[at]![1];
  });
}

function checkLabels({ language }: MibModule, type: MibType, diagnostics: DiagnosticList): void {
  const labels = ownRestriction(type, "labels");
  if (!labels) return;
  const { name: parentName = "", labels: inherited } = type.parent!;
  const isBits = type.base === "Bits";
  if (inherited) {
    const known = new Set(inherited.map(({ name, value }) => `${name}(${value})`));
    const unknown = labels
      .map(({ name, value }) => `${name}(${value})`)
      .find((label) => !known.has(label));
    if (unknown)
      diagnostics.add(
        isBits ? "subtype-bits-illegal" : "subtype-enumeration-illegal",
        type,
        `${parentName} has no ${unknown}`,
      );
  } else if (!isBits && parentName !== "INTEGER") {
    diagnostics.add("enum-illegal", type, `${parentName} cannot have labels; write INTEGER`);
  }
  if (language === "SMIv1" && !isBits && labels.some(({ value }) => value === 0)) {
    diagnostics.add("enum-zero", type, "SMIv1 does not allow 0 in an enumeration");
  }
}

function checkConvention(type: MibType, diagnostics: DiagnosticList): void {
  const { name = "", base, parent } = type;
  if (parent!.convention) {
    diagnostics.add(
      "textual-convention-nested",
      type,
      `${name} derives from the textual convention ${parent!.name!}; repeat its SYNTAX instead`,
    );
  }
  const hint = ownRestriction(type, "hint");
  if (hint === undefined) return;
  const isNumber = isInteger(base) && !type.labels;
  const sample = isNumber
    ? formatInteger(hint, 0)
    : base === "OctetString"
      ? formatOctets(hint, new Uint8Array())
      : undefined;
  if (sample === undefined)
    diagnostics.add(
      "invalid-format",
      type,
      `${quoted(hint)} is not a valid DISPLAY-HINT for the type of ${name}`,
    );
}

const STATUS_RANKS = { current: 0, mandatory: 0, optional: 0, deprecated: 1, obsolete: 2 };

export const statusRank = ({ status = "current" }: Pick<MibNode, "status">): number =>
  STATUS_RANKS[status];

function checkStatusOfType(node: MibNode, type: MibType, diagnostics: DiagnosticList): void {
  if (statusRank(type) <= statusRank(node)) return;
  const code = type.status === "obsolete" ? "type-status-obsolete" : "type-status-deprecated";
  diagnostics.add(code, node, `the type ${type.name!} of ${node.name} is ${type.status!}`);
}
