// Finds the IP packet in a frame (https://www.tcpdump.org/linktypes.html).
import type { Frame } from "./frame.js";
import { Skip } from "./skipped.js";

interface LinkLayer {
  readonly headerBytes: number;
  /** Where its EtherType is. Without one, the version in the IP header decides. */
  readonly etherTypeAt?: number;
}

const LINK_LAYERS = new Map<number, LinkLayer>([
  [0, { headerBytes: 4 }], // BSD loopback
  [1, { headerBytes: 14, etherTypeAt: 12 }], // Ethernet
  [12, { headerBytes: 0 }], // Raw IP, as older programs saved it
  [14, { headerBytes: 0 }], // The same, on OpenBSD
  [101, { headerBytes: 0 }], // Raw IP
  [108, { headerBytes: 4 }], // OpenBSD loopback
  [113, { headerBytes: 16, etherTypeAt: 14 }], // Linux cooked v1
  [228, { headerBytes: 0 }], // Raw IPv4
  [229, { headerBytes: 0 }], // Raw IPv6
  [276, { headerBytes: 20, etherTypeAt: 0 }], // Linux cooked v2
]);
const [IPV4, IPV6] = [0x0800, 0x86dd];
/** 802.1Q, 802.1ad, and the outer tag from before 802.1ad. */
const VLAN_TAGS = [0x8100, 0x88a8, 0x9100];

/** Where the IP header starts, or the reason to skip the frame. */
export function ipStartOf({ linkType, bytes, start, end }: Frame): number | string {
  const layer = LINK_LAYERS.get(linkType);
  if (!layer) return `the link type ${linkType}, which is not supported`;
  let at = start + layer.headerBytes;
  if (at >= end) return Skip.Truncated;
  if (layer.etherTypeAt === undefined) return at;
  let etherType = bytes.readUInt16BE(start + layer.etherTypeAt);
  for (; VLAN_TAGS.includes(etherType); at += 4) {
    if (at + 4 >= end) return Skip.Truncated;
    etherType = bytes.readUInt16BE(at + 2);
  }
  return etherType === IPV4 || etherType === IPV6 ? at : Skip.NotIp;
}
