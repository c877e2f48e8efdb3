// Makes the numbers of one row, or a module's scalars, agree with each other.
import type { MibObject } from "../../agent/handlers/values/mib-object.js";
import { groupBy } from "../../support/group-by.js";
import { HIGH, LOW } from "./quantities.js";
import { wordsOf } from "./words.js";

export const CAPACITY = /\b(?:capacity|total|size|max|maximum|limit)\b/;
const USED = /\b(?:used|usage|level|current|cur|in use|allocated)\b/;
const FREE = /\b(?:free|avail|available|remaining|unused)\b/;
const ROLES = new RegExp(
  [CAPACITY, USED, FREE, LOW, HIGH].map(({ source }) => source).join("|"),
  "g",
);

/** A number of a row that the rules may read. */
export interface Reading {
  readonly object: MibObject;
  readonly units: string | undefined;
  /** A DEFVAL or a physical quantity. It is changed only if it contradicts another value. */
  readonly isSettled: boolean;
}

/** Whether the object may have this value. */
export function fits(object: MibObject, number: number): boolean {
  try {
    return object.exact(number) === number;
  } catch {
    return false;
  }
}

/** Objects belong together if their names differ only in words such as max, used or low. */
export function relate(
  readings: readonly Reading[],
  row: Record<string, unknown>,
  usedShare: number,
): void {
  const stemOf = ({ object, units = "" }: Reading): string[] => [
    `${wordsOf(object.name).replace(ROLES, "").replaceAll(" ", "")} ${units}`,
  ];
  const numbers = readings.filter(({ object }) => typeof row[object.name] === "number");
  for (const family of groupBy(numbers, stemOf).values()) {
    if (family.length < 2) continue;
    const all = (role: RegExp): Reading[] =>
      family.filter(({ object }) => role.test(wordsOf(object.name)));
    const [[low], [high]] = [all(LOW), all(HIGH)];
    if (low && high) order(low.object, high.object, row);
    const levels = [...all(USED), ...all(FREE)].filter((each) => each !== low && each !== high);
    const capacity = all(CAPACITY).find((each) => each !== low && !levels.includes(each));
    if (!capacity) continue;
    const most = row[capacity.object.name] as number;
    const least = low ? (row[low.object.name] as number) : 0;
    const used = Math.round(least + (most - least) * usedShare);
    for (const { object, isSettled } of levels) {
      const level = FREE.test(wordsOf(object.name)) ? most - used : used;
      const isKept = isSettled && (row[object.name] as number) <= most;
      if (!isKept && fits(object, level)) row[object.name] = level;
    }
  }
}

/** Puts `low` below `high`, in the first way that their ranges allow. */
function order(low: MibObject, high: MibObject, row: Record<string, unknown>): void {
  const [a, b] = [row[low.name] as number, row[high.name] as number];
  if (a < b) return;
  const choices = [
    [b, a],
    [Math.floor(b / 2), b],
    [b - 1, b],
    [a, a + 1],
  ] as const;
  const choice = choices.find(([x, y]) => x < y && fits(low, x) && fits(high, y));
  if (choice) [row[low.name], row[high.name]] = choice;
}
