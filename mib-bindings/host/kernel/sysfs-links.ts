// /sys/class/net, which shows the network namespace of whoever mounted it.
import { setImmediate as nextTurn } from "node:timers/promises";
import { listFolder } from "./bulk-reads.js";
import { hasKernelFile, readKernelFile, readKernelValue } from "./files.js";
import { type Link, physicalAddress, statusOf, typeOfHardware } from "./link.js";
import { indexFinder, readTraffic, type TrafficByName } from "./proc-net.js";

const ROOT = "/sys/class/net";
const IFF_UP = 0x1;
const IFF_PROMISC = 0x100;
/** What some drivers give for an unknown speed, besides -1. */
const UNKNOWN_SPEEDS = [0xffff, 0xffffffff];

/** The named interfaces, or undefined if /sys is missing or is another namespace's. */
export async function readSysfsLinks(
  names: readonly string[],
  traffic: TrafficByName,
): Promise<Link[] | undefined> {
  if (!(await showsOurNamespace(traffic))) return undefined;
  const links: Link[] = [];
  for (const name of names) {
    const link = await readLink(name);
    if (link) links.push(link);
    await nextTurn();
  }
  return links;
}

/**
 * Equal names are not enough, as most namespaces have `lo` and `eth0`. A counter from /sys must be
 * between the same counter from /proc before and after. Until there is traffic, the indexes must agree.
 */
async function showsOurNamespace(before: TrafficByName): Promise<boolean> {
  const shown = new Set(await listFolder(ROOT));
  shown.delete("bonding_masters"); // The bonding driver's control file.
  const reference = ["lo", ...before.keys()].find((name) => before.get(name)?.inOctets) ?? "lo";
  const octets = await readKernelFile(`${ROOT}/${reference}/statistics/rx_bytes`);
  const after = await readTraffic();
  if (!after || octets === undefined) return false;
  const [least, most] = [before, after].map((traffic) => traffic.get(reference)?.inOctets ?? 0n);
  return (
    least! <= BigInt(octets) &&
    BigInt(octets) <= most! &&
    [...shown].every((name) => before.has(name) || after.has(name)) &&
    [...before.keys()].every((name) => shown.has(name) || !after.has(name)) &&
    (least! > 0n || (await hasOurIndexes([...shown])))
  );
}

async function hasOurIndexes(names: readonly string[]): Promise<boolean> {
  const indexOf = await indexFinder();
  return names.every((name) => {
    const ours = indexOf(name);
    return ours === undefined || ours === Number(readKernelValue(`${ROOT}/${name}/ifindex`));
  });
}

async function readLink(name: string): Promise<Link | undefined> {
  const folder = `${ROOT}/${name}`;
  const files = ["ifindex", "flags", "operstate", "type", "mtu", "address", "ifalias"];
  const [index, flags, operstate, hardware, mtu, address, alias] = files.map((file) =>
    readKernelValue(`${folder}/${file}`),
  );
  // It was removed or renamed just now.
  if (!index || !flags || !operstate || !hardware || !mtu) return undefined;
  const isEnabled = (Number(flags) & IFF_UP) !== 0;
  const type = hasKernelFile(`${folder}/phy80211`) ? "ieee80211" : typeOfHardware(Number(hardware));
  return {
    index: Number(index),
    name,
    type,
    mtu: Number(mtu),
    address: physicalAddress(type, address),
    status: statusOf(isEnabled, operstate),
    promiscuous: (Number(flags) & IFF_PROMISC) !== 0,
    hasConnector: hasKernelFile(`${folder}/device`),
    alias,
    folder,
    megabits: isEnabled ? await readSpeed(folder) : 0,
  };
}

/** Reading this file calls the driver, which may be slow. */
async function readSpeed(folder: string): Promise<number> {
  const megabits = Number(await readKernelFile(`${folder}/speed`));
  return megabits > 0 && !UNKNOWN_SPEEDS.includes(megabits) ? megabits : 0;
}
