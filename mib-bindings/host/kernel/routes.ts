// /proc/net/route, which is IPv4's main table, and /proc/net/ipv6_route, which is all of IPv6's.
import { addressOfHex, addressOfWords } from "./hex-addresses.js";

export interface Route {
  readonly destination: string;
  readonly prefixLength: number;
  /** All zeros where there is no gateway, and empty where its address is not known. */
  readonly nextHop: string;
  readonly device: string;
  readonly metric: number;
  readonly type: "local" | "remote" | "reject" | "blackhole";
  /** A placeholder for a missing IPv6 default route, a throw route or a dead next hop. */
  readonly isUnused?: boolean;
  /** The seconds until it expires. */
  readonly lifetime?: number;
  /** The router's preference (RFC 4191). */
  readonly preference?: (typeof PREFERENCES)[number];
}

const [GATEWAY, REJECT] = [0x2, 0x200];
/** By the value of two bits of an IPv6 route's flags. */
const PREFERENCES = ["medium", "high", "reserved", "low"] as const;
const PREFERENCE_SHIFT = 27;
const HEX = "([\\da-f]{8})";
const LONG_HEX = "([\\da-f]{32})";
const IPV4 = new RegExp(
  `^(\\S+)\\t${HEX}\\t${HEX}\\t(\\w{4})\\t\\d+\\t\\d+\\t(-?\\d+)\\t${HEX}\\s`,
  "i",
);
const IPV6 = new RegExp(
  `^${LONG_HEX} ([0-7][\\da-f]|80) \\w{32} \\w\\w ${LONG_HEX} ${HEX} \\w+ \\w+ ${HEX} +(\\S*)$`,
);

function typeOf(flags: string): Route["type"] {
  const bits = parseInt(flags, 16);
  return bits & REJECT ? "reject" : bits & GATEWAY ? "remote" : "local";
}

export function parseIpv4Route(line: string): Route | undefined {
  const [, device, destination = "", gateway = "", flags = "", metric, mask = ""] =
    IPV4.exec(line) ?? [];
  if (device === undefined) return undefined;
  const type = typeOf(flags);
  const hasIpv6Gateway = type === "remote" && gateway === "00000000";
  return {
    destination: addressOfWords(destination),
    prefixLength: parseInt(mask, 16).toString(2).replaceAll("0", "").length,
    nextHop: hasIpv6Gateway ? "" : addressOfWords(gateway),
    device,
    metric: Number(metric) >>> 0,
    type: type === "local" && device === "*" ? "blackhole" : type,
  };
}

export function parseIpv6Route(line: string): Route | undefined {
  const [, destination, length = "", gateway = "", metric = "", flags = "", device = ""] =
    IPV6.exec(line) ?? [];
  if (destination === undefined) return undefined;
  return {
    destination: addressOfHex(destination),
    prefixLength: parseInt(length, 16),
    nextHop: addressOfHex(gateway),
    device,
    metric: parseInt(metric, 16),
    type: typeOf(flags),
    isUnused: metric === "ffffffff" && length === "00",
    preference: PREFERENCES[(parseInt(flags, 16) >>> PREFERENCE_SHIFT) & 3],
  };
}
