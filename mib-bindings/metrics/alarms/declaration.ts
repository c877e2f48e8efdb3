// How a program declares its alarms, and what the MIB file gets for them.
import * as z from "zod";
import { MAX_INTEGER } from "../../../agent/base/integers.js";
import { ALARM_LIST } from "../mib/catalogue.js";
import { type Definition, SEVERITIES, type Signature } from "../mib/entry.js";

/** A perceived severity of ITU-T X.733. */
export type Severity = "critical" | "major" | "minor" | "warning" | "indeterminate";

/** An alarm that the program raises and clears itself. */
export interface ManualAlarm {
  /** What `raise` sends unless it is given another. */
  readonly severity: Severity;
  /** For the MIB, and the alarm's text unless `raise` is given one. */
  readonly description?: string;
}

/** An alarm that follows a value. It has either `above` or `below`. */
export interface ThresholdAlarm<Path extends string = string> extends ManualAlarm {
  /** A value's name, or a column as `table.key`. Each row is then a resource. */
  readonly value: Path;
  /** It is raised when the value is greater than this. */
  readonly above?: number;
  /** It is raised when the value is less than this. */
  readonly below?: number;
  /** It is cleared when the value is back at this, or past it. By default the threshold itself. */
  readonly clear?: number;
  /** The milliseconds between two samples. By default 10,000. */
  readonly every?: number;
  /** Compares the change between two samples instead of the value, as suits a counter. */
  readonly delta?: boolean;
}

/** Says which alarm of a kind is meant, and what has happened. */
export interface AlarmDetails {
  /** What the alarm is about, such as a disk or a queue. By default the whole service. */
  readonly resource?: string;
  readonly text?: string;
}

/** An alarm that has been raised and not cleared. */
export interface ActiveAlarm<Name extends string = string> {
  readonly name: Name;
  readonly resource: string;
  readonly severity: Severity;
  readonly text: string;
  /** When it was last raised or changed. */
  readonly time: Date;
}

/** @internal */
export const severitySchema = z.enum(SEVERITIES).exclude(["cleared"]);
/** @internal The longest that a timer can wait. */
export const intervalSchema = z.int().min(1).max(MAX_INTEGER);

const THRESHOLD_KEYS = ["above", "below", "clear", "every", "delta"] as const;

const alarmSchema = z
  .strictObject({
    severity: severitySchema,
    description: z.string().optional(),
    value: z.string().optional(),
    above: z.number().optional(),
    below: z.number().optional(),
    clear: z.number().optional(),
    every: intervalSchema.optional(),
    delta: z.boolean().optional(),
  })
  .superRefine((alarm, context) => {
    const refuse = (key: string, message: string): void =>
      context.addIssue({ code: "custom", path: [key], message });
    const { value, above, below, clear } = alarm;
    if (value === undefined) {
      const key = THRESHOLD_KEYS.find((each) => alarm[each] !== undefined);
      if (key) refuse("value", `missing; ${key} needs the name of a value to watch`);
    } else if ((above === undefined) === (below === undefined)) {
      refuse("value", "it needs either above or below");
    } else if (clear !== undefined && above !== undefined && clear > above) {
      refuse("clear", `expected at most ${above}, the value of above`);
    } else if (clear !== undefined && below !== undefined && clear < below) {
      refuse("clear", `expected at least ${below}, the value of below`);
    }
  });

/** @internal */
export const alarmsSchema = z.record(z.string(), alarmSchema);
/** @internal */
export type AlarmSettings = z.output<typeof alarmSchema>;

/** @internal */
export function notificationSignature(
  type: "raise" | "clear" | "heartbeat",
  name: string,
): Signature {
  return { type, name, labels: [], decimals: 0 };
}

/** @internal */
export const HEARTBEAT = notificationSignature("heartbeat", "heartbeat");

function conditionOf({ value, above, below, clear, delta }: AlarmSettings): string {
  if (value === undefined) return "";
  const subject = delta ? `the change of ${value} between two samples` : value;
  const [past, back] = above === undefined ? ["below", "more"] : ["above", "less"];
  const limit = above ?? below;
  return `Raised when ${subject} is ${past} ${limit}, and cleared at ${clear ?? limit} or ${back}.`;
}

/** @internal */
export function alarmDefinitions(
  alarms: Readonly<Record<string, AlarmSettings>>,
  interval: number | undefined,
): Definition[] {
  const declared = true;
  const all = Object.entries(alarms).flatMap(([name, alarm]): Definition[] => [
    {
      ...notificationSignature("raise", name),
      help:
        `${alarm.description ?? ""} ${conditionOf(alarm)}`.trim() || `The alarm ${name} has begun.`,
      attributes: { declared, severity: alarm.severity },
    },
    {
      ...notificationSignature("clear", name),
      help: `The alarm ${name} has ended for this resource.`,
      attributes: { declared },
    },
  ]);
  if (interval !== undefined) {
    const help = `The service is alive. It sends this every ${interval / 1000} seconds.`;
    all.push({ ...HEARTBEAT, help, attributes: { declared, interval } });
  }
  const list = { ...ALARM_LIST, help: "The active alarms.", attributes: { declared } } as const;
  return all.length > 0 ? [list, ...all] : [];
}
