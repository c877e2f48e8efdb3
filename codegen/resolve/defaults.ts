// Reads a DEFVAL as a value of its object's type.
import {
  bitsOf,
  effectiveRanges,
  isCounter,
  isSigned64,
  isString,
  servedRanges,
  within,
} from "../model/base-types.js";
import type { Code } from "../model/codes.js";
import type { DefaultValue, Label, MibType, NodeName, ExactInteger } from "../model/model.js";
import { isEncodable, ROOTS } from "../model/oid.js";
import type { Literal } from "../syntax/ast.js";

export interface InvalidDefault {
  readonly code: Code;
  readonly reason: string;
}

type DefaultResult = DefaultValue | InvalidDefault;
type NodeNamed = (name: string) => NodeName | undefined;

const WRONG_KIND: InvalidDefault = {
  code: "defval-basetype",
  reason: "is not a value of its type",
};

export function readDefault(literal: Literal, type: MibType, nodeNamed: NodeNamed): DefaultResult {
  if (isCounter(type.base) && !isSigned64(type))
    return { code: "defval-basetype", reason: "is not allowed for a counter" };
  if (type.base === "ObjectIdentifier") return oidDefault(literal, nodeNamed);
  if (type.base === "IpAddress") return addressDefault(literal);
  if (type.base === "Bits") return bitsDefault(literal, type);
  if (isString(type.base)) return stringDefault(literal, type);
  const number =
    literal.form === "number"
      ? literal.value
      : literal.form === "octets"
        ? literal.number
        : undefined;
  if (type.labels) return labelDefault(literal, number, type);
  if (number === undefined) return WRONG_KIND;
  if (within(number, servedRanges(type) ?? [])) return { value: number };
  return { code: "defval-range", reason: "is outside its range" };
}

/** Cached, because many objects may share one long enumeration. */
const lookups = new WeakMap<readonly Label[], Map<unknown, Label>>();

/** Labels by name and by number. */
function lookupOf(labels: readonly Label[]): Map<unknown, Label> {
  if (!lookups.has(labels)) {
    const keyed = labels
      .toReversed()
      .flatMap((label) => [label.name, label.value].map((key) => [key, label] as const));
    lookups.set(labels, new Map(keyed));
  }
  return lookups.get(labels)!;
}

function labelDefault(
  literal: Literal,
  number: ExactInteger | undefined,
  type: MibType,
): DefaultResult {
  const label = lookupOf(type.labels!).get(number ?? literal.value);
  return label
    ? { value: label.name }
    : { code: "defval-enum", reason: "is not one of its labels" };
}

function stringDefault(literal: Literal, type: MibType): DefaultResult {
  if (literal.form !== "text" && literal.form !== "octets") return WRONG_KIND;
  const length = literal.form === "text" ? Buffer.byteLength(literal.value) : literal.value.length;
  if (within(length, effectiveRanges(type, "sizes")!))
    return { value: length === 0 ? "" : literal.value };
  return { code: "defval-range", reason: `has ${length} octets, which its SIZE does not allow` };
}

function bitsDefault(literal: Literal, { labels = [] }: MibType): DefaultResult {
  if (literal.form === "octets") {
    return { value: bitsOf(literal.value).flatMap((bit) => lookupOf(labels).get(bit)?.name ?? []) };
  }
  if (literal.form !== "list" && literal.form !== "name") return WRONG_KIND;
  const names = [...new Set([literal.value].flat().map(String))];
  const known = lookupOf(labels);
  const unknown = names.find((name) => !known.has(name));
  if (unknown === undefined) return { value: names };
  return { code: "defval-enum", reason: `has ${unknown}, which is not one of its bits` };
}

function addressDefault({ form, value }: Literal): DefaultResult {
  const parts = form === "text" ? value.split(".") : Array.isArray(value) ? value : [];
  const isOctet = (part: string | number) => /^\d{1,3}$/.test(String(part)) && Number(part) < 256;
  return parts.length === 4 && parts.every(isOctet)
    ? { value: parts.map(Number).join(".") }
    : WRONG_KIND;
}

function oidDefault(literal: Literal, nodeNamed: NodeNamed): DefaultResult {
  if (literal.form !== "name" && literal.form !== "list") return WRONG_KIND;
  const [first = "", ...rest] = [literal.value].flat();
  const node = typeof first === "string" && !ROOTS.has(first) ? nodeNamed(first) : undefined;
  const start = typeof first === "number" ? String(first) : (node?.oid ?? ROOTS.get(first));
  if (start === undefined) return { code: "defval-basetype", reason: "names no known OID" };
  const value = [start, ...rest].join(".");
  if (!isEncodable(value)) return WRONG_KIND;
  return node && rest.length === 0 ? { value, node } : { value };
}
