// How likely it is that an address or a string starts at one arc of an index without a MIB.
import { type IndexField, isDistinctive } from "../replacement/index-fields.js";
import { LARGE_ARC, type Octets } from "../replacement/octets.js";
import { IPV6_START, isText } from "./binary-values.js";
import { maskLengthOf } from "./ip-map.js";

export const Evidence = {
  /** The arcs could be such a field. */
  Possible: 0,
  /** They look like one. */
  Weak: 1,
  /** They look so much like one that other rows need not agree. */
  Fair: 2,
  /** The address or its network occurs elsewhere in the recording, or the string is plain text. */
  Strong: 3,
} as const;

export interface Reading {
  readonly field: IndexField;
  /** An `Evidence`, and a fraction that decides between readings of the same kind. */
  readonly evidence: number;
}

/** The addresses that the recording holds in places that leave no doubt. */
export interface KnownAddresses {
  has(address: Octets): boolean;
  /** Whether one has the same /16, or for a MAC address the same vendor. */
  hasNeighbour(address: Octets): boolean;
}

/** Returns undefined if the arcs cannot be such a field. */
export type FieldReader = (index: Octets, at: number, known: KnownAddresses) => Reading | undefined;

/** Text with its length in front wins over any address. */
const PLAIN_TEXT = Evidence.Strong + 1;
/** LLDP's tables have these after a number. */
const IEEE_OUI = /^[^]\0(?:\x80\xc2|\x12[\x0f\xbb])/;
const LARGE = String.fromCharCode(LARGE_ARC);
const count = (octets: Octets, pattern: RegExp): number => octets.match(pattern)?.length ?? 0;
const highOctets = (octets: Octets): number => count(octets, /[^\0-\x1f]/g);

const countedString: FieldReader = (index, at) => {
  const length = index.charCodeAt(at);
  const text = index.slice(at + 1, at + 1 + length);
  if (length >= LARGE_ARC || text.length < length) return undefined;
  if (length > 0 && (text.includes(LARGE) || /^.?\0|\0\0/.test(text) || !isText(text)))
    return undefined;
  const isPlain = length >= 3 && count(text, /[\da-z]|[\xc2-\xf4][\x80-\xbf]/gi) >= 2;
  const field = { kind: "octets", start: at + 1, end: at + 1 + length, lengthAt: at } as const;
  return { field, evidence: isPlain ? PLAIN_TEXT : Evidence.Possible };
};

/** IMPLIED, or of a fixed length. */
const bareString: FieldReader = (index, at) => {
  const text = /^[ -~]*/.exec(index.slice(at))![0];
  if (text === "") return undefined;
  const field = { kind: "octets", start: at, end: at + text.length } as const;
  if (text.length >= 7 && count(text, /[\da-z]/gi) >= 5)
    return { field, evidence: Evidence.Strong };
  // Letters are rare in an address, so they win over one that is not known.
  if (count(text, /[a-z]/gi) >= 4) return { field, evidence: Evidence.Fair + 7 / 8 };
  return { field, evidence: /[a-z]{3}/i.test(text) ? Evidence.Weak : Evidence.Possible };
};

type Judge = (
  address: Octets,
  known: KnownAddresses,
  isCounted: boolean,
  isLast: boolean,
) => number;

const addressReader =
  (length: number, judge: Judge): FieldReader =>
  (index, at, known) => {
    const address = index.slice(at, at + length);
    if (address.length < length || address.includes(LARGE)) return undefined;
    const isCounted = index.charCodeAt(at - 1) === length;
    const evidence = /[^\0]/.test(address.slice(0, 3))
      ? judge(address, known, isCounted, at + length === index.length)
      : Evidence.Possible;
    const fraction = evidence === Evidence.Possible ? 0 : Math.min(highOctets(address), 7) / 8;
    return {
      field: { kind: "address", start: at, end: at + length },
      evidence: evidence + fraction,
    };
  };

const ipv6 = addressReader(16, (address, known, isCounted) => {
  if (known.has(address) || (isCounted && IPV6_START.test(address))) return Evidence.Strong;
  return /^(?:\x20\x01|\xfe\x80\0\0)/.test(address) ? Evidence.Fair : Evidence.Possible;
});

const mac = addressReader(6, (address, known, isCounted) => {
  const high = highOctets(address);
  if (high >= 2 && (known.has(address) || (high >= 3 && known.hasNeighbour(address))))
    return Evidence.Strong;
  if (high >= 5 || (high === 4 && highOctets(address.slice(4)) > 0)) return Evidence.Fair;
  return high >= (isCounted ? 2 : 3) ? Evidence.Weak : Evidence.Possible;
});

const ipv4 = addressReader(4, (address, known, isCounted, isLast) => {
  const arcs = Array.from(address, (octet) => octet.charCodeAt(0));
  // 10.1.1.0 is also a usual place of a part in a chassis.
  const isClear = isDistinctive(arcs) || (arcs[0]! >= 10 && arcs[3] !== 0) || (isCounted && isLast);
  if (isClear && known.has(address)) return Evidence.Strong;
  const isPrivate = /^(?:\xc0\xa8|\xac[\x10-\x1f])/.test(address);
  if (isDistinctive(arcs) && (isPrivate || known.hasNeighbour(address))) return Evidence.Strong;
  if (address.startsWith("\xff") && maskLengthOf(address)) return Evidence.Strong;
  if (highOctets(address) >= 3 && !IEEE_OUI.test(address)) return Evidence.Fair;
  const isLikely = arcs[0] === 10 || (arcs[0]! > 10 && (isCounted || highOctets(address) >= 2));
  return isLikely ? Evidence.Weak : Evidence.Possible;
});

/** Of two readings with equal evidence, the earlier wins. */
export const FIELD_READERS: readonly FieldReader[] = [countedString, ipv6, mac, ipv4, bareString];
