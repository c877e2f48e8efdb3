// Groups and compliance statements (RFC 2580).
import type { Findings } from "../model/diagnostics.js";
import { MAX_LIST_LENGTH } from "../model/limits.js";
import type { MibModule, MibNode, Reference, Requirement } from "../model/model.js";
import { ageOf } from "./types.js";

export function checkConformance({ nodes, language }: MibModule, findings: Findings): void {
  if (language === "SMIv1") return;
  const groups = nodes.filter(({ kind }) => kind === "group");
  const statements = nodes.filter(({ requirements }) => requirements);
  for (const group of groups)
    for (const member of group.elements!) checkMember(group, member, findings);
  for (const statement of statements.filter(({ kind }) => kind === "compliance")) {
    for (const requirement of statement.requirements!)
      checkRequirement(statement, requirement, findings);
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
      findings.add(
        "group-membership",
        node,
        `${node.name} is in no group, as this module defines none`,
      );
      return;
    } else if (needsGroup && !grouped.has(node)) {
      findings.add(
        "group-membership",
        node,
        `${node.name} is in no ${node.type ? "OBJECT" : "NOTIFICATION"}-GROUP`,
      );
    } else if (node.kind === "group" && ageOf(node) === 0 && !required.has(node)) {
      findings.add("group-unref", node, `no MODULE-COMPLIANCE names the group ${node.name}`);
    }
  }
}

const groupsOf = ({ groups, options }: Requirement) => [
  ...groups,
  ...options.map(({ group }) => group),
];

function checkMember(group: MibNode, member: Reference, findings: Findings): void {
  const { name, node } = member;
  if (!node) return;
  const holdsObjects = group.macro === "OBJECT-GROUP";
  const isObject = node.kind === "scalar" || node.kind === "column";
  if (holdsObjects && node.kind === "notification") {
    findings.add("group-objects-notification", member, `${name} belongs in a NOTIFICATION-GROUP`);
  } else if (!holdsObjects && isObject) {
    findings.add("group-notifications-object", member, `${name} belongs in an OBJECT-GROUP`);
  } else if (
    holdsObjects ? !isObject || node.access === "not-accessible" : node.kind !== "notification"
  ) {
    findings.add(
      "group-member-invalid",
      member,
      `${name} cannot be in a group, as it is ${isObject ? "not-accessible" : `a ${node.kind}`}`,
    );
  } else if (node.module !== group.module) {
    findings.add(
      "compliance-member-not-local",
      member,
      `${name} is of ${node.module}, and a group holds only its own module's`,
    );
  } else if (ageOf(node) > ageOf(group)) {
    findings.add(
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

function checkRequirement(statement: MibNode, requirement: Requirement, findings: Findings): void {
  const groups = groupsOf(requirement);
  const named = new Set<string>();
  for (const group of groups) {
    const { name, node } = group;
    if (named.has(name))
      findings.add(
        "optional-group-exists",
        group,
        `${statement.name} names the group ${name} twice`,
      );
    named.add(name);
    // An SMIv1 module has plain nodes for its groups.
    if (node && node.kind !== "group" && node.kind !== "node")
      findings.add("group-member-invalid", group, `${name} is not a group`);
    else if (node && ageOf(node) > ageOf(statement)) {
      findings.add(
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
      findings.add("refinement-exists", object, `${statement.name} refines ${object.name} twice`);
    refined.add(object.name);
    if (areKnown && object.node && !isListed(object.node)) {
      findings.add(
        "refinement-not-listed",
        object,
        `${object.name} is in none of the groups that ${statement.name} names`,
      );
    }
  }
}
