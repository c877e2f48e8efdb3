// What /proc leaves out of a route: all IPv4 next hops but the first, an IPv4 route's IPv6 gateway,
// the difference between blackhole, unreachable and throw, and the lifetime. `ip route` has these.
import { isIP } from "node:net";
import { expandAddress, type Family, familyOf } from "./hex-addresses.js";
import { forEachIpLine } from "./iproute.js";
import type { Route } from "./routes.js";

const HAS_DETAILS = /^(blackhole|throw) |nexthop | via inet6 | expires /;
const DESTINATION = /^(?:(blackhole|throw) )?(default|[\da-f.:]+)(?:\/(\d+))? /;
const ANY_ADDRESS = { ipv4: "0.0.0.0", ipv6: expandAddress("::") };

/** What identifies a route in both sources. /proc has no device for an IPv4 blackhole. */
function keyOf(route: Route): string {
  const { destination, prefixLength, metric, nextHop, device } = route;
  const hasGateway = route.type === "remote" && familyOf(nextHop) === familyOf(destination);
  const through = hasGateway && nextHop !== "" ? nextHop : "";
  return `${destination}/${prefixLength} ${metric} ${through} ${device === "lo" ? "*" : device}`;
}

/** One route for each next hop on a line of `ip -oneline route`. */
function parseIpRoute(line: string, family: Family): Route[] {
  const [, type, address = "", length] = DESTINATION.exec(line) ?? [];
  const isDefault = address === "default";
  if (!isDefault && !isIP(address)) return [];
  const [head = "", ...hops] = line.split(/\\\s*nexthop\b/);
  const lifetime = / expires (\d+)sec/.exec(head)?.[1];
  const common = {
    destination: isDefault ? ANY_ADDRESS[family] : expandAddress(address),
    prefixLength: Number(length ?? (isDefault ? 0 : family === "ipv4" ? 32 : 128)),
    metric: Number(/ metric (\d+)/.exec(head)?.[1] ?? 0),
    lifetime: lifetime === undefined ? undefined : Number(lifetime),
  };
  return (hops.length > 0 ? hops : [head]).map((hop): Route => {
    const gateway = / via (?:inet6? )?(\S+)/.exec(hop)?.[1] ?? "";
    const isUnused = type === "throw" || / dead\b/.test(hop);
    return {
      ...common,
      nextHop: isIP(gateway) ? expandAddress(gateway) : ANY_ADDRESS[family],
      device: / dev (\S+)/.exec(hop)?.[1] ?? "*",
      type: type === "blackhole" ? type : isIP(gateway) ? "remote" : "local",
      isUnused,
    };
  });
}

/**
 * Returns a function that completes a route from /proc: it gives one route for each next hop.
 * Without iproute2 it gives the route as it is.
 */
export async function readRouteDetails(
  family: Family,
  maxRoutes: number,
): Promise<(route: Route) => Route[]> {
  const details = new Map<string, Route[]>();
  let count = 0;
  // The same tables as /proc shows.
  const args = family === "ipv4" ? ["-4", "route"] : ["-6", "route", "show", "table", "all"];
  await forEachIpLine(args, (line) => {
    const hops = HAS_DETAILS.test(line) ? parseIpRoute(line, family) : [];
    if (hops[0]) details.set(keyOf(hops[0]), hops);
    return ++count < maxRoutes;
  });
  return (route) => details.get(keyOf(route))?.map((hop) => ({ ...route, ...hop })) ?? [route];
}
