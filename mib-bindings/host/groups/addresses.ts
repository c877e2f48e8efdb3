// IP-MIB's tables of the host's own addresses.
import { randomInt } from "node:crypto";
import type {
  IpAddressEntry,
  IpAddressPrefixEntry,
  IpAddrEntry,
  Ipv6ScopeZoneIndexEntry,
} from "../../generated/ip-mib.js";
import { type Address, readAddresses } from "../kernel/addresses.js";
import { familyOf } from "../kernel/hex-addresses.js";
import type { Host } from "../host.js";
import { onDemand } from "../sampler.js";
import { maskOf, octetsOf, prefixOf, uniqueRows } from "./rows.js";

interface InterfaceAddress extends Address {
  readonly ifIndex: number;
  /** The sysUpTime at which it was first seen; zero, if that was at the first reading. */
  readonly seenAt: number;
}

const FOREVER = 2 ** 32 - 1;
const ORIGIN_COLUMN = "1.3.6.1.2.1.4.32.1.5";
const WIDER_SCOPES = "3 AdminLocal SiteLocal 6 7 OrganizationLocal 9 A B C D".split(" ");
const isLinkLocal = (address: string): boolean => /^fe[89ab].:/.test(address);

export async function serveAddresses(host: Host): Promise<void> {
  const { ipMib } = await import("../../generated/ip-mib.js");
  let seen: Map<string, number> | undefined;
  const addresses = onDemand(async (): Promise<InterfaceAddress[]> => {
    const [all, links] = await Promise.all([readAddresses(), host.linksByName()]);
    const [before, now] = [seen, (seen = new Map<string, number>())];
    return all.flatMap((each) => {
      const ifIndex = links.get(each.device)?.index;
      const key = `${each.address}%${ifIndex}`;
      const seenAt = before ? (before.get(key) ?? host.agent.uptime) : 0;
      now.set(key, seenAt);
      return ifIndex === undefined ? [] : { ...each, ifIndex, seenAt };
    });
  });

  host.serve(ipMib, {
    ipAddrTable: addresses.handler((all) =>
      uniqueRows(all, ({ address }) => familyOf(address) === "ipv4" && address, ipAddrRow),
    ),
    ipAddressPrefixTable: addresses.handler((all) => uniqueRows(all, prefixIndexOf, prefixRow)),
    ipAddressSpinLock: { value: randomInt(2 ** 31), persist: "none" },
    ipAddressTable: addresses.handler(addressRows),
    ipv6ScopeZoneIndexTable: addresses.handler((all) =>
      uniqueRows(all, ({ address, ifIndex }) => isLinkLocal(address) && String(ifIndex), zoneRow),
    ),
  });
}

/** Linux has zones only for the link-local scope. */
function zoneRow({ ifIndex }: InterfaceAddress): Ipv6ScopeZoneIndexEntry {
  return {
    ipv6ScopeZoneIndexIfIndex: ifIndex,
    ipv6ScopeZoneIndexLinkLocal: ifIndex,
    ...Object.fromEntries(WIDER_SCOPES.map((scope) => [`ipv6ScopeZoneIndex${scope}`, 0])),
  };
}

function ipAddrRow({ address, ifIndex, prefixLength, broadcast }: InterfaceAddress): IpAddrEntry {
  return {
    ipAdEntAddr: address,
    ipAdEntIfIndex: ifIndex,
    ipAdEntNetMask: maskOf(prefixLength),
    ipAdEntBcastAddr: broadcast ? octetsOf(broadcast)[3]! & 1 : 0,
  };
}

function prefixIndexOf({ address, ifIndex, prefixLength }: InterfaceAddress): string {
  const prefix = octetsOf(prefixOf(address, prefixLength));
  return [ifIndex, prefix.length === 4 ? 1 : 2, prefix.length, ...prefix, prefixLength].join(".");
}

function prefixRow(entry: InterfaceAddress): IpAddressPrefixEntry {
  const { address, prefixLength } = entry;
  const origin = originOf(entry);
  const isAdvertised = origin !== "manual" && origin !== "dhcp" && !isLinkLocal(address);
  return {
    ipAddressPrefixIfIndex: entry.ifIndex,
    ipAddressPrefixType: familyOf(address),
    ipAddressPrefixPrefix: prefixOf(address, prefixLength),
    ipAddressPrefixLength: prefixLength,
    ipAddressPrefixOrigin: isAdvertised
      ? "routeradv"
      : isLinkLocal(address)
        ? "wellknown"
        : origin === "dhcp"
          ? origin
          : "manual",
    ipAddressPrefixOnLinkFlag: true,
    ipAddressPrefixAutonomousFlag: isAdvertised,
    ipAddressPrefixAdvPreferredLifetime: entry.preferredFor ?? FOREVER,
    ipAddressPrefixAdvValidLifetime: entry.validFor ?? FOREVER,
  };
}

/** The kernel does not say where an address came from, but its form and its lease suggest it. */
function originOf({ address, isLeased, prefixLength }: Address): IpAddressEntry["ipAddressOrigin"] {
  const octets = octetsOf(address);
  const isFromHardware = octets[11] === 0xff && octets[12] === 0xfe;
  if (isFromHardware && (isLeased || isLinkLocal(address))) return "linklayer";
  if (!isLeased) return "manual";
  return octets.length === 4 || prefixLength === 128 ? "dhcp" : "random";
}

/** As with snmpd, addresses have no zone. Only a link-local address that is used again gets one. */
function* addressRows(all: readonly InterfaceAddress[]): Iterable<IpAddressEntry> {
  const taken = new Set<string>();
  for (const entry of all) {
    const { address, broadcast, ifIndex } = entry;
    const row = addressRow(entry);
    const rows = [row];
    if (taken.has(address) && isLinkLocal(address)) {
      rows.push({ ...row, ipAddressAddrType: "ipv6z", ipAddressAddr: `${address}%${ifIndex}` });
    }
    if (broadcast) rows.push({ ...row, ipAddressAddr: broadcast, ipAddressType: "broadcast" });
    for (const each of rows) {
      if (!taken.has(each.ipAddressAddr)) yield each;
      taken.add(each.ipAddressAddr);
    }
  }
}

function addressRow(entry: InterfaceAddress): IpAddressEntry {
  const origin = originOf(entry);
  return {
    ipAddressAddrType: familyOf(entry.address),
    ipAddressAddr: entry.address,
    ipAddressIfIndex: entry.ifIndex,
    ipAddressType: "unicast",
    ipAddressPrefix: `${ORIGIN_COLUMN}.${prefixIndexOf(entry)}`,
    ipAddressOrigin: origin,
    ipAddressStatus: entry.status ?? "preferred",
    ipAddressCreated: entry.seenAt,
    ipAddressLastChanged: entry.seenAt,
    ipAddressRowStatus: "active",
    ipAddressStorageType: origin === "linklayer" ? "permanent" : "volatile",
  };
}
