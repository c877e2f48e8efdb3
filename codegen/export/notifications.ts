// Notifications with their severities, and the alarms that pairs of them make.
import { nodesOf } from "../model/addresses.js";
import type { MibNode } from "../model/model.js";
import { itemOf, singleLine } from "./items.js";
import type { Marks } from "./marks.js";
import {
  type Alarm,
  type Item,
  type Notification,
  type Plan,
  SEVERITIES,
  type Severity,
  type SeverityField,
} from "./plan.js";

/** The words with which modules state a severity. The first that matches counts. */
const SEVERITY_WORDS: readonly (readonly [Severity, RegExp])[] = [
  ["cleared", /\b(?:clear(?:ed)?|normal|ok|info|informational|notice|debug)\b/i],
  ["critical", /\b(?:critical|severe|fatal|emergency)\b/i],
  ["major", /\b(?:major|error)\b/i],
  ["minor", /\bminor\b/i],
  ["warning", /\bwarn(?:ing)?\b/i],
  ["indeterminate", /\bindeterminate\b/i],
];

/** The endings of a notification that raises a condition, and of those that may clear it. */
const PAIRS: readonly (readonly [raise: string, clear: string])[] = [
  ["Down", "Up"],
  ["Added", "Removed"],
  ["Raised", "Cleared"],
  ["Raise", "Clear"],
  ["Set", "Clear"],
  ["Failure", "OK"],
  ["Failed", "OK"],
  ["", "Cleared"],
  ["", "Clear"],
];

/** A pair of notifications marks a condition that needs attention, even if no word says so. */
const ALARM_SEVERITY = "warning";

function severityIn(name: string): Severity | undefined {
  const words = name
    .replace(/(?<=[a-z\d])(?=[A-Z])/g, " ")
    .replace(/\bno[nt][- ]critical/i, "warning");
  return SEVERITY_WORDS.find(([, pattern]) => pattern.test(words.replace(/\bnot \w+/i, "")))?.[0];
}

function severityFieldOf(fields: readonly Item[]): SeverityField | undefined {
  const field = fields.find(({ name, kind }) => kind === "enum" && name.endsWith("Severity"));
  const values = field?.labels.flatMap((label) => {
    const severity = severityIn(label.name);
    return severity ? { ...label, severity } : [];
  });
  return field && values?.length ? { field, values } : undefined;
}

function notificationOf(node: MibNode, marks: Marks): Notification {
  const { name, oid, elements = [] } = node;
  const description = singleLine(node.description);
  const fields = elements.map((element) =>
    itemOf(element.node ?? { ...node, name: element.name, oid: "" }, marks),
  );
  const mark = marks.on(node);
  if (mark && mark.type !== "raise") return { name, oid, description, fields, severity: "cleared" };
  const severity =
    SEVERITIES.find((each) => each === mark?.attributes.severity) ??
    // Some vendors begin a description with a word such as "SEVERE:".
    severityIn(/^\w+(?=:)/.exec(description)?.[0] ?? "") ??
    severityIn(name) ??
    "cleared";
  return { name, oid, description, fields, severity, severityField: severityFieldOf(fields) };
}

/**
 * Without a service's marks, only a column that both carry says which resource they are about.
 * A wrong guess would let one resource's clear hide another's alarm, so other pairs make no alarm.
 */
function alarmFields(
  raise: MibNode,
  clear: MibNode,
  marks: Marks,
): Pick<Alarm, "columns" | "keys" | "text"> | undefined {
  const objects = nodesOf(raise);
  const itemsOf = (nodes: readonly MibNode[]) => nodes.map((node) => itemOf(node, marks));
  if (marks.on(raise)) {
    const withRole = (role: string) =>
      itemsOf(objects.filter((each) => marks.on(each)?.attributes.role === role));
    return { columns: [], keys: withRole("resource"), text: withRole("text")[0] };
  }
  const shared = objects.filter((object) => nodesOf(clear).includes(object));
  const columns = itemsOf(shared.filter(({ kind }) => kind === "column"));
  const keys = columns.filter(({ name }) => /(?:Index|Number|Id|ID|Name)$/.test(name));
  return columns.length > 0 ? { columns, keys } : undefined;
}

function clearOf(raise: MibNode, nodes: ReadonlyMap<string, MibNode>, marks: Marks) {
  const mark = marks.on(raise);
  if (mark) return mark.type === "raise" ? nodes.get(`clear ${mark.name}`) : undefined;
  return PAIRS.filter(([ending]) => raise.name.endsWith(ending))
    .filter(([ending]) => ending !== "Added" || raise.name.includes("Alarm"))
    .map(([ending, other]) =>
      nodes.get(raise.name.slice(0, raise.name.length - ending.length) + other),
    )
    .find(Boolean);
}

/** Pairs are found among all `nodes`, so that a choice of subtrees changes no severity. */
export function planNotifications(
  nodes: readonly MibNode[],
  marks: Marks,
  isChosen: (notification: { oid: string }) => boolean,
): Pick<Plan, "notifications" | "alarms" | "heartbeat"> {
  const keyOf = (node: MibNode) => {
    const mark = marks.on(node);
    return mark ? `${mark.type} ${mark.name}` : node.name;
  };
  const byKey = new Map(nodes.map((node) => [keyOf(node), node]));
  const notifications = new Map(nodes.map((node) => [node, notificationOf(node, marks)]));
  const alarms = nodes.flatMap((node): Alarm[] => {
    const clearNode = clearOf(node, byKey, marks);
    const fields = clearNode && alarmFields(node, clearNode, marks);
    if (!fields) return [];
    const found = notifications.get(node)!;
    const raise: Notification =
      found.severity === "cleared" ? { ...found, severity: ALARM_SEVERITY } : found;
    const clear: Notification = {
      ...notifications.get(clearNode)!,
      severity: "cleared",
      severityField: undefined,
    };
    notifications.set(node, raise).set(clearNode, clear);
    if (!isChosen(raise) || !isChosen(clear)) return [];
    return [{ name: node.name.replace(/Raised?$/, ""), raise, clear, ...fields }];
  });
  const beat = nodes.find((node) => marks.on(node)?.type === "heartbeat" && isChosen(node));
  const heartbeat = beat && {
    notification: notifications.get(beat)!,
    seconds: Number(marks.on(beat)!.attributes.interval) / 1000,
  };
  return { notifications: [...notifications.values()].filter(isChosen), alarms, heartbeat };
}
