// Values as net-snmp prints them.
import { Tag } from "../../agent/ber/tag.js";
import { NULL, type Value } from "../../agent/ber/value.js";
import { excerpt, TAG_OF_TYPE, valueFromOctets } from "../../agent/handlers/values/base-values.js";
import { opaqueFloat } from "../../agent/handlers/values/opaque.js";
import { parseOpaque } from "../../codegen/render/numbers.js";
import {
  integerValue,
  parseIpAddress,
  parseValue,
  type Syntax,
} from "../../codegen/render/parse-value.js";
import { typeNamed } from "../../codegen/render/type-names.js";
import { guessHex, guessTag } from "./walk-guess.js";
import { type Octets, readBits, readHex } from "./walk-hex.js";
import { isBlank, isComment } from "./walk-lines.js";
import type { WalkNames } from "./walk-names.js";
import { digitsOf } from "./walk-numbers.js";
import { readString } from "./walk-octets.js";

export interface WalkValue {
  readonly value: Value;
  /** How many of the lines belong to the value. */
  readonly lineCount: number;
  readonly isGuess?: boolean;
}

/** What is known about a value apart from its text. */
export interface WalkValueContext extends Syntax {
  readonly names: WalkNames;
  /** Whether the walk prints types, which with -Oq and -OQ it does not. */
  readonly isTyped: boolean;
  /** Whether the strings of this column are printed by a hint, and so without quotes. */
  readonly isHinted?: boolean;
  /** Whether the walk names the object, which shows that the tool knew its type. */
  readonly isNamed?: boolean;
  /** Whether the name has its module before it, as net-snmp and `mibwright walk` print it. */
  readonly isQualified?: boolean;
}

const TOOL_WARNING = /^(?:Wrong Type \([^)]*\):|\(Bad hint ignored: .{0,80}?\)) /;
const TYPE_WORD = /^[ \t]{0,40}([A-Za-z][\w -]{0,20})::?[ \t]?/;
/** Where no types are printed, `Counter: 5` is ordinary text. */
const EVERYDAY_WORD = /^(?:[Cc]ounter|[Gg]auge|[Ii]nt|[Hh]ex|[Bb]its|[Ss]tring|I[Pp] [Aa]ddress)$/;

export function readWalkValue(given: readonly string[], context: WalkValueContext): WalkValue {
  const [warning] = TOOL_WARNING.exec(given[0]!) ?? [];
  if (!warning) return readTyped(given, context);
  const { names, isTyped } = context;
  return readTyped(given.with(0, given[0]!.slice(warning.length)), { names, isTyped });
}

function readTyped(given: readonly string[], context: WalkValueContext): WalkValue {
  const [prefix = "", word = ""] = TYPE_WORD.exec(given[0]!) ?? [];
  const named = context.isTyped || !EVERYDAY_WORD.test(word) ? typeNamed(word) : undefined;
  if (!named) return readUntyped(given, context);
  const lines = given.with(0, given[0]!.slice(prefix.length));
  if (named.form) return octetsAs(named.tag, (named.form === "hex" ? readHex : readBits)(lines));
  return readAs(named.tag, lines, context);
}

function octetsAs(tag: number, { octets, lineCount }: Octets): WalkValue {
  return { value: valueFromOctets(tag, octets), lineCount };
}

function readAs(tag: number, lines: readonly string[], context: WalkValueContext): WalkValue {
  if (tag === Tag.OctetString) return octetsAs(tag, readString(lines, context, context.isHinted));
  if (tag === Tag.Opaque && !lines[0]!.includes(": ")) return octetsAs(tag, readHex(lines));
  const text = lines[0]!.trim();
  const mayGoOn = tag === Tag.Oid || /^-?[\d.]+$/.test(text);
  if (mayGoOn && /^\.?\d[\d.]*\s*$/.test(lines[1] ?? ""))
    throw new RangeError(`${excerpt(text)} seems to go on in the next line`);
  const bare = /["#]/.test(text)
    ? text
        .replace(/\s#(?: .*)?$/, "")
        .trimEnd()
        .replace(/^"(.*)"$/, "$1")
    : text;
  return { value: readLine(tag, bare, context), lineCount: 1 };
}

/** The types whose values take one line. */
function readLine(tag: number, text: string, context: WalkValueContext): Value {
  if (tag === Tag.Null) return NULL;
  if (text === "") throw new RangeError("it has no value");
  if (tag === Tag.Opaque) return parseOpaque(text);
  if (tag === Tag.Oid) return { tag, data: context.names.oidValue(text) };
  if (tag === Tag.IpAddress) return { tag, data: parseIpAddress(text, true) };
  return integerValue(tag, digitsOf(text, tag, context));
}

/** With -OQ and -Oq no type is printed, nor with -Ot for ticks, nor ever for an empty string. */
function readUntyped(lines: readonly string[], context: WalkValueContext): WalkValue {
  const { type, isTyped } = context;
  const text = lines[0]!.trim();
  if (text === "NULL") return { value: NULL, lineCount: 1 };
  const tag = type?.base && TAG_OF_TYPE[type.base];
  // UCD-SNMP printed no type for an INTEGER either.
  if (isTyped && /^\d+(?: |$)/.test(text) && !/^\w\w \w\w\b/.test(text))
    return readAs((context.isNamed ? tag : undefined) ?? Tag.TimeTicks, lines, context);
  const own = !isTyped && context.isQualified ? readOwnForm(text, context) : undefined;
  if (own) return { value: own, lineCount: 1 };
  const hex = guessHex(lines, type);
  if (hex) {
    const fits = tag === Tag.Opaque || (tag === Tag.IpAddress && hex.octets.length === 4);
    return { ...octetsAs(fits ? tag : Tag.OctetString, hex), isGuess: !tag && text[0] !== '"' };
  }
  if (text.startsWith('"')) return readAs(Tag.OctetString, lines, context);
  if (tag === Tag.Opaque && /^-?\d+\.\d+(?: |$)/.test(text)) {
    return { value: opaqueFloat(parseFloat(text)), lineCount: 1 };
  }
  const chosen = tag ?? guessTag(text);
  const isMisspelt =
    /^[\w -]{1,20}:(?: |$)/.test(text) ||
    (text === "" && !lines.every((line) => isBlank(line) || isComment(line)));
  if (isTyped && chosen === Tag.OctetString && (!tag || isMisspelt)) {
    throw new RangeError(
      text === "" ? "it has no value" : `${excerpt(text)} has no type that snmpwalk prints`,
    );
  }
  return { ...readAs(chosen, lines, context), isGuess: !tag };
}

/** Reads the forms that `mibwright walk` prints and net-snmp does not, as it quotes all unhinted strings. */
function readOwnForm(text: string, { type, units }: WalkValueContext): Value | undefined {
  const isTicks = /^\d+ \((?:\d+d )?\d\d:\d\d:\d\d\.\d\d\)$/.test(text);
  const isString = type?.base === "Bits" || (type?.base === "OctetString" && !type.hint);
  if (!isTicks && !(isString && /^[!#-~][ -~]*$/.test(text))) return undefined;
  const tag = isTicks ? Tag.TimeTicks : Tag.OctetString;
  return parseValue(text, { syntax: { type, units }, tag, parseOid: () => [] });
}
