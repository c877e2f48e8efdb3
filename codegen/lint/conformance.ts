// Groups and compliance statements (RFC 2580).
import type { DiagnosticList } from "../model/diagnostics.js";
import { MAX_LIST_LENGTH } from "../model/limits.js";
import type { MibModule, MibNode, Reference, Requirement } from "../model/model.js";
import { statusRank } from "./types.js";

export function checkConformance(
  { nodes, language }: MibModule,
  diagnostics: DiagnosticList,
): void {
  if (language === "SMIv1") return;
  const groups = nodes.filter(({ kind }) => kind === "group");
  const statements = nodes.filter(({ requirements }) => requirements);
  for (const group of groups)
    for (const member of group.elements!) checkMember(group, member, diagnostics);
  for (const statement of statements.filter(({ kind }) => kind === "compliance")) {
    for (const requirement of statement.requirements!)
      checkRequirement(statement, requirement, diagnostics);
  }

  const grouped = new Set(groups.flatMap(({ elements }) => elements!.map(({ node }) => node)));
  const required = new Set(
    statements.flatMap(({ requirements }) =>
      requirements!.flatMap(groupsOf).map(({ node }) => node),
    ),
  );
  for (const node of nodes) {
    const needsGroup =
      node.kind === "notification" || (node.type && node.access !== "not-accessible");
    if (needsGroup && groups.length === 0) {
      diagnostics.add(
        "group-membership",
        node,
        `${node.name} is in no group, as this module defines none`,
      );
      return;
    } else if (needsGroup && !grouped.has(node)) {
      diagnostics.add(
        "group-membership",
        node,
        `${node.name} is in no ${node.type ? "OBJECT" : "NOTIFICATION"}-GROUP`,
      );
    } else if (node.kind === "group" && statusRank(node) === 0 && !required.has(node)) {
      diagnostics.add("group-unref", node, `no MODULE-COMPLIANCE names the group ${node.name}`);
    }
  }
}

const groupsOf = ({ groups, options }: Requirement) => [
  ...groups,
  ...options.map(({ group }) => group),
];

function checkMember(group: MibNode, member: Reference, diagnostics: DiagnosticList): void {
  const { name, node } = member;
  if (!node) return;
  const holdsObjects = group.macro === "OBJECT-GROUP";
  const isObject = node.kind === "scalar" || node.kind === "column";
  if (holdsObjects && node.kind === "notification") {
    diagnostics.add(
      "group-objects-notification",
      member,
      `${name} belongs in a NOTIFICATION-GROUP`,
    );
  } else if (!holdsObjects && isObject) {
    diagnostics.add("group-notifications-object", member, `${name} belongs in an OBJECT-GROUP`);
  } else if (
    holdsObjects ? !isObject || node.access === "not-accessible" : node.kind !== "notification"
  ) {
    diagnostics.add(
      "group-member-invalid",
      member,
      `${name} cannot be in a group, as it is ${isObject ? "not-accessible" : `a ${node.kind}`}`,
    );
  } else if (node.module !== group.module) {
    diagnostics.add(
      "compliance-member-not-local",
      member,
      `${name} is defined in ${node.module}; a group may hold only its own module's definitions`,
    );
  } else if (statusRank(node) > statusRank(group)) {
    diagnostics.add(
      "group-object-status",
      member,
      `${name} is ${node.status!}, and its group ${group.name} is not`,
    );
  }
}

const memberSets = new WeakMap<MibNode, Set<MibNode | undefined>>();

function membersOf(group: MibNode): Set<MibNode | undefined> {
  if (!memberSets.has(group))
    memberSets.set(group, new Set(group.elements!.map(({ node }) => node)));
  return memberSets.get(group)!;
}

function checkRequirement(
  statement: MibNode,
  requirement: Requirement,
  diagnostics: DiagnosticList,
): void {
  const groups = groupsOf(requirement);
  const named = new Set<string>();
  for (const group of groups) {
    const { name, node } = group;
    if (named.has(name))
      diagnostics.add(
        "optional-group-exists",
        group,
        `${statement.name} names the group ${name} twice`,
      );
    named.add(name);
    // An SMIv1 module has plain nodes for its groups.
    if (node && node.kind !== "group" && node.kind !== "node")
      diagnostics.add("group-member-invalid", group, `${name} is not a group`);
    else if (node && statusRank(node) > statusRank(statement)) {
      diagnostics.add(
        "compliance-group-status",
        group,
        `${name} is ${node.status!}, and ${statement.name} is not`,
      );
    }
  }
  const areKnown =
    groups.length <= MAX_LIST_LENGTH && groups.every(({ node }) => node?.kind === "group");
  const isListed = (object: MibNode) => groups.some(({ node }) => membersOf(node!).has(object));
  const refined = new Set<string>();
  for (const { object } of requirement.refinements) {
    if (refined.has(object.name))
      diagnostics.add(
        "refinement-exists",
        object,
        `${statement.name} refines ${object.name} twice`,
      );
    refined.add(object.name);
    if (areKnown && object.node && !isListed(object.node)) {
      diagnostics.add(
        "refinement-not-listed",
        object,
        `${object.name} is in none of the groups that ${statement.name} names`,
      );
    }
  }
}
