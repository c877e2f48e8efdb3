import type { IANAifType, IfEntry } from "../../generated/if-mib.js";

export type OperStatus = NonNullable<IfEntry["ifOperStatus"]>;

export interface Traffic {
  readonly inOctets: bigint;
  readonly inPackets: bigint;
  readonly inErrors: bigint;
  readonly inDiscards: bigint;
  readonly inMulticast: bigint;
  readonly outOctets: bigint;
  readonly outPackets: bigint;
  readonly outErrors: bigint;
  readonly outDiscards: bigint;
}

/** A network interface. Fields that its source lacks are absent. */
export interface Link {
  readonly index: number;
  readonly name: string;
  readonly type?: IANAifType;
  readonly mtu?: number;
  /** Zero where the kernel knows of no bandwidth. */
  readonly megabits?: number;
  readonly address?: string;
  readonly status?: { readonly admin: "up" | "down"; readonly oper: OperStatus };
  readonly promiscuous?: boolean;
  readonly hasConnector?: boolean;
  readonly alias?: string;
  readonly traffic?: Traffic;
  /** Its folder in /sys, where that shows our namespace. */
  readonly folder?: string;
}

export interface Links {
  readonly links: readonly Link[];
  /** Whether an interface that is not listed does not exist. */
  readonly isComplete: boolean;
}

/** Linux's hardware types: the number in /sys, the name that `ip` prints, and IANA's name. */
const HARDWARE: readonly (readonly [number, string, IANAifType])[] = [
  [1, "ether", "ethernetCsmacd"],
  [24, "ieee1394", "ieee1394"],
  [32, "infiniband", "infiniband"],
  [256, "slip", "slip"],
  [512, "ppp", "ppp"],
  [768, "ipip", "tunnel"],
  [769, "tunnel6", "tunnel"],
  [772, "loopback", "softwareLoopback"],
  [776, "sit", "tunnel"],
  [778, "gre", "tunnel"],
  [801, "ieee802.11", "ieee80211"],
  [804, "ieee802.15.4", "ieee802154"],
  [823, "gre6", "tunnel"],
];

export function typeOfHardware(hardware: number | string | undefined): IANAifType {
  return HARDWARE.find(([code, name]) => hardware === code || hardware === name)?.[2] ?? "other";
}

const OPER_STATES: Readonly<Record<string, OperStatus>> = {
  up: "up",
  // A driver that tracks no carrier, such as the loopback's. The kernel counts it as running.
  unknown: "up",
  down: "down",
  lowerlayerdown: "lowerLayerDown",
  dormant: "dormant",
  testing: "testing",
  notpresent: "notPresent",
};

export function statusOf(isEnabled: boolean, operstate: string): Link["status"] {
  if (!isEnabled) return { admin: "down", oper: "down" };
  return { admin: "up", oper: OPER_STATES[operstate.toLowerCase()] ?? "unknown" };
}

/** RFC 2863 wants an empty address where there is none. The kernel shows zeros, or a tunnel's IP. */
export function physicalAddress(type: IANAifType | undefined, address = ""): string {
  return type !== "tunnel" && /[1-9a-f]/i.test(address) ? address : "";
}
