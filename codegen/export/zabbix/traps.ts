// A Zabbix template's trap items, with the triggers for alarms and the heartbeat.
import type { Alarm, Heartbeat, Notification, Severity } from "../plan.js";
import type { Mapping } from "../yaml.js";
import { descriptionOf, javascript, type TemplateContext } from "./context.js";
import { alarmScript, DIGEST_LENGTH, notificationScript, TRAP_OID } from "./scripts.js";

const PRIORITIES: Record<Exclude<Severity, "cleared">, string> = {
  indeterminate: "NOT_CLASSIFIED",
  warning: "WARNING",
  minor: "AVERAGE",
  major: "HIGH",
  critical: "DISASTER",
};

const MISSED_BEATS = 3;
/** Zabbix's `nodata` takes no shorter period. */
const MIN_TIMEOUT_SECONDS = 30;

/** net-snmp prints the first arc as `iso` if it has no MIBs. Backslashes differ between versions. */
const oidPattern = (oid: string): string => oid.replace(/^1\./, "(iso|1).").replaceAll(".", "[.]");

/** Matches only the line of snmpTrapOID.0, and not the same OID in another varbind. */
function keyOf(...notifications: Notification[]): string {
  const oids = notifications.map(({ oid }) => oidPattern(oid)).join("|");
  return `snmptrap["(?m)^ *[.]?${oidPattern(TRAP_OID)}( .*)? [.]?(${oids}) *$"]`;
}

function trapItem(context: TemplateContext, name: string, key: string, script: string): Mapping {
  return {
    uuid: context.uuid("trap", name),
    name,
    type: "SNMP_TRAP",
    key,
    delay: "0",
    trends: "0",
    value_type: "TEXT",
    preprocessing: [javascript(script)],
    tags: [{ tag: "component", value: "notifications" }],
  };
}

/** A macro for one part of `severity | resource | text | digest`. */
const partOfValue = (at: number): string =>
  `{{ITEM.VALUE}.regsub("^${"[^|]*[|] ".repeat(at)}([^|]*) [|]", "\\1")}`;

/** The resource with a space before it, or nothing if it is empty. */
const SPACED_RESOURCE = '{{ITEM.VALUE}.regsub("^[^|]*[|]( [^|]+)? +[|]", "\\1")}';

/**
 * A trigger has one severity, so an alarm has one for each that it can be raised with. Any other
 * severity for the same resource, such as `cleared`, resolves the problem.
 */
function alarmTriggers(context: TemplateContext, alarm: Alarm, key: string): Mapping[] {
  const { name, raise } = alarm;
  const item = `/${context.name}/${key}`;
  const stated = raise.severityField?.values.map(({ severity }) => severity) ?? [];
  const severities = [...new Set([raise.severity, ...stated])].filter((each) => each !== "cleared");
  const digest = (which: string) => `right(last(${item}${which}),${DIGEST_LENGTH})`;
  // A raise that only changes the text of the last one opens no second problem.
  const isNew = `({TRIGGER.VALUE}=0 or ${digest("")}<>${digest(",#2")})`;
  return severities.map((severity) => {
    const hasSeverity = `find(${item},,"regexp","^${severity} ")`;
    return {
      uuid: context.uuid("trigger", `${raise.name} ${severity}`),
      expression: `${hasSeverity}=1 and ${isNew}`,
      recovery_mode: "RECOVERY_EXPRESSION",
      recovery_expression: `${hasSeverity}=0`,
      correlation_mode: "TAG_VALUE",
      correlation_tag: "resource",
      name: `${name} (${severity})`,
      event_name: `${name}${SPACED_RESOURCE}: ${partOfValue(2)}`,
      priority: PRIORITIES[severity],
      description: descriptionOf(raise.description),
      type: "MULTIPLE",
      manual_close: "YES",
      tags: [
        { tag: "alarm", value: name },
        { tag: "resource", value: partOfValue(1) },
      ],
    };
  });
}

const timeoutMacro = ({ plan }: TemplateContext): string =>
  `{$${plan.module.toUpperCase().replace(/\W/g, "_")}.HEARTBEAT.TIMEOUT}`;

export function heartbeatMacro(context: TemplateContext, { seconds }: Heartbeat): Mapping {
  return {
    macro: timeoutMacro(context),
    value: `${Math.max(MIN_TIMEOUT_SECONDS, Math.ceil(MISSED_BEATS * seconds))}s`,
    description: "How long the heartbeat may be missing.",
  };
}

function heartbeatTrigger(context: TemplateContext, { name }: Notification, key: string): Mapping {
  return {
    uuid: context.uuid("trigger", name),
    expression: `nodata(/${context.name}/${key},${timeoutMacro(context)})=1`,
    name: `${name} is missing`,
    priority: "HIGH",
    description: "The service is down, or its notifications do not reach Zabbix.",
  };
}

/** One item for each alarm, which takes its raise and its clear, and one for each other notification. */
export function trapItems(context: TemplateContext): Mapping[] {
  const { notifications, alarms, heartbeat } = context.plan;
  const ofAlarms = new Set(alarms.flatMap(({ raise, clear }) => [raise.oid, clear.oid]));
  const alarmItems = alarms.map((alarm) => {
    const key = keyOf(alarm.raise, alarm.clear);
    return {
      ...trapItem(context, alarm.name, key, alarmScript(alarm)),
      uuid: context.uuid("alarm", alarm.raise.name),
      description: descriptionOf(alarm.raise.description),
      triggers: alarmTriggers(context, alarm, key),
    };
  });
  const others = notifications
    .filter(({ oid }) => !ofAlarms.has(oid))
    .map((notification) => {
      const key = keyOf(notification);
      const isHeartbeat = notification === heartbeat?.notification;
      return {
        ...trapItem(context, notification.name, key, notificationScript(notification)),
        description: descriptionOf(notification.description),
        triggers: isHeartbeat ? [heartbeatTrigger(context, notification, key)] : [],
      };
    });
  return [...alarmItems, ...others];
}
