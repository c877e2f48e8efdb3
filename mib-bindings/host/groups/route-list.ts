// The kernel's routes, each with what snmpd puts in its index.
import { MAX_INTEGER } from "../../../agent/base/integers.js";
import { forEachLine } from "../kernel/bulk-reads.js";
import { parseIpv4Route, parseIpv6Route, type Route } from "../kernel/routes.js";
import { IndexAllocator } from "../index-allocator.js";
import type { Host } from "../host.js";

export interface IndexedRoute extends Route {
  readonly type: Exclude<Route["type"], "unused">;
  readonly ifIndex: number;
  /** What tells apart the routes to one place, in inetCidrRouteTable's index. */
  readonly policy: string;
}

/** Of each version of IP. A router's full table would take a gigabyte. */
const MAX_ROUTES = 100_000;
const FILES = [
  ["ipv4", "/proc/net/route", parseIpv4Route],
  ["ipv6", "/proc/net/ipv6_route", parseIpv6Route],
] as const;

/** Lists the routes of each version whose file is there. */
export function routeLister(
  host: Host,
): () => Promise<{ ipv4?: IndexedRoute[]; ipv6?: IndexedRoute[] }> {
  const numbering = new IndexAllocator(MAX_INTEGER);
  let hasWarned = false;
  return async () => {
    const links = await host.linksByName();
    const lists: Record<string, IndexedRoute[]> = {};
    let unused = 0;
    numbering.begin();
    for (const [family, path, parse] of FILES) {
      const routes = new Map<string, IndexedRoute>();
      const isThere = await forEachLine(path, (line) => {
        const route = parse(line);
        if (!route) return true;
        const { destination, prefixLength, nextHop, device, type } = route;
        const ifIndex = links.get(device)?.index ?? 0;
        const number = numbering.indexOf(
          `${destination}/${prefixLength} ${nextHop} ${device} ${type === "unused" ? unused++ : route.metric}`,
        );
        if (type === "unused") return true;
        // snmpd's choices: an IPv6 route's place in the list, and the interface of a direct one of IPv4.
        const policy =
          family === "ipv6" ? `0.0.${number}` : type === "remote" ? "0.0" : `0.0.${ifIndex}`;
        const key = `${destination}/${prefixLength} ${policy} ${nextHop}`;
        if (!routes.has(key)) routes.set(key, { ...route, type, ifIndex, policy });
        return routes.size < MAX_ROUTES;
      });
      if (isThere) lists[family] = [...routes.values()];
      if (routes.size < MAX_ROUTES || hasWarned) continue;
      hasWarned = true;
      const message = `inetCidrRouteTable: only the first ${MAX_ROUTES} routes in ${path} are served`;
      host.agent.report({ kind: "value", object: "inetCidrRouteTable", message });
    }
    return lists;
  };
}
