import type { BaseType } from "../../agent/base/descriptor.js";
import { closest } from "../../support/suggest.js";
import {
  isCounter,
  isInteger,
  isSigned64,
  isString,
  lineage,
  SENT_AS_INTEGER,
  SIZE_LIMIT,
  VALUE_LIMITS,
} from "../model/base-types.js";
import { MAX_NESTING } from "../model/limits.js";
import type { Label, MibType, Range, ExactInteger } from "../model/model.js";
import type { Bound, Name, TypeSyntax } from "../syntax/ast.js";
import type { MibSymbol, Mutable, Scope } from "./scope.js";

const primitive = (name: string, base?: BaseType): [string, MibType] => [
  name,
  Object.freeze({ name, module: "", line: 0, column: 0, base }),
];

const PRIMITIVES: ReadonlyMap<string, MibType> = new Map([
  primitive("INTEGER", "Integer32"),
  primitive("OCTET STRING", "OctetString"),
  primitive("OBJECT IDENTIFIER", "ObjectIdentifier"),
  primitive("BITS", "Bits"),
  primitive("NULL"),
  primitive("SEQUENCE"),
  primitive("SEQUENCE OF"),
  primitive("CHOICE"),
]);

/** By the number in `[APPLICATION n]`. */
const TAGGED: readonly (BaseType | undefined)[] = [
  "IpAddress",
  "Counter32",
  "Gauge32",
  "TimeTicks",
  "Opaque",
  "OctetString",
  "Counter64",
  "Unsigned32",
  undefined,
  undefined,
  // RFC 3159's Integer64 and Unsigned64, which SNMP does not have.
  "Counter64",
  "Counter64",
];

const ALIASES: readonly [RegExp, string][] = [
  [/^(?:int(?:eger)?|enum(?:erated)?)$/i, "INTEGER"],
  [/^(?:octet_?)?string$/i, "OCTET STRING"],
  [/^object_?(?:identifier|id)$/i, "OBJECT IDENTIFIER"],
  [/^bits$/i, "BITS"],
  [/^boolean$/i, "TruthValue"],
  [/^(?:UInteger32|Unsigned)$/, "Unsigned32"],
  [/^(?:UInteger64|Unsigned64|Gauge64)$/, "Counter64"],
  [/DisplayString$/, "DisplayString"],
];

const INTEGER64: MibType = Object.freeze({
  ...primitive("Integer64", "Counter64")[1],
  ranges: [[-(2n ** 63n), 2n ** 63n - 1n] as const],
});

const COMMON_TYPES =
  "INTEGER Integer32 Unsigned32 Counter32 Counter64 Gauge32 TimeTicks DisplayString TruthValue RowStatus".split(
    " ",
  );

/** Marks a definition while its type is worked out, so that a cycle is seen. */
const IN_PROGRESS: MibType = { module: "", line: 0, column: 0 };

const TOO_DEEP = `types derive from each other more than ${MAX_NESTING} deep`;

const MAX_BIT = 65535 * 8 - 1;

export const isPrimitive = (name: string): boolean => PRIMITIVES.has(name);

/** The type that a type assignment or a TEXTUAL-CONVENTION defines. */
export function definedType(symbol: MibSymbol, depth = 0): MibType {
  if (symbol.type) return symbol.type;
  const { definition, scope } = symbol;
  const { name, at, syntax, status, description, reference } = definition;
  const unresolved = { name, module: scope.syntax.name, ...scope.syntax.source.locate(at) };
  if (!syntax) return (symbol.type = unresolved);
  symbol.type = IN_PROGRESS;
  const type = {
    ...derive(scope, syntax, depth + 1),
    ...unresolved,
    status,
    description,
    reference,
  };
  if (definition.macro === "TEXTUAL-CONVENTION") type.convention = true;
  if (definition.hint !== undefined) type.hint = definition.hint;
  if (name === "Unsigned32" && type.base === "Gauge32") type.base = "Unsigned32";
  if ([...lineage(type)].length <= MAX_NESTING) return (symbol.type = type);
  scope.syntax.report("nesting-too-deep", at, TOO_DEEP);
  return (symbol.type = unresolved);
}

/** The type that a SYNTAX clause gives. */
export function typeOf(scope: Scope, syntax: TypeSyntax, depth = 0): MibType {
  const isPlain = !syntax.ranges && !syntax.sizes && !syntax.labels && !syntax.members;
  return isPlain && syntax.tag === undefined
    ? typeNamed(scope, syntax, depth)
    : derive(scope, syntax, depth);
}

function typeNamed(scope: Scope, wanted: Name, depth: number): MibType {
  const { name, at } = wanted;
  const builtIn = PRIMITIVES.get(name);
  if (builtIn) return builtIn;
  const { report } = scope.syntax;
  const symbol = scope.find("types", wanted);
  if (!symbol) {
    const borrowed = intendedType(scope, wanted) ?? typeOfObject(scope, wanted, depth);
    if (borrowed) return borrowed;
    scope.reportUnknown("types", wanted);
  } else if (depth > MAX_NESTING) {
    report("nesting-too-deep", at, TOO_DEEP);
  } else if (symbol.type === IN_PROGRESS) {
    report("type-recursive", at, `${name} is defined in terms of itself`);
  } else {
    return definedType(symbol, depth);
  }
  return { name, module: scope.imports.get(name)?.from.name ?? "", line: 0, column: 0 };
}

/** Repairs a name that is defined nowhere, but can only mean one of the standard types. */
function intendedType(scope: Scope, { name, at }: Name): MibType | undefined {
  if (name === "Integer64") {
    const outcome = "it is served as a Counter64, or in an Opaque if it is negative";
    scope.reportOnce("type-unknown", { name, at }, `the SMI has no Integer64; ${outcome}`);
    return INTEGER64;
  }
  const meant =
    ALIASES.find(([pattern]) => pattern.test(name))?.[1] ??
    (scope.imports.has(name) ? undefined : misspeltType(name));
  if (meant === undefined) return undefined;
  scope.reportOnce("type-unknown", { name, at }, `unknown type ${name}; it is taken as ${meant}`);
  return PRIMITIVES.get(meant) ?? definedType(scope.repairs.inSmi("types", meant)!);
}

/** Accepts swapped letters, or one too many or too few. A larger difference may be another type. */
function misspeltType(name: string): string | undefined {
  const meant = closest(name, COMMON_TYPES);
  if (meant === undefined || meant.replace(/\D/g, "") !== name.replace(/\D/g, "")) return undefined;
  const spare = (from: string, of: string) =>
    of.split("").reduce((rest, letter) => rest.replace(letter, ""), from).length;
  const [a, b] = [name.toLowerCase(), meant.toLowerCase()];
  return spare(a, b) + spare(b, a) <= 1 ? meant : undefined;
}

/** Repairs `SYNTAX ifIndex`, which names an object in place of its type. */
function typeOfObject(scope: Scope, name: Name, depth: number): MibType | undefined {
  const object = depth === 0 && /^[a-z]/.test(name.name) ? scope.find("nodes", name) : undefined;
  if (!object?.definition.syntax || object.definition.syntax.name === name.name) return undefined;
  scope.reportOnce("type-unknown", name, `${name.name} is an object; its type is taken`);
  return typeOf(object.scope, object.definition.syntax, depth + 1);
}

function derive(scope: Scope, syntax: TypeSyntax, depth: number): Mutable<MibType> {
  const parent = typeNamed(scope, syntax, depth);
  const { line, column } = scope.syntax.source.locate(syntax.at);
  const { hint, ranges, sizes, labels } = parent;
  const base = TAGGED[syntax.tag ?? -1] ?? parent.base;
  const type: Mutable<MibType> = {
    module: scope.syntax.name,
    line,
    column,
    base,
    parent,
    hint,
    ranges,
    sizes,
    labels,
  };
  if (syntax.tag !== undefined) type.tag = syntax.tag;
  if (syntax.name === "CHOICE") {
    type.choices = (syntax.members ?? []).map((member) => ({
      name: member.name,
      ...scope.syntax.source.locate(member.at),
      type: typeOf(scope, member.syntax, depth + 1),
    }));
    if (type.choices.length === 1) type.base = type.choices[0]!.type!.base;
  }
  if (syntax.labels) applyLabels(scope, syntax, type);
  if (syntax.ranges || syntax.sizes) applyBounds(scope, syntax, type);
  return type;
}

function applyBounds(scope: Scope, syntax: TypeSyntax, type: Mutable<MibType>): void {
  const { report } = scope.syntax;
  const { name, at } = syntax;
  const { base } = type;
  const written = syntax.sizes ?? syntax.ranges!;
  const isSize = base ? isString(base) || base === "IpAddress" : syntax.sizes !== undefined;
  if (base && !isSize && (syntax.sizes || !isInteger(base))) {
    const what = syntax.sizes ? "size" : "range";
    report(`${what}-illegal`, at, `${name} cannot have a ${what}; it is ignored`);
    return;
  }
  if (isCounter(base) && syntax.tag === undefined) {
    const subject = isSigned64(type) ? `${name} is sent as a counter, which` : "a counter";
    report("counter-range-illegal", at, `${subject} cannot have a range; it is ignored`);
    return;
  }
  if (isSize && !syntax.sizes)
    report("range-illegal", at, `${name} cannot have a range; it is taken as SIZE`);
  const key = isSize ? "sizes" : "ranges";
  const limits = type[key] ?? [isSize ? SIZE_LIMIT : VALUE_LIMITS[base ?? "Integer32"]!];
  const valueOf = (bound: Bound): ExactInteger => {
    if (typeof bound !== "string") return bound;
    const value = bound === "MIN" ? limits[0]![0] : limits.at(-1)![1];
    report("range-min-max", at, `the SMI has no ${bound}; it is taken as ${value}`);
    return value;
  };
  type[key] = written.map(([from, to]): Range => {
    const min = valueOf(from);
    const max = to === from ? min : valueOf(to);
    if (min <= max) return [min, max];
    report("range-exchanged", at, `${min}..${max} is taken as ${max}..${min}`);
    return [max, min];
  });
}

function applyLabels(scope: Scope, syntax: TypeSyntax, type: Mutable<MibType>): void {
  const { report } = scope.syntax;
  const isBits = type.base === "Bits";
  if (type.base && !isBits && (!isInteger(type.base) || type.base === "Counter64")) {
    report("enum-illegal", syntax.at, `${syntax.name} cannot have labels; they are ignored`);
    return;
  }
  const base = type.base ?? "Integer32";
  const [least, most] = isBits
    ? [0, MAX_BIT]
    : base === "Integer32"
      ? SENT_AS_INTEGER
      : VALUE_LIMITS[base]!;
  const kind = isBits ? "bits" : "enum";
  const names = new Set<string>();
  const values = new Set<number>();
  const labels: Label[] = [];
  for (const { name, at, value } of syntax.labels!) {
    if (value < least || value > most) {
      const code = !isBits
        ? "number-range"
        : value < 0
          ? "bits-number-negative"
          : "bits-number-too-large";
      report(
        code,
        at,
        `the number of ${name} must be from ${least} to ${most}; the label is ignored`,
      );
      continue;
    }
    if (base === "Integer32" && value > VALUE_LIMITS[base]![1])
      report(
        "number-range",
        at,
        `the number of ${name} is too large for an INTEGER; it is still sent`,
      );
    if (values.has(value))
      report(`${kind}-number-redefinition`, at, `${value} already has a label`);
    if (names.has(name)) report(`${kind}-name-redefinition`, at, `the label ${name} is used twice`);
    names.add(name);
    values.add(value);
    labels.push({ name, value });
  }
  if (labels.length > 0) type.labels = labels;
  else report("enum-illegal", syntax.at, "this list has no labels");
}
