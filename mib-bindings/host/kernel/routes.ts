// /proc/net/route, which is IPv4's main table, and /proc/net/ipv6_route, which is all of IPv6's.
import { addressOfHex, addressOfWords } from "./hex-addresses.js";

export interface Route {
  readonly destination: string;
  readonly prefixLength: number;
  /** All zeros where there is no gateway. */
  readonly nextHop: string;
  readonly device: string;
  readonly metric: number;
  /** `unused` is the kernel's stand-in for a default route that IPv6 lacks. */
  readonly type: "local" | "remote" | "reject" | "blackhole" | "unused";
}

const REJECT = 0x200;
const HEX = "([\\da-f]{8})";
const LONG_HEX = "([\\da-f]{32})";
const IPV4 = new RegExp(
  `^(\\S+)\\t${HEX}\\t${HEX}\\t(\\w{4})\\t\\d+\\t\\d+\\t(-?\\d+)\\t${HEX}\\s`,
  "i",
);
const IPV6 = new RegExp(
  `^${LONG_HEX} ([0-7][\\da-f]|80) \\w{32} \\w\\w ${LONG_HEX} ${HEX} \\w+ \\w+ ${HEX} +(\\S*)$`,
);

function typeOf(flags: string, gateway: string): Route["type"] {
  return parseInt(flags, 16) & REJECT ? "reject" : /[^0]/.test(gateway) ? "remote" : "local";
}

export function parseIpv4Route(line: string): Route | undefined {
  const [, device, destination = "", gateway = "", flags = "", metric, mask = ""] =
    IPV4.exec(line) ?? [];
  if (device === undefined) return undefined;
  const type = typeOf(flags, gateway);
  return {
    destination: addressOfWords(destination),
    prefixLength: parseInt(mask, 16).toString(2).replaceAll("0", "").length,
    nextHop: addressOfWords(gateway),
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
    type: metric === "ffffffff" && length === "00" ? "unused" : typeOf(flags, gateway),
  };
}
