// From frames to UDP datagrams. Checksums are not verified: a sender's capture often lacks them.
import { Tag } from "../../agent/ber/tag.js";
import { Reassembler } from "./fragments.js";
import type { Frame } from "./frame.js";
import { ipStartOf } from "./link-layer.js";
import { Skip, type SkipCounts } from "./skipped.js";

const UDP = 17;
const UDP_HEADER_BYTES = 8;
const IPV4_HEADER_BYTES = 20;
const IPV6_HEADER_BYTES = 40;
const IPV6_FRAGMENT = 44;
/** Hop-by-hop options, routing, and destination options. */
const IPV6_EXTENSIONS = [0, 43, 60];

/** A UDP datagram. It is valid only during the callback. */
export class Datagram {
  constructor(
    /** Holds the source address at `addressAt`, and the destination address right after it. */
    private readonly header: Buffer,
    private readonly addressAt: number,
    private readonly addressBytes: number,
    readonly bytes: Buffer,
    /** Where the payload starts and ends in `bytes`. */
    readonly start: number,
    readonly end: number,
  ) {}

  /** The address and the port, a character for each octet. */
  get source(): string {
    return this.#endpoint(this.addressAt, this.start - UDP_HEADER_BYTES);
  }

  get destination(): string {
    return this.#endpoint(this.addressAt + this.addressBytes, this.start - UDP_HEADER_BYTES + 2);
  }

  #endpoint(at: number, portAt: number): string {
    const address = this.header.toString("latin1", at, at + this.addressBytes);
    return address + String.fromCharCode(this.bytes[portAt]!, this.bytes[portAt + 1]!);
  }
}

/** What an IP header says of its payload. */
interface IpPacket {
  readonly addressAt: number;
  readonly addressBytes: number;
  readonly start: number;
  /** It lies past the frame's end if the frame was truncated. */
  readonly end: number;
  readonly fragment: { id: number; offset: number; isLast: boolean } | undefined;
}

export class DatagramReader {
  readonly #reassembler: Reassembler;

  constructor(
    private readonly skipped: SkipCounts,
    private readonly onDatagram: (datagram: Datagram) => void,
  ) {
    this.#reassembler = new Reassembler(skipped);
  }

  add(frame: Frame): void {
    const at = ipStartOf(frame);
    const packet = typeof at === "string" ? at : readIp(frame, at);
    if (typeof packet === "string") return this.skipped.add(packet);
    const { bytes, seconds } = frame;
    const { addressAt, addressBytes, start, end, fragment } = packet;
    if (end > frame.end) {
      const payload = start + UDP_HEADER_BYTES;
      const isOther = !fragment && payload < frame.end && bytes[payload] !== Tag.Sequence;
      return this.skipped.add(isOther ? Skip.NotSnmp : Skip.Truncated);
    }
    if (!fragment) return this.#readUdp(frame, packet, bytes, start, end);
    const { id, offset, isLast } = fragment;
    const key = `${id} ${bytes.toString("latin1", addressAt, addressAt + 2 * addressBytes)}`;
    const data = bytes.subarray(start, end);
    const whole = this.#reassembler.add({ key, seconds, offset, isLast, data });
    if (whole) this.#readUdp(frame, packet, whole, 0, whole.length);
  }

  finish(): void {
    this.#reassembler.finish();
  }

  #readUdp(frame: Frame, packet: IpPacket, bytes: Buffer, at: number, ipEnd: number): void {
    const start = at + UDP_HEADER_BYTES;
    const end = start <= ipEnd ? at + bytes.readUInt16BE(at + 4) : at;
    if (end < start || end > ipEnd) return this.skipped.add(Skip.BadHeader);
    const { addressAt, addressBytes } = packet;
    this.onDatagram(new Datagram(frame.bytes, addressAt, addressBytes, bytes, start, end));
  }
}

/** Returns a UDP packet, or the reason to skip the frame. */
function readIp(frame: Frame, at: number): IpPacket | string {
  const version = frame.bytes[at]! >> 4;
  const packet = version === 4 ? readIpv4(frame, at) : version === 6 && readIpv6(frame, at);
  if (!packet) return Skip.NotIp;
  return typeof packet !== "string" && packet.start > packet.end ? Skip.BadHeader : packet;
}

function readIpv4({ bytes, end }: Frame, at: number): IpPacket | string {
  if (at + IPV4_HEADER_BYTES > end) return Skip.Truncated;
  if (bytes[at + 9] !== UDP) return Skip.NotUdp;
  const headerBytes = 4 * (bytes[at]! & 0x0f);
  if (headerBytes < IPV4_HEADER_BYTES) return Skip.BadHeader;
  const flags = bytes.readUInt16BE(at + 6);
  const offset = 8 * (flags & 0x1fff);
  const isLast = (flags & 0x2000) === 0;
  return {
    addressAt: at + 12,
    addressBytes: 4,
    start: at + headerBytes,
    end: at + bytes.readUInt16BE(at + 2),
    fragment:
      offset === 0 && isLast ? undefined : { id: bytes.readUInt16BE(at + 4), offset, isLast },
  };
}

function readIpv6({ bytes, end }: Frame, at: number): IpPacket | string {
  let start = at + IPV6_HEADER_BYTES;
  if (start > end) return Skip.Truncated;
  let fragment: IpPacket["fragment"];
  for (let next = bytes[at + 6]!; next !== UDP;) {
    const isFragment = next === IPV6_FRAGMENT;
    if (fragment || !(isFragment || IPV6_EXTENSIONS.includes(next))) return Skip.NotUdp;
    if (start + 8 > end) return Skip.Truncated;
    if (isFragment) {
      const flags = bytes.readUInt16BE(start + 2);
      fragment = { id: bytes.readUInt32BE(start + 4), offset: flags & ~7, isLast: !(flags & 1) };
    }
    next = bytes[start]!;
    start += isFragment ? 8 : 8 * (bytes[start + 1]! + 1);
  }
  const packetEnd = at + IPV6_HEADER_BYTES + bytes.readUInt16BE(at + 4);
  return { addressAt: at + 8, addressBytes: 16, start, end: packetEnd, fragment };
}
