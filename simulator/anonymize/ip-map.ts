// Substitutes for IP addresses. Two addresses that share a prefix get substitutes that share one of the
// same length. The method is Crypto-PAn's: a keyed hash of the bits so far flips the next bit.
import { hash, randomBytes } from "node:crypto";
import { prefixLengthOf } from "../../support/ip.js";
import { type Octets, toBytes } from "../replacement/octets.js";

/** How many keys are tried for the one with which the fewest substitutes are among the originals. */
const MAX_KEYS = 16;
const ZEROS = "\0".repeat(16);
const MAPPED_PREFIX = `${ZEROS.slice(0, 10)}\xff\xff`;

/** Ranges with a meaning of their own, which no address may enter or leave: a start, and its bits. */
const RANGES: readonly (readonly [start: Octets, bits: number])[] = [
  ...(
    [
      ["\0", 8],
      ["\x7f", 8],
      ["\xa9\xfe", 16],
      ["\xe0", 4],
    ] as const
  ).map(([start, bits]) => [start.padEnd(4, "\0"), bits] as const),
  ...(
    [
      ["\0", 8],
      ["\x20", 4],
      ["\xfd", 8],
      ["\xfe\x80", 64],
      ["\xff\x02", 16],
    ] as const
  ).map(([start, bits]) => [start.padEnd(16, "\0"), bits] as const),
];

/** The length of an IPv4 subnet mask, or undefined for any other octets. */
export const maskLengthOf = (octets: Octets): number | undefined =>
  octets.length === 4 && octets >= "\x80" ? prefixLengthOf(toBytes(octets).join(".")) : undefined;

/** Masks, and addresses that are the same in every network, such as loopback and OSPF's groups. */
export function isWellKnownIp(address: Octets): boolean {
  if (address.length === 16) return /^(?:\0{15}|\xff[\0-\x0f]\0{12}|\xff\xff)/.test(address);
  return /^(?:[\0\x7f\xff]|\xe0\0[\0\x01])/.test(address) || maskLengthOf(address) !== undefined;
}

export class IpMap {
  #key: Buffer = randomBytes(32);
  /**
   * For the octet after each prefix, a binary tree of 255 nodes, one for each run of its first bits.
   * A pinned node flips nothing.
   */
  readonly #pinned = new Map<string, Set<number>>();
  readonly #substitutes = new Map<Octets, Octets>();

  constructor() {
    for (const [start, bits] of RANGES) this.#pin(start, 0, bits);
  }

  /** Keeps the host bits of the subnet's own address zero, and those of its broadcast address one. */
  keepSubnet(address: Octets, prefixLength: number): void {
    if (isWellKnownIp(address)) return;
    for (const fill of address.length === 4 ? [0, 0xff] : [0]) {
      const octets = toBytes(address).map((octet, at) => {
        const hostBits = 0xff >> Math.min(Math.max(prefixLength - 8 * at, 0), 8);
        return (octet & ~hostBits) | (fill & hostBits);
      });
      this.#pin(String.fromCharCode(...octets), prefixLength, 8 * address.length);
    }
  }

  /** Call it once, after `keepSubnet`. In a dense network, some substitute may have to be an original. */
  chooseKey(originals: ReadonlySet<Octets>): void {
    const replaced = [...originals].filter((address) => !isWellKnownIp(address));
    let best = { key: this.#key, reused: Infinity };
    for (let tries = 0; tries < MAX_KEYS && best.reused > 0; tries++) {
      this.#useKey(randomBytes(32));
      let reused = 0;
      for (const address of replaced)
        if (originals.has(this.substitute(address)) && ++reused >= best.reused) break;
      if (reused < best.reused) best = { key: this.#key, reused };
    }
    if (best.key !== this.#key) this.#useKey(best.key);
  }

  substitute(address: Octets): Octets {
    if (isWellKnownIp(address)) return address;
    const prefix = address.slice(0, 12);
    if (prefix === MAPPED_PREFIX || prefix === ZEROS.slice(0, 12))
      return prefix + this.substitute(address.slice(12));
    let substitute = this.#substitutes.get(address);
    if (substitute !== undefined) return substitute;
    substitute = Array.from(address, (_, at) => this.#octetAt(address, at)).join("");
    this.#substitutes.set(address, substitute);
    return substitute;
  }

  #useKey(key: Buffer): void {
    this.#key = key;
    this.#substitutes.clear();
  }

  #octetAt(address: Octets, at: number): Octets {
    const tree = treeOf(address, at);
    const flips = hash("sha256", Buffer.concat([this.#key, toBytes(tree)]), "buffer");
    const pinned = this.#pinned.get(tree);
    const octet = address.charCodeAt(at);
    let flipped = octet;
    for (let bit = 0; bit < 8; bit++) {
      const node = nodeOf(octet, bit);
      if (!pinned?.has(node) && (flips[node >> 3]! >> (node & 7)) & 1) flipped ^= 0x80 >> bit;
    }
    return String.fromCharCode(flipped);
  }

  #pin(address: Octets, fromBit: number, toBit: number): void {
    for (let bit = fromBit; bit < toBit; bit++) {
      const tree = treeOf(address, bit >> 3);
      if (!this.#pinned.has(tree)) this.#pinned.set(tree, new Set());
      this.#pinned.get(tree)!.add(nodeOf(address.charCodeAt(bit >> 3), bit & 7));
    }
  }
}

const treeOf = (address: Octets, at: number): string =>
  String.fromCharCode(address.length) + address.slice(0, at);

/** The node that decides a bit of an octet: a one, followed by the bits before it. */
const nodeOf = (octet: number, bit: number): number => (0x100 | octet) >> (8 - bit);
