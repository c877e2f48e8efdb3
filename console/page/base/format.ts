// Numbers, times, faults and behaviours as text.
import type { ApiBehaviour, ApiChange, ApiFault } from "../../base/schemas.js";

const numbers = new Intl.NumberFormat("en", { maximumFractionDigits: 1 });
const clock = new Intl.DateTimeFormat("en-GB", {
  hour: "2-digit",
  minute: "2-digit",
  second: "2-digit",
  fractionalSecondDigits: 3,
});

export const count = (number: number): string => numbers.format(number);
export const counted = (number: number, noun: string): string =>
  `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
export const percent = (share: number): string =>
  `${count(share < 0.1 ? share * 100 : Math.round(share * 100))}%`;
export const timeOfDay = (time: string): string => clock.format(new Date(time));

const calendar = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "medium" });
export const dateAndTime = (time: string): string => calendar.format(new Date(time));

const UNITS = [
  ["h", 3_600_000],
  ["min", 60_000],
  ["s", 1000],
] as const;

export function duration(milliseconds: number): string {
  const [unit, size] =
    UNITS.find(([, size]) => milliseconds >= size) ?? (milliseconds === 0 ? ["s", 1] : ["ms", 1]);
  return `${count(milliseconds / size)} ${unit}`;
}

/** With the file that it is limited to, if there is one. */
export function faultName({ fault, name }: Pick<ApiFault, "fault" | "name">): string {
  return faultKind(fault, name) + inFile("context" in fault ? fault.context : undefined);
}

export const inFile = (context: string | undefined): string => (context ? ` in ${context}` : "");

function faultKind(fault: ApiFault["fault"], name: string | undefined): string {
  switch (fault.type) {
    case "delay":
      return `delay ${duration(fault.by)}`;
    case "loss":
      return `loss ${count(fault.rate * 100)}%`;
    case "error":
      return `${fault.status} at ${name ?? fault.oid}`;
    case "flap":
      return `link ${fault.ifIndex} down`;
    default:
      return fault.type;
  }
}

export function faultTiming({ after, for: lasts, every }: ApiFault["fault"]): string {
  const parts = [
    after && `after ${duration(after)}`,
    lasts && `for ${duration(lasts)}`,
    every && `every ${duration(every)}`,
  ];
  return parts.filter(Boolean).join(", ") || "until it is ended";
}

export const growth = (rate: number): string =>
  rate > 0 ? `grows by ${count(rate)} a second` : "stands still";

export function behaviourName(behaviour: ApiBehaviour["behaviour"]): string {
  switch (behaviour.type) {
    case "counter":
      return growth(behaviour.rate);
    case "wander":
      return `wanders by ${count(behaviour.by)}`;
    case "traffic":
      return `carry ${percent(behaviour.load)} of their speed`;
    case "cycle":
      return `takes ${behaviour.values.length} values in turn, each for ${duration(behaviour.every)}`;
  }
}

/** What a behaviour moves. */
export const behaviourSubject = ({ behaviour, name }: Omit<ApiBehaviour, "id">): string =>
  (behaviour.type === "traffic" ? "ports" : (name ?? behaviour.oid)) + inFile(behaviour.context);

export function changeName(change: ApiChange): string {
  const { type, name = "", context, value, fault, behaviour } = change;
  const activity = fault
    ? faultName({ fault, name: change.name })
    : behaviour &&
      `${behaviourSubject({ behaviour, name: change.name })} ${behaviourName(behaviour)}`;
  switch (type) {
    case "set":
      return `${name} is ${value!.text || "empty"}${inFile(context)}`;
    case "delete":
      return `${name} is deleted${inFile(context)}`;
    case "begin":
      return activity!;
    case "end":
      return `end of “${activity!}”`;
    case "add":
      return `${counted(change.count!, "device")} added`;
    case "remove":
      return "device removed";
    default:
      return `card ${change.card!} ${{ pull: "pulled", insert: "signed on", fail: "failed" }[type]}`;
  }
}
