// The first pass: collects what must not remain, so that it is recognised wherever else it occurs.
import { parseOid, startsWith } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import { derivesFrom } from "../../codegen/model/base-types.js";
import type { Definition } from "../../codegen/render/definitions.js";
import { addressesIn, type WrittenAddress } from "../replacement/address-text.js";
import type { Span } from "../replacement/edits.js";
import { isFactoryName, labelledSerials, serialIn } from "../replacement/known-objects.js";
import { fromArcs, type Octets, octetsOf, unpadded } from "../replacement/octets.js";
import { Originals } from "../replacement/originals.js";
import { addressInBinary, isText } from "./binary-values.js";
import { isHarmless } from "./harmless-text.js";
import type { KnownAddresses } from "./index-evidence.js";
import type { Indexed } from "./index-inference.js";
import { type IpMap, isWellKnownIp, maskLengthOf } from "./ip-map.js";
import { isKept, isPersonal, type ObjectClass } from "./object-classes.js";

export interface Surveyed extends Indexed {
  /** Present if a loaded MIB defines it. */
  readonly object: Definition | undefined;
  readonly objectClass: ObjectClass | undefined;
}

/** Parts of kept text that belong to the owner. The first group of each is replaced. */
const PRIVATE_PARTS = [
  /\b(?:Linux|Darwin|FreeBSD|NetBSD|OpenBSD|SunOS|AIX|HP-UX|VMkernel|pfSense) ([a-z][\w.-]{0,254}) [A-Z]?\.?\d/gi,
  /(?<![\w.+-])([\w.+-]{1,64}@[a-z][\w.-]{1,254})/gi,
  /\b(?:host ?name|sysname|user|contact|location) ?[:=] ?([\w.-]{1,254})/gi,
  /, "([^"]{1,254})"$/g, // Nokia's ifDescr ends with the port's description.
];
const VERSION_LABEL =
  /(?:\bv|\b(?:version|ver|release|rev|revision|firmware|software|sw|fw|os))[ .:=,]{0,3}$/i;
const MODEL_WORD = /\b[A-Z][A-Za-z-]{0,20}\d[\w-]{1,40}/g;
const MIN_WORD_LENGTH = 3;
/** OSPFV3-MIB holds router IDs, which are IPv4 addresses, as numbers. */
const OSPFV3 = parseOid("1.3.6.1.2.1.191");
/** 10.0.0.0. A smaller number is far more likely to be a plain one. */
const MIN_NUMERIC_ADDRESS = 0x0a000000;

/** The IPv4 address that a number may stand for. */
export const numericAddress = (number: number): Octets | undefined =>
  number < MIN_NUMERIC_ADDRESS
    ? undefined
    : fromArcs([24, 16, 8, 0].map((bits) => (number >>> bits) & 0xff));

export class Survey implements KnownAddresses {
  readonly originals = new Originals<"address" | "word">();
  readonly ips = new Set<Octets>();
  /** Whole values, without padding. A copy in another object is treated as the original is. */
  readonly secrets = new Set<Octets>();
  readonly personal = new Set<Octets>();
  readonly kept = new Map<Octets, ObjectClass>();
  readonly #likelyAddresses = new Set<Octets>();
  readonly #networks = new Set<Octets>();

  constructor(private readonly ipMap: IpMap) {}

  has(address: Octets): boolean {
    return this.originals.binary.get(address) !== undefined;
  }

  hasNeighbour(address: Octets): boolean {
    return this.#networks.has(networkOf(address));
  }

  readValues(variables: readonly Surveyed[]): void {
    // Kept text comes first, as it shows which of the other values are versions.
    const kept = variables.filter(({ objectClass }) => isKept(objectClass));
    for (const variable of [
      ...kept,
      ...variables.filter(({ objectClass }) => !isKept(objectClass)),
    ]) {
      if (startsWith(variable.oid, OSPFV3)) this.#readRouterIds(variable);
      const octets = octetsOf(variable.value);
      if (!octets || variable.objectClass === "bits") continue;
      const span = addressInValue(octets, variable);
      if (isTypedAddress(octets, variable)) this.#addAddress(octets);
      else if (span) this.#likelyAddresses.add(octets.slice(span.start, span.end));
      else this.#readText(unpadded(octets), variable.objectClass);
    }
    for (const text of this.personal) this.#addName(text);
  }

  readIndexes(variables: readonly Surveyed[]): void {
    for (const { oid, value, fields = [] } of variables) {
      for (const [place, { kind, start, end }] of fields.entries()) {
        if (kind !== "address" || end - start === 6) continue;
        const address = fromArcs(oid.slice(start, end));
        // A mask or a prefix length follows the address, or else the first address has it as a value.
        const mask = place === 0 && value.tag === Tag.IpAddress ? octetsOf(value)! : "";
        const length = maskLengthOf(fromArcs(oid.slice(end, end + 4))) ?? maskLengthOf(mask);
        if (length) this.#addSubnet(address, length);
        else if (isNetwork(address, oid[end])) this.#addSubnet(address, oid[end]!);
      }
      for (const { kind, start, end } of fields)
        if (kind === "address") this.#addAddress(fromArcs(oid.slice(start, end)));
    }
  }

  /** Call it once the certain addresses are known: six octets may be one of those, and a port. */
  acceptLikelyAddresses(): void {
    for (const address of this.#likelyAddresses)
      if (address.length !== 6 || !this.has(address.slice(0, 4))) this.#addAddress(address);
  }

  #readRouterIds({ oid, value }: Surveyed): void {
    for (const number of value.tag === Tag.Gauge32 ? [...oid, value.data] : oid) {
      const address = numericAddress(number);
      if (address) this.#addAddress(address);
    }
  }

  #readText(text: Octets, objectClass: ObjectClass | undefined): void {
    if (text === "") return;
    if (isKept(objectClass) && this.kept.get(text) !== "model") this.kept.set(text, objectClass!);
    // A vendor's own objects often repeat the model that a description names.
    for (const word of objectClass === "description" ? (text.match(MODEL_WORD) ?? []) : [])
      if (!this.kept.has(word)) this.kept.set(word, "description");
    // A location of "unknown" must not replace every state of that name, but "Core Switch 1" is a name.
    if (isPersonal(objectClass) && (!isHarmless(text) || /^[a-z].{4,}\d/i.test(text)))
      (objectClass === "secret" ? this.secrets : this.personal).add(text);
    const serial = objectClass === "serial" ? serialIn(text) : undefined;
    for (const each of [serial ?? [], labelledSerials(text)].flat()) this.personal.add(each);
    if (objectClass === "secret") this.#addName(text);
    for (const pattern of isKept(objectClass) ? PRIVATE_PARTS : []) {
      for (const [, part] of text.matchAll(pattern)) this.personal.add(part!);
    }
    for (const written of addressesIn(text)) {
      const { start, end } = written;
      if (isVersion(text, written, objectClass)) this.kept.set(text.slice(start, end), "model");
      if (written.isAmbiguous || this.kept.get(text.slice(start, end)) === "model") continue;
      this.#addAddress(written.address);
      const length = Number(/^\/(\d+)/.exec(text.slice(end, end + 4))?.[1]);
      if (written.address.length !== 6 && length <= 8 * written.address.length)
        this.#addSubnet(written.address, length);
    }
  }

  /** A name that is also the model's, or a port's, must not take that out of the kept text. */
  #addName(text: Octets): void {
    const isHostName = /^[a-z][\w-]*(?:\.[\w-]+)+$/i.test(text);
    const dot = text.indexOf(".");
    for (const name of isHostName ? [text, text.slice(0, dot), text.slice(dot + 1)] : [text]) {
      const keptAs = this.kept.get(name);
      if (name.length < MIN_WORD_LENGTH || isHarmless(name) || isFactoryName(name)) continue;
      if (keptAs !== "model" && keptAs !== "interface") this.originals.addWord(name, "word");
    }
  }

  #addAddress(address: Octets): void {
    if (
      this.has(address) ||
      (address.length === 6 ? !/[^\0\xff]/.test(address) : isWellKnownIp(address))
    )
      return;
    this.originals.binary.add(address, "address");
    this.#networks.add(networkOf(address));
    if (address.length === 6) return;
    this.ips.add(address);
    // Even without a mask, such an address is likely that of a subnet or its broadcast.
    const host = /(?:\0+|\xff+)$/.exec(address)?.[0];
    if (host) this.#addSubnet(address, 8 * (address.length - host.length));
  }

  #addSubnet(address: Octets, prefixLength: number): void {
    if (prefixLength >= 8) this.ipMap.keepSubnet(address, prefixLength);
  }
}

const networkOf = (address: Octets): Octets =>
  `${address.length}${address.slice(0, address.length === 6 ? 3 : 2)}`;

function isNetwork(address: Octets, prefixLength = Infinity): boolean {
  const hostBitsOf = (octet: string, at: number): number =>
    octet.charCodeAt(0) & (0xff >> Math.min(Math.max(prefixLength - 8 * at, 0), 8));
  return (
    prefixLength < 8 * address.length &&
    Array.from(address).every((octet, at) => !hostBitsOf(octet, at))
  );
}

const isTypedAddress = ({ length }: Octets, { value, object }: Surveyed): boolean =>
  (length === 4 && value.tag === Tag.IpAddress) ||
  (length === 6 && derivesFrom(object?.type, "MacAddress", "PhysAddress"));

/** Where a value is an address in binary form, by its type or else by its content. */
export function addressInValue(octets: Octets, variable: Surveyed): Span | undefined {
  const { value, objectClass } = variable;
  if (isTypedAddress(octets, variable)) return { start: 0, end: octets.length };
  const isOther = isKept(objectClass) || isPersonal(objectClass) || value.tag === Tag.Opaque;
  return isOther || isText(octets) ? undefined : addressInBinary(octets);
}

/** `Version 8.3.0.0` holds no address. */
export function isVersion(
  text: Octets,
  { start, end, address }: WrittenAddress,
  objectClass: ObjectClass | undefined,
): boolean {
  if (
    address.length !== 4 ||
    !text.slice(start, end).includes(".") ||
    !isKept(objectClass) ||
    objectClass === "interface"
  )
    return false;
  const before = text.slice(Math.max(start - 12, 0), start);
  const isInLongerName = /[a-z]$/i.test(before) || /^[.-]?[\da-z]/i.test(text.slice(end, end + 2));
  return (
    objectClass === "model" || VERSION_LABEL.test(before) || (isInLongerName && address < "\x0a")
  );
}
