// snmpsim's variations, as in `1.3.6.1.2.1.1.3.0|67:numeric|rate=100`.
import { Tag } from "../../agent/ber/tag.js";
import { NO_SUCH_INSTANCE, NO_SUCH_OBJECT, type Value } from "../../agent/ber/value.js";
import {
  excerpt,
  hexOctets,
  isNumeric,
  valueFromOctets,
} from "../../agent/handlers/values/base-values.js";
import { type ErrorStatus, STATUSES } from "../../agent/message/status.js";
import { deviate } from "../base/random.js";
import { toBerHex } from "../base/values.js";
import type { VariationFailure, Variation } from "../base/variation.js";
import { parseNotification } from "./notification.js";
import { numberAs, numericVariation } from "./numeric.js";
import { VariationSettings } from "./variation-settings.js";

type Reader = (text: string) => Value;

const NEVER_RUN = new Map([
  ["subprocess", "would run a program"],
  ["sql", "would reach a database"],
  ["redis", "would reach a database"],
]);
const MAX_DELAY = 99_999;

/** The variations that have a writable value. */
const RULES = new Map<
  string,
  (settings: VariationSettings, read: Reader, name: string) => Variation
>([
  ["writecache", errorRules],
  ["error", errorRules],
  ["delay", delayRules],
  ["notification", notificationRules],
]);

/** `read` gives a value of the line's type. */
export function parseVariation(
  name: string,
  tag: number,
  text: string,
  read: Reader,
): { value: Value; variation: Variation } {
  const reason = NEVER_RUN.get(name);
  if (reason) throw new RangeError(`the variation ${name} ${reason}, and is never run`);
  const rulesOf = RULES.get(name);
  if (!rulesOf && name !== "numeric") {
    throw new RangeError(`the variation ${excerpt(name)} is not supported`);
  }
  if (tag === 0) throw new RangeError(`the variation ${name} needs a tag before it`);
  const settings = new VariationSettings(text, name === "notification");
  if (rulesOf) {
    const variation = { writableTag: tag, ...rulesOf(settings, read, name) };
    return { value: firstValue(tag, settings, read), variation };
  }
  if (!isNumeric(tag) && tag !== Tag.OctetString) {
    throw new RangeError("the variation numeric needs a numeric type or a string");
  }
  return { value: numberAs(tag, 0), variation: numericVariation(tag, settings) };
}

function firstValue(tag: number, settings: VariationSettings, read: Reader): Value {
  const [hex, text] = [settings.text("hexvalue"), settings.text("value")];
  if (hex !== undefined) return valueFromOctets(tag, hexOctets(hex));
  return text === undefined ? NO_SUCH_INSTANCE : read(text);
}

function compareValues(a: Value, b: Value): number {
  const keyOf = (value: Value): number | bigint | string => {
    if (value.data instanceof Uint8Array) return Buffer.from(value.data).toString("hex");
    return isNumeric(value.tag) ? (value.data as number | bigint) : toBerHex(value);
  };
  const [left, right] = [keyOf(a), keyOf(b)];
  return left < right ? -1 : left > right ? 1 : 0;
}

function delayRules(settings: VariationSettings, read: Reader): Variation {
  const [wait, deviation] = [settings.number("wait", 500), settings.number("deviation", 0)];
  const toNumber = (text: string): number => VariationSettings.toNumber("a list", text);
  const byValue = settings.cases("vlist", read, compareValues, toNumber);
  const byTime = settings.cases("tlist", toNumber, (a, b) => a - b, toNumber);
  return {
    delay({ random }, written) {
      const chosen =
        written && byValue ? byValue(written) : byTime?.(Math.floor(Date.now() / 1000));
      const delay = Math.max((chosen ?? wait) + deviate(random, deviation), 0);
      return delay > MAX_DELAY ? Infinity : delay;
    },
  };
}

const FAILURES = new Map<string, VariationFailure>([
  ...STATUSES.slice(1).map((status) => [status.toLowerCase(), status as ErrorStatus] as const),
  ["generror", "genErr"],
  ["nosuchobject", NO_SUCH_OBJECT],
  ["nosuchinstance", NO_SUCH_INSTANCE],
  ["endofmib", NO_SUCH_OBJECT],
]);

function failureNamed(name: string): VariationFailure | undefined {
  const failure = FAILURES.get(name.toLowerCase());
  if (failure ?? /^noerror$/i.test(name)) return failure;
  throw new RangeError(`${excerpt(name)} is not an error status`);
}

/** Whether `op` covers a request: a write if it has a value, and otherwise a read. */
function operationTest(
  settings: VariationSettings,
  defaultOp: string,
): (written?: Value) => boolean {
  const operation = settings.text("op")?.toLowerCase() ?? defaultOp;
  if (!["get", "set", "any", "*"].includes(operation))
    throw new RangeError("op is get, set or any");
  return (written) => operation !== (written ? "get" : "set");
}

function errorRules(settings: VariationSettings, read: Reader, name: string): Variation {
  const status = settings.text("status");
  const always = status === undefined ? undefined : failureNamed(status);
  const appliesTo = operationTest(settings, "any");
  const byValue = settings.cases("vlist", read, compareValues, failureNamed);
  return {
    failure(written) {
      const listed = written && byValue?.(written);
      // With `error`, `vlist` alone decides a write. With `writecache`, `status` applies after it.
      if (listed ?? (written && byValue && name === "error")) return listed;
      return appliesTo(written) ? always : undefined;
    },
  };
}

function notificationRules(settings: VariationSettings, read: Reader): Variation {
  const notification = parseNotification(settings);
  const appliesTo = operationTest(settings, "set");
  const isListed = settings.cases("vlist", read, compareValues, () => true, 2) ?? (() => true);
  return {
    discardsWrites: true,
    notification: (written) =>
      appliesTo(written) && (!written || isListed(written)) ? notification : undefined,
  };
}
