// OIDs, access and notifications.
import { isAddress, pairAddresses, pairAddressesOfRow } from "../model/addresses.js";
import { derivesFrom, isCounter, isSigned64 } from "../model/base-types.js";
import type { DiagnosticList } from "../model/diagnostics.js";
import type { MibModule, MibNode } from "../model/model.js";
import { isEncodable, lastArc, parentOid, SNMP_TRAPS } from "../model/oid.js";

export function checkNodes(module: MibModule, diagnostics: DiagnosticList): void {
  const byOid = new Map<string, MibNode>();
  for (const node of module.nodes) {
    const sameOid = byOid.get(node.oid);
    if (sameOid) checkSameOid(sameOid, node, diagnostics);
    if (!sameOid || sameOid.kind === "node") byOid.set(node.oid, node);
    checkPlace(node, byOid.get(parentOid(node.oid)), diagnostics);
    if (node.type) checkObject(node, diagnostics);
    if (node.kind === "notification") checkNotification(module, node, diagnostics);
  }
  checkAddresses(module, diagnostics);
}

function checkSameOid(first: MibNode, second: MibNode, diagnostics: DiagnosticList): void {
  const isAlias = first.macro === "OBJECT IDENTIFIER" || second.macro === "OBJECT IDENTIFIER";
  diagnostics.add(
    isAlias ? "oid-reuse" : "oid-registered",
    second,
    `${second.name} has the OID of ${first.name}, on line ${first.line}`,
  );
}

function checkPlace(node: MibNode, parent: MibNode | undefined, diagnostics: DiagnosticList): void {
  const { name, kind, oid } = node;
  const isInstance = kind === "node" && parent?.kind === "scalar" && lastArc(oid) === 0;
  if (kind !== "node" && !isEncodable(oid))
    diagnostics.add("oid-illegal", node, `${oid}, the OID of ${name}, cannot be sent in SNMP`);
  if (node.macro === "OBJECT-TYPE" && lastArc(oid) === 0)
    diagnostics.add("last-subid-zero", node, `the OID of ${name} cannot end in 0`);
  if (kind === "row") {
    if (parent?.kind !== "table")
      diagnostics.add("parent-row", node, `the row ${name} must be under a table`);
    else if (lastArc(oid) !== 1)
      diagnostics.add(
        "row-node-subidentifier-one",
        node,
        `the row ${name} must be { ${parent.name} 1 }`,
      );
  } else if (kind === "column") {
    if (parent?.kind !== "row")
      diagnostics.add(
        "parent-column",
        node,
        `the column ${name} must be under a row of its own module`,
      );
  } else if (parent?.macro === "OBJECT-TYPE" && !isInstance) {
    const code =
      kind === "scalar" || kind === "table" ? (`parent-${kind}` as const) : "parent-node";
    diagnostics.add(code, node, `${name} cannot be under the ${parent.kind} ${parent.name}`);
  }
}

function checkObject(node: MibNode, diagnostics: DiagnosticList): void {
  const { name, kind, access, type, defval } = node;
  if (kind === "scalar" && access === "read-create")
    diagnostics.add(
      "scalar-not-creatable",
      node,
      `the scalar ${name} cannot be created; write read-write`,
    );
  if (
    isCounter(type!.base) &&
    !isSigned64(type) &&
    access !== undefined &&
    access !== "read-only" &&
    access !== "accessible-for-notify"
  ) {
    diagnostics.add(
      "access-counter-illegal",
      node,
      `the counter ${name} must be read-only or accessible-for-notify`,
    );
  }
  if (!derivesFrom(type, "RowStatus") || !type!.convention) return;
  if (access !== "read-create")
    diagnostics.add("rowstatus-access", node, `the RowStatus ${name} should be read-create`);
  if (typeof defval?.value === "string" && /^(?:create|destroy)/.test(defval.value)) {
    diagnostics.add(
      "rowstatus-default",
      node,
      `${defval.value} is an action, and cannot be the default of ${name}`,
    );
  }
}

function checkNotification(
  { language }: MibModule,
  node: MibNode,
  diagnostics: DiagnosticList,
): void {
  const above = parentOid(node.oid);
  if (lastArc(above) !== 0 && above !== SNMP_TRAPS) {
    diagnostics.add(
      "notification-not-reversible",
      node,
      `the OID of ${node.name} needs 0 before its last number to be translated to an SNMPv1 trap and back`,
    );
  }
  const counts = new Map<string, number>();
  for (const element of node.elements!) {
    const { name, node: object } = element;
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    if (count > 1) {
      const message = `${node.name} names ${name} again; notify takes that value as ${name}_${count}`;
      diagnostics.add("notification-object-repeated", element, message);
    }
    if (object && object.kind !== "scalar" && object.kind !== "column") {
      diagnostics.add("notification-object-type", element, `${name} is not a scalar or a column`);
    } else if (object?.access === "not-accessible" && language === "SMIv2") {
      diagnostics.add(
        "notification-object-access",
        element,
        `${name} is not-accessible; make it accessible-for-notify, or leave it out`,
      );
    }
  }
}

function checkAddresses({ nodes }: MibModule, diagnostics: DiagnosticList): void {
  const rows = nodes.filter(({ kind }) => kind === "row");
  const pairs = [
    pairAddresses(nodes.filter(({ kind }) => kind === "scalar")),
    ...rows.map(pairAddressesOfRow),
  ];
  const paired = new Set(pairs.flatMap((each) => [...each.keys()]));
  for (const node of nodes) {
    if (isAddress(node) && !paired.has(node)) {
      diagnostics.add(
        "inetaddress-inetaddresstype",
        node,
        `${node.name} needs an InetAddressType before it; without one it is read as plain octets`,
      );
    }
  }
}
