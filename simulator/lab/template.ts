// `{n}`, `{n:04}` and `{n:04x}` in a lab's strings stand for the device's number.
import type { GivenValue } from "../base/public.js";

const FIELD = /\{n(?::0?(\d{0,2})([dxX]?))?\}/g;

export function fill(text: string, number: number): string {
  return text.replace(FIELD, (_, width: string | undefined, form: string | undefined) => {
    const digits = number
      .toString(form?.toLowerCase() === "x" ? 16 : 10)
      .padStart(Number(width ?? 0), "0");
    return form === "X" ? digits.toUpperCase() : digits;
  });
}

export const isTemplate = (text: string): boolean => text.search(FIELD) >= 0;

export const fillValues = (
  values: Readonly<Record<string, GivenValue>>,
  number: number,
): Record<string, GivenValue> =>
  Object.fromEntries(
    Object.entries(values).map(([name, given]) => [fill(name, number), fillValue(given, number)]),
  );

export function fillValue(given: GivenValue, number: number): GivenValue {
  if (typeof given === "string") return fill(given, number);
  if (typeof given !== "object" || given === null) return given;
  if ("hex" in given && given.hex !== undefined) return { ...given, hex: fill(given.hex, number) };
  if (!("value" in given) || typeof given.value !== "string") return given;
  return { ...given, value: fill(given.value, number) };
}
