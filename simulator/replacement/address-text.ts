// IP and MAC addresses inside text, in the notations that devices use.
import { ipToOctets, ipToText } from "../../support/ip.js";
import { fromBytes, type Octets, toBytes } from "./octets.js";

export interface WrittenAddress {
  readonly start: number;
  readonly end: number;
  /** 4, 6 or 16 octets. */
  readonly address: Octets;
  /** True for a notation that other things have too, such as plain hex digits. */
  readonly isAmbiguous: boolean;
  /** Writes another address in the same notation. */
  readonly format: (address: Octets) => string;
}

const IPV4 = String.raw`(?<!\d|\d\.)\d{1,3}(?:\.\d{1,3}){3}(?!\d)`;
const IPV6 = String.raw`(?<![\da-z])(?:[\da-f]{0,4}:){2,7}(?:${IPV4}|[\da-f]{0,4})(?![\da-z])`;
const MAC = [
  String.raw`(?<![\da-f]:)[\da-f]{1,2}(?::[\da-f]{1,2}){5}(?!:[\da-f])`,
  String.raw`[\da-f]{2}(?:[-. ][\da-f]{2}){5}(?!\.\d)`,
  String.raw`[\da-f]{4}(?:[-.][\da-f]{4}){2}`,
  String.raw`[\da-f]{6}-[\da-f]{6}`,
].join("|");
const ADDRESS = new RegExp(
  String.raw`(?<![\da-f])(?:(${MAC})|([\da-f]{12}|[\da-f]{8}))(?![\da-f])|${IPV6}|${IPV4}`,
  "gi",
);

/** Fibre Channel's addresses also parse as IPv6. */
const WORLD_WIDE_NAME = /^(?:[\da-f]{2}:){7}[\da-f]{2}$/i;

/** From left to right. */
export function addressesIn(text: Octets): WrittenAddress[] {
  const all: WrittenAddress[] = [];
  ADDRESS.lastIndex = 0;
  for (let match; (match = ADDRESS.exec(text));) {
    const [written, mac, plain] = match;
    const isHex = mac !== undefined || plain !== undefined;
    const address = isHex ? parseHex(written) : parseIp(written);
    const start = match.index;
    if (address === undefined) {
      ADDRESS.lastIndex = start + 1;
      continue;
    }
    const end = start + written.length;
    const isAmbiguous = isHex
      ? mac === undefined || /^[\d .-]+$/.test(mac)
      : WORLD_WIDE_NAME.test(written) || /^\.\d/.test(text.slice(end, end + 2));
    const format = isHex ? (other: Octets) => formatHex(other, written) : formatIp;
    all.push({ start, end, address, isAmbiguous, format });
  }
  return all;
}

function parseIp(text: string): Octets | undefined {
  // Some devices write 192.000.002.001.
  const octets = ipToOctets(text.includes(":") ? text : text.replace(/\b0+(?=\d)/g, ""));
  return octets && String.fromCharCode(...octets);
}

const formatIp = (address: Octets): string => ipToText(toBytes(address));

const padded = (written: string): string => written.replace(/\b[\da-f]\b/gi, "0$&");

const parseHex = (written: string): Octets =>
  fromBytes(Buffer.from(padded(written).replace(/[^\da-f]/gi, ""), "hex"));

function formatHex(address: Octets, model: string): string {
  const digits = toBytes(address).toString("hex");
  let at = 0;
  const text = padded(model).replace(/[\da-f]/gi, () => digits[at++]!);
  return /[A-F]/.test(model) ? text.toUpperCase() : text;
}
