// Prints plans as events of snmptt.
import { groupBy } from "../../support/group-by.js";
import type { Alarm, Item, Notification, Plan, Severity } from "./plan.js";

const SEVERITY_NAMES: Record<Severity, string> = {
  cleared: "Normal",
  indeterminate: "Indeterminate",
  warning: "Warning",
  minor: "Minor",
  major: "Major",
  critical: "Critical",
};

/** Each label costs a REGEX line, so a longer enumeration stays a number. */
const MAX_LABELS = 16;

/** `$` begins a variable, and `$$` stands for itself. */
const literal = (text: string): string => text.split("$").join("$$");

const variableOf = ({ fields }: Notification, field: Item): string =>
  `$${fields.findIndex(({ oid }) => oid === field.oid) + 1}`;

function formatField({ name, decimals, units }: Item, at: number): string {
  const suffix = [decimals > 0 && `x 1e-${decimals}`, literal(units)].filter(Boolean);
  return [`${name}=$${at + 1}`, ...suffix].join(" ");
}

function formatLines(notification: Notification, alarm: Alarm | undefined): string[] {
  const { name, description, fields } = notification;
  if (alarm?.text) {
    const change = notification.oid === alarm.raise.oid ? "raised" : "cleared";
    const [resource, text] = [alarm.keys[0]!, alarm.text].map((field) =>
      variableOf(notification, field),
    );
    const start = `${alarm.name} ${change}`;
    // An empty value leaves no colon behind. snmptt may write one as "(null)".
    const empty = ": (\\(null\\))?";
    return [
      `FORMAT ${start}: ${resource}: ${text}`,
      `REGEX (^${start}${empty}:)(${start}:)`,
      `REGEX (${empty}$)()`,
    ];
  }
  const summary = /^.{0,200}?[.!?](?= |$)/.exec(description)?.[0] ?? "";
  const labelLines = fields
    .filter(({ kind, labels }) => kind !== "bits" && labels.length <= MAX_LABELS)
    .flatMap(({ name: field, labels }) =>
      labels
        .filter((label) => /^[\w-]+$/.test(label.name))
        .map((label) => `REGEX (\\b${field}=${label.value}\\b)(${field}=${label.name})`),
    );
  const values = fields.map(formatField).join(", ");
  return [
    `FORMAT ${[name, `${literal(summary)} ${values}`.trim()].filter(Boolean).join(": ")}`,
    ...labelLines,
  ];
}

/** One event for each severity that the notification can state, and one for all other cases. */
function eventsOf(notification: Notification, module: string, alarm: Alarm | undefined): string[] {
  const { name, oid, description, severity: usual, severityField } = notification;
  const format = formatLines(notification, alarm);
  // The indent keeps a description that begins with EXEC or EVENT from being read as that keyword.
  const about = description ? ["SDESC", `  ${literal(description)}`, "EDESC"] : [];
  const event = (severity: Severity, ...match: string[]): string =>
    [
      `EVENT ${name} .${oid} "${module}" ${SEVERITY_NAMES[severity]}`,
      ...format,
      ...match,
      ...about,
    ].join("\n");

  const others = severityField?.values.filter(({ severity }) => severity !== usual) ?? [];
  if (!severityField || others.length === 0) return [event(usual)];
  // snmptrapd passes on a label in place of the number if it has the MIB.
  const match = (not: string, values: typeof others): string =>
    `MATCH ${variableOf(notification, severityField.field)}: ${not}(^(${values.flatMap(({ name, value }) => [value, name]).join("|")})$)`;
  const bySeverity = [...groupBy(others, ({ severity }) => [severity])];
  return [
    event(usual, match("!", others)),
    ...bySeverity.map(([severity, values]) => event(severity, match("", values))),
  ];
}

export function printSnmptt(plans: readonly Plan[]): string {
  const events = plans.flatMap(({ module, notifications, alarms }) => {
    const alarmsByOid = groupBy(alarms, ({ raise, clear }) => [raise.oid, clear.oid]);
    return notifications.flatMap((each) => eventsOf(each, module, alarmsByOid.get(each.oid)?.[0]));
  });
  return `${events.join("\n\n")}\n`;
}
