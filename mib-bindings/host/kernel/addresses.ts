// The host's IP addresses.
import { networkInterfaces } from "node:os";
import * as z from "zod";
import { forEachLine } from "./bulk-reads.js";
import { addressOfHex } from "./hex-addresses.js";
import { runIp } from "./iproute.js";

export interface Address {
  readonly address: string;
  readonly prefixLength: number;
  readonly device: string;
  readonly broadcast?: string;
  /** Whether a router or a DHCP server assigned it for a limited time. */
  readonly isLeased?: boolean;
  readonly status?: "preferred" | "deprecated" | "tentative" | "duplicate" | "optimistic";
  /** In seconds. */
  readonly preferredFor?: number;
  readonly validFor?: number;
}

const flag = z.boolean().optional();
const listing = z.array(
  z.object({
    ifname: z.string(),
    addr_info: z.array(
      z.object({
        family: z.string(),
        local: z.string(),
        prefixlen: z.number(),
        broadcast: z.string().optional(),
        ...{ dynamic: flag, deprecated: flag, tentative: flag, dadfailed: flag, optimistic: flag },
        preferred_life_time: z.number().optional(),
        valid_life_time: z.number().optional(),
      }),
    ),
  }),
);

type Flags = Partial<Record<keyof typeof FLAG_BITS, unknown>>;
/** As /proc/net/if_inet6 has them. */
const FLAG_BITS = { optimistic: 0x04, dadfailed: 0x08, deprecated: 0x20, tentative: 0x40 };
const PERMANENT = 0x80;

function statusOf({ dadfailed, optimistic, tentative, deprecated }: Flags): Address["status"] {
  if (dadfailed) return "duplicate";
  if (optimistic) return "optimistic";
  return tentative ? "tentative" : deprecated ? "deprecated" : "preferred";
}

export async function readAddresses(): Promise<Address[]> {
  const listed = await runIp(["address"], listing);
  if (!listed) return readWithoutIproute();
  return listed.flatMap(({ ifname, addr_info }) =>
    addr_info
      .filter(({ family }) => family.startsWith("inet"))
      .map((info) => ({
        address: info.local,
        prefixLength: info.prefixlen,
        device: ifname,
        broadcast: info.broadcast,
        isLeased: info.dynamic,
        status: statusOf(info),
        preferredFor: info.preferred_life_time,
        validFor: info.valid_life_time,
      })),
  );
}

export function parseAddressLine(line: string): Address | undefined {
  const match = /^([\da-f]{32}) [\da-f]+ ([0-7][\da-f]|80) [\da-f]+ ([\da-f]+) +(\S+)$/.exec(line);
  if (!match) return undefined;
  const bits = parseInt(match[3]!, 16);
  const flags = Object.entries(FLAG_BITS).map(([name, bit]) => [name, bits & bit]);
  return {
    address: addressOfHex(match[1]!),
    prefixLength: parseInt(match[2]!, 16),
    device: match[4]!,
    isLeased: (bits & PERMANENT) === 0,
    status: statusOf(Object.fromEntries(flags) as Flags),
  };
}

/** No file in /proc gives an IPv4 address's interface. Node does, while the interface is running. */
async function readWithoutIproute(): Promise<Address[]> {
  const addresses: Address[] = [];
  const hasIpv6 = await forEachLine("/proc/net/if_inet6", (line) => {
    const address = parseAddressLine(line);
    if (address) addresses.push(address);
  });
  for (const [label, own = []] of Object.entries(nodeInterfaces())) {
    // A label such as eth0:1 names a further address of eth0.
    const device = process.platform === "linux" ? label.replace(/:.*/, "") : label;
    for (const { address, family, cidr } of own) {
      if (!cidr || (family === "IPv6" && hasIpv6)) continue;
      addresses.push({ address, prefixLength: Number(cidr.split("/")[1]), device });
    }
  }
  return addresses;
}

/** A sandbox may forbid the system call. */
function nodeInterfaces(): ReturnType<typeof networkInterfaces> {
  try {
    return networkInterfaces();
  } catch {
    return {};
  }
}
