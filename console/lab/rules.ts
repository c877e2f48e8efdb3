// Whether a value keeps to its object's definition. A device may serve one that does not.
import type { Oid } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import type { Value } from "../../agent/ber/value.js";
import { TAG_OF_TYPE } from "../../agent/handlers/values/base-values.js";
import { dateFromOctets } from "../../agent/handlers/values/date-and-time.js";
import {
  bitsOf,
  derivesFrom,
  effectiveRanges,
  isSigned64,
  within,
} from "../../codegen/model/base-types.js";
import type { MibType } from "../../codegen/model/model.js";
import { TYPE_NAMES } from "../../codegen/render/type-names.js";
import { messageOf } from "../../support/errors.js";
import { shortList } from "../../support/short-list.js";
import type { Naming } from "./naming.js";

const MAX_LISTED = 8;

/** A sentence about the rule that the value breaks, if there is one. */
export function brokenRule(naming: Naming, oid: Oid, value: Value): string | undefined {
  const { name, type } = naming.translator.definitionAt(oid) ?? {};
  const rule = type?.base && ruleOf(type, value);
  return rule && `By its MIB, ${name!} ${rule}.`;
}

function ruleOf(type: MibType, { tag, data }: Value): string | undefined {
  const wanted = TAG_OF_TYPE[type.base!];
  if (isSigned64(type)) return undefined;
  if (tag !== wanted) return `has the type ${type.base!}, and not ${TYPE_NAMES[tag]}`;
  const { labels } = type;
  const listed = (): string =>
    shortList(
      labels!.map(({ name, value }) => `${name}(${value})`),
      MAX_LISTED,
    );
  const outside = (key: "ranges" | "sizes", number: number | bigint): string | undefined => {
    const ranges = effectiveRanges(type, key);
    if (!ranges || within(number, ranges)) return undefined;
    return ranges.map(([min, max]) => (min === max ? min : `${min} to ${max}`)).join(" or ");
  };

  if (typeof data === "number" || typeof data === "bigint") {
    if (labels)
      return labels.some(({ value }) => value === data) ? undefined : `is one of ${listed()}`;
    const allowed = outside("ranges", data);
    return allowed && `is ${allowed} on the wire, and this is ${data}`;
  }
  if (tag !== Tag.OctetString) return undefined;
  if (type.base === "Bits") {
    const isNamed = (bit: number): boolean => labels?.some(({ value }) => value === bit) ?? true;
    return bitsOf(data).every(isNamed) ? undefined : `has only the bits ${listed()}`;
  }
  const allowed = outside("sizes", data.length);
  if (allowed) return `has ${allowed} octets, and this has ${data.length}`;
  if (derivesFrom(type, "DisplayString") && data.some((octet) => octet > 127))
    return "is ASCII text";
  try {
    if (derivesFrom(type, "DateAndTime")) dateFromOctets(data);
    return undefined;
  } catch (error) {
    return `is a date and time: ${messageOf(error)}`;
  }
}
