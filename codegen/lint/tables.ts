// Tables, rows, their SEQUENCEs and their indexes (RFC 2578 sections 7.1.12, 7.7 and 7.8).
import { effectiveRanges, isCounter, isInteger, isString, lineage } from "../model/base-types.js";
import type { DiagnosticList } from "../model/diagnostics.js";
import type { MibModule, MibNode, MibType, Reference } from "../model/model.js";
import { arcsOf, MAX_ARCS, parentOid } from "../model/oid.js";
import { bareSyntaxOf } from "../print/syntax.js";

export function checkTables(module: MibModule, diagnostics: DiagnosticList): void {
  const rows = module.nodes.filter(({ kind }) => kind === "row");
  const withRow = new Set(rows.map(({ oid }) => parentOid(oid)));
  for (const node of module.nodes) {
    const { name, kind, access = "not-accessible" } = node;
    if (kind !== "table" && kind !== "row") continue;
    if (access !== "not-accessible")
      diagnostics.add(`access-${kind}-illegal`, node, `the ${kind} ${name} must be not-accessible`);
    if (kind === "table" && !withRow.has(node.oid))
      diagnostics.add("table-row-missing", node, `the table ${name} has no row`);
  }
  // Where rows wrongly share a SEQUENCE, only the first is checked.
  for (const row of new Map(rows.toReversed().map((each) => [each.sequence, each])).values())
    checkSequence(row, diagnostics);
  for (const row of rows) {
    if (!row.augments) checkIndex(module, row, diagnostics);
    else if (row.augments.node?.augments) {
      diagnostics.add(
        "augment-nested",
        row.augments,
        `${row.augments.name} augments another row; augment that row instead`,
      );
    }
  }
}

function checkSequence(
  { name, sequence, columns = [] }: MibNode,
  diagnostics: DiagnosticList,
): void {
  if (!sequence) return;
  const byName = new Map(columns.map((column) => [column.name, column]));
  const listed = new Set(sequence.members.map((member) => member.name));
  let mismatches = 0;
  for (const member of sequence.members) {
    const column = byName.get(member.name);
    if (!column) {
      mismatches++;
      diagnostics.add(
        "sequence-no-column",
        member,
        `${member.name} is not a column of ${name}${diagnostics.suggest(member.name, byName.keys())}`,
      );
    } else if (column.type?.base && member.type?.base && !agree(member.type, column.type)) {
      diagnostics.add(
        "sequence-type-mismatch",
        member,
        `${member.name} is ${bareSyntaxOf(member.type)} here, but ${bareSyntaxOf(column.type)} on line ${column.line}`,
      );
    }
  }
  for (const column of columns.filter((each) => !listed.has(each.name))) {
    mismatches++;
    diagnostics.add(
      "sequence-missing-column",
      column,
      `${column.name} is missing from ${sequence.name}`,
    );
  }
  const misplaced = sequence.members.find((member, place) => member.name !== columns[place]?.name);
  if (mismatches === 0 && misplaced)
    diagnostics.add(
      "sequence-order",
      misplaced,
      `${sequence.name} should list its columns in the order of their OIDs`,
    );
}

/** A SEQUENCE may name the column's type, or one that it derives from. */
function agree(listed: MibType, actual: MibType): boolean {
  const name = bareSyntaxOf(listed);
  if (/^(?:INTEGER|Integer32)$/.test(name) && actual.base === "Integer32") return true;
  if (name === "OCTET STRING" && actual.base === "Bits") return true;
  return listed.base === actual.base && [...lineage(actual)].some((type) => type.name === name);
}

function checkIndex(module: MibModule, row: MibNode, diagnostics: DiagnosticList): void {
  const { elements = [], columns = [], implied } = row;
  const ownColumns = new Set(columns);
  const indexes = new Set(elements.map(({ node }) => node));
  let length = arcsOf(row.oid).length + 1;
  for (const element of elements) {
    const { name, node, type = node?.type } = element;
    const isImplied = implied === true && element === elements.at(-1);
    if (node ? node.kind !== "column" : type && module.language === "SMIv2") {
      diagnostics.add(
        "index-element-not-column",
        element,
        `the index ${name} of ${row.name} is not a column`,
      );
    }
    const isReadable = node && ownColumns.has(node) && node.access !== "not-accessible";
    if (
      isReadable &&
      module.language === "SMIv2" &&
      columns.some((column) => !indexes.has(column))
    ) {
      diagnostics.add(
        "index-element-accessible",
        node,
        `the index ${name} should be not-accessible`,
      );
    }
    if (!type?.base) continue;
    checkIndexType(row, element, type, diagnostics);
    const sizes = effectiveRanges(type, "sizes");
    const isFixed =
      isInteger(type.base) ||
      type.base === "IpAddress" ||
      (sizes?.[0]![0] === sizes?.at(-1)![1] && sizes !== undefined);
    if (isImplied && isFixed)
      diagnostics.add(
        "index-implied-illegal",
        element,
        `${name} has a fixed length, so it cannot be IMPLIED`,
      );
    length += maxArcs(type) + (isFixed || isImplied ? 0 : 1);
  }
  if (length > MAX_ARCS) {
    diagnostics.add(
      "index-exceeds-too-large",
      row,
      `the index of ${row.name} can make an OID ${length - MAX_ARCS} longer than the ${MAX_ARCS} numbers allowed; restrict its sizes`,
    );
  }
}

function maxArcs(type: MibType): number {
  if (isString(type.base)) return Number(effectiveRanges(type, "sizes")!.at(-1)![1]);
  if (type.base === "Bits") return Math.ceil(((type.labels?.at(-1)?.value ?? 0) + 1) / 8);
  return type.base === "IpAddress" ? 4 : type.base === "ObjectIdentifier" ? MAX_ARCS : 1;
}

function checkIndexType(
  row: MibNode,
  element: Reference,
  type: MibType,
  diagnostics: DiagnosticList,
): void {
  const { name, node } = element;
  const at = node?.module === row.module ? node : element;
  const subject = `the index ${name} of ${row.name}`;
  const [least] = effectiveRanges(type, "ranges")?.[0] ?? [0];
  if (isCounter(type.base) || type.base === "Opaque") {
    diagnostics.add("index-illegal-basetype", element, `${subject} cannot be a ${type.base!}`);
  } else if (type.base === "OctetString") {
    if (!type.sizes)
      diagnostics.add(
        "index-element-no-size",
        at,
        `${subject} needs a size, such as (SIZE (1..32))`,
      );
  } else if (type.labels) {
    if (type.labels.some(({ value }) => value < 0))
      diagnostics.add("index-element-enum-negative", at, `${subject} has a negative value`);
  } else if (least === -0x80000000) {
    diagnostics.add(
      "index-element-no-range",
      at,
      `${subject} needs a range, such as (1..2147483647)`,
    );
  } else if (least < 0) {
    diagnostics.add("index-element-range-negative", at, `${subject} can be negative`);
  }
}
