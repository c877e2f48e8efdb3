// The instance part of an OID, spelt out and read back (RFC 2578 section 7.7).
import { isUtf8 } from "node:buffer";
import { ipToOctets, ipToText } from "../../support/ip.js";
import { InputError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import { derivesFrom, effective, isInteger } from "../model/base-types.js";
import type { MibNode, MibType } from "../model/model.js";

/** How one element of an index lies in an OID. */
interface Slot {
  readonly name: string;
  readonly type: MibType;
  /** A number of arcs; or its first arc tells; or it takes all that are left. */
  readonly length: number | "counted" | "implied";
}

/** The values of InetAddressType whose addresses have a text form here, by their length. */
const IP_TYPES = new Map([
  [4, 1],
  [16, 2],
]);

function slotsOf({ elements = [], implied }: MibNode): Slot[] {
  const slots: Slot[] = [];
  for (const { name, node, type = node?.type } of elements) {
    if (!type?.base) break;
    const isLast = slots.length === elements.length - 1;
    slots.push({
      name,
      type,
      length: fixedLength(type) ?? (implied && isLast ? "implied" : "counted"),
    });
  }
  return slots;
}

function fixedLength(type: MibType): number | undefined {
  if (isInteger(type.base)) return 1;
  if (type.base === "IpAddress") return derivesFrom(type, "NetworkAddress") ? 5 : 4;
  const [first, ...more] = effective(type, "sizes") ?? [];
  return first && more.length === 0 && first[0] === first[1] ? Number(first[0]) : undefined;
}

/** Labels and quoted strings where the arcs fit the row's index; numbers for the rest. */
export function spellIndex(row: MibNode, arcs: readonly number[]): string[] {
  const parts: string[] = [];
  let at = 0;
  let addressType: number | undefined;
  for (const { type, length } of slotsOf(row)) {
    const start = length === "counted" ? at + 1 : at;
    const end =
      length === "implied" ? arcs.length : start + (length === "counted" ? arcs[at]! : length);
    if (at >= arcs.length || end > arcs.length) break;
    const content = arcs.slice(start, end);
    if (derivesFrom(type, "InetAddressType")) addressType = content[0];
    const label =
      type.base === "Bits"
        ? undefined
        : type.labels?.find(({ value }) => value === content[0])?.name;
    const text = type.base === "OctetString" ? textOf(type, content, addressType) : undefined;
    const quote = length === "counted" ? '"' : "'";
    if (text !== undefined) parts.push(quote + text + quote);
    else
      parts.push(
        label !== undefined && /^[A-Za-z][\w-]*$/.test(label)
          ? label
          : arcs.slice(at, end).join("."),
      );
    at = end;
  }
  return [...parts, ...arcs.slice(at).map(String)].filter((part) => part !== "");
}

const isMac = (type: MibType) => derivesFrom(type, "MacAddress", "PhysAddress");

const isIp = (type: MibType, addressType: number | undefined) =>
  derivesFrom(type, "InetAddress") && (addressType === 1 || addressType === 2);

function textOf(
  type: MibType,
  arcs: readonly number[],
  addressType: number | undefined,
): string | undefined {
  if (arcs.some((arc) => arc > 0xff)) return undefined;
  const bytes = Buffer.from(arcs);
  if (isMac(type)) return bytes.toString("hex").replace(/..(?!$)/g, "$&:");
  if (isIp(type, addressType))
    return IP_TYPES.get(bytes.length) === addressType ? ipToText(bytes) : undefined;
  return printableText(bytes)?.replace(/["'\\]/g, "\\$&");
}

export function printableText(octets: Uint8Array): string | undefined {
  const text = isUtf8(octets) ? Buffer.from(octets).toString() : undefined;
  return text === undefined || /\p{C}/u.test(text) ? undefined : text;
}

const isNumber = (part: string) => /^\d+$/.test(part);

/** The arcs of an index that is written as `spellIndex` writes it. */
export function readIndex(row: MibNode | undefined, parts: readonly string[]): number[] {
  const rest = [...parts];
  const arcs: number[] = [];
  const takeNumbers = (count: number) => {
    for (let taken = 0; taken < count && isNumber(rest[0] ?? ""); taken++)
      arcs.push(Number(rest.shift()));
  };
  let addressType: number | undefined;
  for (const slot of row ? slotsOf(row) : []) {
    const [part] = rest;
    if (part === undefined) break;
    const { type, length } = slot;
    if (!isNumber(part)) arcs.push(...arcsOfPart(slot, rest.shift()!, addressType));
    else
      takeNumbers(
        length === "counted" ? Number(part) + 1 : length === "implied" ? Infinity : length,
      );
    if (derivesFrom(type, "InetAddressType")) addressType = arcs.at(-1);
  }
  takeNumbers(Infinity);
  if (rest[0] !== undefined) throw new InputError(`expected a number in place of ${rest[0]}`);
  return arcs;
}

function arcsOfPart(
  { name, type, length }: Slot,
  part: string,
  addressType: number | undefined,
): number[] {
  const text = /^["']/.test(part) ? part.slice(1, -1).replace(/\\(.)/gs, "$1") : part;
  if (isInteger(type.base)) {
    const labels = type.labels ?? [];
    const label = labels.find((each) => each.name === text);
    if (label) return [label.value];
    throw new InputError(
      `${part} is not a value of ${name}${didYouMean(
        text,
        labels.map((each) => each.name),
      )}`,
    );
  }
  const octets = octetsOfText(type, text, addressType);
  if (!octets || (typeof length === "number" && octets.length !== length))
    throw new InputError(`${part} is not a value of ${name}`);
  return length === "counted" ? [octets.length, ...octets] : octets;
}

function octetsOfText(
  type: MibType,
  text: string,
  addressType: number | undefined,
): number[] | undefined {
  if (type.base === "IpAddress") return ipToOctets(text);
  if (type.base !== "OctetString") return undefined;
  if (isIp(type, addressType)) {
    const octets = ipToOctets(text);
    return IP_TYPES.get(octets?.length ?? 0) === addressType ? octets : undefined;
  }
  if (!isMac(type)) return [...Buffer.from(text)];
  const pairs = text === "" ? [] : text.split(/[:-]/);
  return pairs.every((pair) => /^[\da-f]{1,2}$/i.test(pair))
    ? pairs.map((pair) => parseInt(pair, 16))
    : undefined;
}
