import { excerpt } from "../../agent/handlers/values/base-values.js";

/** If the text has a doubled or tripled separator, only that separates, so a value can hold a single one. */
export function splitList(text: string, separator: string): string[] {
  const longest = [3, 2].map((count) => separator.repeat(count)).find((run) => text.includes(run));
  return text.split(longest ?? separator);
}

const ORDERS = new Map([
  ["eq", 0],
  ["lt", -1],
  ["gt", 1],
]);

/** The `key=value,key=value` of a variation's line. */
export class VariationSettings {
  readonly #values = new Map<string, string>();

  static toNumber(what: string, text: string): number {
    if (text.trim() !== "" && Number.isFinite(Number(text))) return Number(text);
    throw new RangeError(`${what} needs a number in place of ${excerpt(text)}`);
  }

  constructor(text: string, holdsSecrets = false) {
    for (const [at, setting] of splitList(text, ",").filter(Boolean).entries()) {
      const [key = "", ...rest] = splitList(setting, "=");
      if (rest.length === 0) {
        const place = holdsSecrets ? `setting ${at + 1}` : excerpt(setting);
        throw new RangeError(`expected key=value in ${place}`);
      }
      this.#values.set(key.trim().toLowerCase(), rest.join("="));
    }
  }

  has(key: string): boolean {
    return this.#values.has(key);
  }

  text(key: string): string | undefined {
    return this.#values.get(key);
  }

  number(key: string, fallback: number): number {
    const text = this.text(key);
    return text === undefined ? fallback : VariationSettings.toNumber(key, text);
  }

  /**
   * A list such as `eq:0:A:gt:9:B`, as a function from a subject to its result. Equality wins. With
   * a `width` of 2 it has no results, as in `eq:0:gt:9`.
   */
  cases<Subject, Result>(
    key: string,
    toSubject: (text: string) => Subject,
    compare: (a: Subject, b: Subject) => number,
    toResult: (text: string) => Result,
    width: 2 | 3 = 3,
  ): ((subject: Subject) => Result | undefined) | undefined {
    const text = this.text(key);
    if (text === undefined) return undefined;
    const cases: { order: number; bound: Subject; result: Result }[] = [];
    const words = splitList(text, ":");
    for (let at = 0; at < words.length; at += width) {
      const [operator = "", bound = "", result = ""] = words.slice(at, at + width);
      const order = ORDERS.get(operator);
      if (order === undefined || at + width > words.length) {
        const [kind, rest] = width === 3 ? ["threes", ":…"] : ["pairs", ""];
        throw new RangeError(
          `${key} takes ${kind} such as eq:1${rest}, lt:1${rest} and gt:1${rest}`,
        );
      }
      cases.push({ order, bound: toSubject(bound), result: toResult(result) });
    }
    cases.sort((a, b) => Math.abs(a.order) - Math.abs(b.order));
    return (subject) =>
      cases.find(({ order, bound }) => Math.sign(compare(subject, bound)) === order)?.result;
  }
}
