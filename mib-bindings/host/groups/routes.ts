// The routes, as ipRouteTable, ipCidrRouteTable, inetCidrRouteTable and ipDefaultRouterTable.
import { isIPv4 } from "node:net";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { InetCidrRouteEntry, IpCidrRouteEntry } from "../../generated/ip-forward-mib.js";
import type { IpDefaultRouterEntry } from "../../generated/ip-mib.js";
import type { IpRouteEntry } from "../../generated/rfc1213-mib.js";
import { familyOf } from "../kernel/hex-addresses.js";
import { toInteger32 } from "../values.js";
import type { Host } from "../host.js";
import { onDemand } from "../sampler.js";
import { type IndexedRoute, routeLister } from "./route-list.js";
import { maskOf, uniqueRows } from "./rows.js";

const NO_METRIC = -1;
const ROWS_PER_TURN = 2048;
const MAX_LIFETIME = 65535;

/** The two older tables cannot hold an IPv6 gateway. */
const ipv4NextHop = ({ nextHop }: IndexedRoute): string => (isIPv4(nextHop) ? nextHop : "0.0.0.0");
const cidrKeyOf = (route: IndexedRoute): string =>
  `${route.destination}/${route.prefixLength} ${ipv4NextHop(route)}`;
const routerKeyOf = ({ prefixLength, type, nextHop, ifIndex }: IndexedRoute): string | false =>
  prefixLength === 0 &&
  type === "remote" &&
  ifIndex > 0 &&
  nextHop !== "" &&
  `${nextHop} ${ifIndex}`;

export async function serveRoutes(host: Host): Promise<void> {
  const { ipForwardMib } = await import("../../generated/ip-forward-mib.js");
  const { ipMib } = await import("../../generated/ip-mib.js");
  const { rfc1213Mib } = await import("../../generated/rfc1213-mib.js");
  const routes = onDemand(routeLister(host));

  host.serve(rfc1213Mib, {
    ipRouteTable: routes.handler(({ ipv4 = [] }) =>
      uniqueRows(ipv4, (route) => route.destination, ipRouteRow),
    ),
  });
  host.serve(ipForwardMib, {
    ipCidrRouteNumber: async () => {
      const { ipv4 } = await routes.latest();
      return ipv4 && countInTurns(uniqueRows(ipv4, cidrKeyOf, (route) => route));
    },
    ipCidrRouteTable: routes.handler(({ ipv4 = [] }) => uniqueRows(ipv4, cidrKeyOf, cidrRow)),
    inetCidrRouteNumber: routes.handler(
      ({ ipv4, ipv6 }) => (ipv4 ?? ipv6) && (ipv4?.length ?? 0) + (ipv6?.length ?? 0),
    ),
    inetCidrRouteTable: routes.handler(function* ({ ipv4 = [], ipv6 = [] }) {
      for (const route of ipv4.concat(ipv6)) yield inetRow(route);
    }),
  });
  host.serve(ipMib, {
    ipDefaultRouterTable: routes.handler(({ ipv4 = [], ipv6 = [] }) =>
      uniqueRows(ipv4.concat(ipv6), routerKeyOf, routerRow),
    ),
  });
}

async function countInTurns(rows: Iterable<unknown>): Promise<number> {
  let count = 0;
  for (const iterator = rows[Symbol.iterator](); !iterator.next().done;) {
    if (++count % ROWS_PER_TURN === 0) await nextTurn();
  }
  return count;
}

function ipRouteRow(route: IndexedRoute): IpRouteEntry {
  const { destination, prefixLength, ifIndex, type } = route;
  return {
    ipRouteDest: destination,
    ipRouteIfIndex: ifIndex,
    ipRouteMetric1: type === "remote" ? 1 : 0, // As snmpd has it: hops, not the kernel's metric.
    ipRouteNextHop: ipv4NextHop(route),
    ipRouteType: type === "remote" ? "indirect" : type === "local" ? "direct" : "other",
    ipRouteProto: "local",
    ipRouteMask: maskOf(prefixLength),
    ipRouteInfo: "0.0",
  };
}

function cidrRow(route: IndexedRoute): IpCidrRouteEntry {
  return {
    ipCidrRouteDest: route.destination,
    ipCidrRouteMask: maskOf(route.prefixLength),
    ipCidrRouteTos: 0,
    ipCidrRouteNextHop: ipv4NextHop(route),
    ipCidrRouteIfIndex: route.ifIndex,
    ipCidrRouteType: route.type === "blackhole" ? "reject" : route.type,
    ipCidrRouteProto: "local",
    ipCidrRouteInfo: "0.0",
    ipCidrRouteNextHopAS: 0,
    ipCidrRouteMetric1: toInteger32(route.metric),
    ipCidrRouteMetric2: NO_METRIC,
    ipCidrRouteMetric3: NO_METRIC,
    ipCidrRouteMetric4: NO_METRIC,
    ipCidrRouteMetric5: NO_METRIC,
    ipCidrRouteStatus: "active",
  };
}

function inetRow(route: IndexedRoute): InetCidrRouteEntry {
  return {
    inetCidrRouteDestType: familyOf(route.destination),
    inetCidrRouteDest: route.destination,
    inetCidrRoutePfxLen: route.prefixLength,
    inetCidrRoutePolicy: route.policy,
    inetCidrRouteNextHopType: route.nextHop === "" ? "unknown" : familyOf(route.nextHop),
    inetCidrRouteNextHop: route.nextHop,
    inetCidrRouteIfIndex: route.ifIndex,
    inetCidrRouteType: route.type,
    inetCidrRouteProto: "local",
    inetCidrRouteAge: 0,
    inetCidrRouteNextHopAS: 0,
    inetCidrRouteMetric1: toInteger32(route.metric),
    inetCidrRouteMetric2: NO_METRIC,
    inetCidrRouteMetric3: NO_METRIC,
    inetCidrRouteMetric4: NO_METRIC,
    inetCidrRouteMetric5: NO_METRIC,
    inetCidrRouteStatus: "active",
  };
}

function routerRow(route: IndexedRoute): IpDefaultRouterEntry {
  const { nextHop, ifIndex, lifetime = MAX_LIFETIME, preference = "medium" } = route;
  return {
    ipDefaultRouterAddressType: familyOf(nextHop),
    ipDefaultRouterAddress: nextHop,
    ipDefaultRouterIfIndex: ifIndex,
    ipDefaultRouterLifetime: Math.min(lifetime, MAX_LIFETIME),
    ipDefaultRouterPreference: preference,
  };
}
