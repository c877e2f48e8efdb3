// The kernel's routes, one for each next hop, with what snmpd puts in their indexes.
import { MAX_INTEGER } from "../../../agent/base/integers.js";
import type { Host } from "../host.js";
import { IndexAllocator } from "../index-allocator.js";
import { forEachLine } from "../kernel/bulk-reads.js";
import type { Family } from "../kernel/hex-addresses.js";
import { readRouteDetails } from "../kernel/route-details.js";
import { parseIpv4Route, parseIpv6Route, type Route } from "../kernel/routes.js";

export interface IndexedRoute extends Route {
  readonly ifIndex: number;
  /** The part of inetCidrRouteTable's index that distinguishes routes with the same next hop. */
  readonly policy: string;
}

/** For each version of IP. A router's full table would take a gigabyte. */
const MAX_ROUTES = 100_000;
const FILES = [
  ["ipv4", "/proc/net/route", parseIpv4Route],
  ["ipv6", "/proc/net/ipv6_route", parseIpv6Route],
] as const;

/** Lists the routes of each version of IP that the kernel has. */
export function routeLister(host: Host): () => Promise<Partial<Record<Family, IndexedRoute[]>>> {
  const positions = new IndexAllocator(MAX_INTEGER);
  let hasReportedLimit = false;
  return async () => {
    const links = await host.linksByName();
    const lists: Partial<Record<Family, IndexedRoute[]>> = {};
    let unusedCount = 0;

    const add = (routes: Map<string, IndexedRoute>, family: Family, route: Route): void => {
      const { destination, prefixLength, nextHop, device, type, metric, isUnused } = route;
      const path = `${destination}/${prefixLength} ${nextHop}`;
      // snmpd counts every line of both files, those of unused routes too.
      const position = positions.indexOf(`${path} ${device} ${isUnused ? unusedCount++ : metric}`);
      const forwards = type === "local" || type === "remote";
      if (isUnused || (forwards && host.isHiddenInterface(device))) return;
      const ifIndex = links.get(device)?.index ?? 0;
      // snmpd's policies: an IPv6 route's position, and a direct IPv4 route's interface. The
      // interface is also used where one gateway address, such as fe80::1, is on several of them.
      let policy = `0.0.${family === "ipv6" ? position : ifIndex}`;
      if (family === "ipv4" && type === "remote") {
        if ((routes.get(`${path} 0.0`)?.ifIndex ?? ifIndex) === ifIndex) policy = "0.0";
      }
      const key = `${path} ${policy}`;
      if (!routes.has(key) && routes.size < MAX_ROUTES)
        routes.set(key, { ...route, ifIndex, policy });
    };

    for (const [family, path, parse] of FILES) {
      const routes = new Map<string, IndexedRoute>();
      const nextHopsOf = await readRouteDetails(family, MAX_ROUTES);
      const exists = await forEachLine(path, (line) => {
        const route = parse(line);
        for (const hop of route ? nextHopsOf(route) : []) add(routes, family, hop);
        return routes.size < MAX_ROUTES;
      });
      if (exists) lists[family] = [...routes.values()];
      if (routes.size < MAX_ROUTES || hasReportedLimit) continue;
      hasReportedLimit = true;
      const message = `inetCidrRouteTable: only the first ${MAX_ROUTES} routes in ${path} are served`;
      host.agent.report({ kind: "value", object: "inetCidrRouteTable", message });
    }
    positions.endListing();
    return lists;
  };
}
