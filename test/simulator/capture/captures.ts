// Builds packets and capture files, layer by layer.
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { parseOid } from "../../../agent/ber/oid.js";
import { Tag } from "../../../agent/ber/tag.js";
import { encodeCommunityMessage } from "../../../agent/message/community-message.js";
import { PduType } from "../../../agent/message/pdu.js";
import { importCapture } from "../../../simulator/capture/importer.js";
import { ipToOctets } from "../../../support/ip.js";
import { scratchFolder } from "../../support/environment.js";

const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
const join = (...parts) => Buffer.concat(parts);
const u16 = (number) => Buffer.of(number >> 8, number);
const u32 = (number) => join(u16(number >>> 16), u16(number));
const address = (text) => Buffer.from(ipToOctets(text));

/** `values` maps OIDs to text, an INTEGER, or a value with its tag. */
export function message(values, { community = "s3cret", version = 1, ...pdu } = {}) {
  const valueOf = (data) =>
    typeof data === "string"
      ? { tag: Tag.OctetString, data: Buffer.from(data) }
      : typeof data === "number"
        ? { tag: Tag.Integer, data }
        : data;
  const varbinds = Object.entries(values).map(([oid, data]) => ({
    oid: parseOid(oid),
    value: valueOf(data),
  }));
  const whole = { type: PduType.Response, requestId: 1, errorStatus: 0, errorIndex: 0, varbinds };
  return Buffer.from(encodeCommunityMessage(version, Buffer.from(community), { ...whole, ...pdu }));
}

/** The IP packets of one UDP datagram. It is fragmented if it has more than `fragmentBytes`. */
export function packets(payload, options = {}) {
  const {
    from = "192.0.2.1",
    port = 161,
    toPort = 40_000,
    fragmentBytes = 65_000,
    id = 1,
  } = options;
  const isIpv6 = from.includes(":");
  const addresses = join(
    address(from),
    address(options.to ?? (isIpv6 ? "2001:db8::99" : "192.0.2.99")),
  );
  const udp = join(u16(port), u16(toPort), u16(8 + payload.length), u16(0), payload);
  return Array.from({ length: Math.ceil(udp.length / fragmentBytes) }, (_, at) => {
    const offset = at * fragmentBytes;
    const data = udp.subarray(offset, offset + fragmentBytes);
    const more = Number(offset + data.length < udp.length);
    if (!isIpv6) {
      const flags = u16(more * 0x2000 + offset / 8);
      return join(
        hex("4500"),
        u16(20 + data.length),
        u16(id),
        flags,
        hex("4011 0000"),
        addresses,
        data,
      );
    }
    // Destination options come first, and then the fragment header.
    const headers = join(hex("2c00 0104 00000000 1100"), u16(offset + more), u32(id));
    return join(hex("60000000"), u16(16 + data.length), hex("3c40"), addresses, headers, data);
  });
}

export const response = (values, options = {}) => packets(message(values, options.pdu), options);

const MACS = hex("020000000001 020000000002");
const etherType = (ip) => hex(ip[0] >> 4 === 6 ? "86dd" : "0800");

/** The link type of each layer, and a frame around an IP packet. */
export const LINKS = {
  Ethernet: [1, (ip) => join(MACS, etherType(ip), ip, hex("deadbeef"))],
  "Ethernet with two VLAN tags": [
    1,
    (ip) => join(MACS, hex("88a8 0001 8100 0002"), etherType(ip), ip),
  ],
  "Linux cooked v1": [113, (ip) => join(hex("0000 0001 0006 0200000000010000"), etherType(ip), ip)],
  "Linux cooked v2": [
    276,
    (ip) => join(etherType(ip), hex("0000 00000001 0001 00 06 0200000000010000"), ip),
  ],
  "BSD loopback": [0, (ip) => join(hex(ip[0] >> 4 === 6 ? "1e000000" : "02000000"), ip)],
  "raw IP": [101, (ip) => ip],
};

/** `order` turns a big-endian field into the file's byte order. */
export function pcap(
  ips,
  { link = LINKS.Ethernet, order = (field) => field.reverse(), secondsApart = 0 } = {},
) {
  const [linkType, frameOf] = link;
  const fields = (...list) => join(...list.map(order));
  const header = fields(
    u32(0xa1b2c3d4),
    u16(2),
    u16(4),
    u32(0),
    u32(0),
    u32(262_144),
    u32(linkType),
  );
  const records = ips
    .map(frameOf)
    .flatMap((frame, at) => [
      fields(u32(at * secondsApart), u32(0), u32(frame.length), u32(frame.length)),
      frame,
    ]);
  return Buffer.concat([header, ...records]);
}

/** One section, whose packets are on its second interface and have times in milliseconds. */
export function pcapng(
  ips,
  { link = LINKS.Ethernet, order = (field) => field.reverse(), secondsApart = 0 } = {},
) {
  const [linkType, frameOf] = link;
  const fields = (...list) => join(...list.map(order));
  const block = (type, ...parts) => {
    const body = join(...parts);
    const padded = Buffer.concat([body], (body.length + 3) & ~3);
    return join(
      fields(u32(type), u32(12 + padded.length)),
      padded,
      fields(u32(12 + padded.length)),
    );
  };
  const packet = (frame, at) =>
    block(
      6,
      fields(u32(1), u32(0), u32(at * secondsApart * 1000), u32(frame.length), u32(frame.length)),
      frame,
    );
  return Buffer.concat([
    block(0x0a0d0d0a, fields(u32(0x1a2b3c4d), u16(1), u16(0)), hex("ffffffffffffffff")),
    block(1, fields(u16(147), u16(0), u32(0))),
    block(1, fields(u16(linkType), u16(0), u32(0), u16(9), u16(1)), hex("03000000 00000000")),
    block(4, u32(0)),
    ...ips.map(frameOf).map(packet),
  ]);
}

/** The result of an import, with the lines of each file by its name. */
export async function imported(bytes, { chunkBytes = 65_536, ...options } = {}) {
  const chunks = Array.from({ length: Math.ceil(bytes.length / chunkBytes) }, (_, at) =>
    bytes.subarray(at * chunkBytes, (at + 1) * chunkBytes),
  );
  const result = await importCapture("it", chunks, {
    folder: options.folder ?? scratchFolder(),
    ...options,
  });
  const linesOf = (file) => readFileSync(file, "latin1").split("\n").slice(1, -1);
  const lines = Object.fromEntries(
    result.files.map((file) => [basename(file, ".snmprec"), linesOf(file)]),
  );
  return { ...result, lines, skipped: Object.fromEntries(result.skippedPackets) };
}
