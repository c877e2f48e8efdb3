// How real devices depart from the RFCs, and what a manager makes of it. What we send stays
// canonical, the agent's side stays strict, and no entry relaxes SNMPv3's authentication.
import { MAX_ARC, MAX_ARCS, type Oid } from "../ber/oid.js";
import { BerReader } from "../ber/reader.js";
import { Tag } from "../ber/tag.js";
import { EMPTY_VALUES, type Value } from "../ber/value.js";
import { type Pdu, readPdu, type Varbind } from "../message/pdu.js";

/** The code that tolerates a deviation gives its name in a comment, and each name has a test. */
export type Deviation =
  // The transport
  | "otherPort" // The reply comes from another port than the request went to.
  | "otherAddress" // A host with several addresses answers from any of them.
  // The message
  | "trailingBytes" // The datagram goes on after the message.
  | "innerPadding" // A sequence goes on after its last element.
  | "otherVersion" // A v2c request gets a v1 reply, or the reverse.
  | "otherCommunity" // A switch that is asked as `public@10` answers as `public`.
  | "v2TypesInV1" // A v1 reply holds a Counter64 or an exception.
  | "strayErrorIndex" // The error-index is not zero, though there is no error.
  // SNMPv3
  | "invalidEngineId" // It has fewer than 5 or more than 32 bytes, or is all 00 or all ff.
  | "noClockInDiscovery" // The discovery report has zero for the boots and the time.
  | "unsignedClockReport" // The first usmStatsNotInTimeWindows report is not signed.
  | "emptyScope" // A response leaves its context's engine ID or name empty.
  // Values
  | "missingLeadingZero" // An unsigned number reads as negative.
  | "unsignedInteger" // An INTEGER from 2^31 up is sent in five octets.
  | "wideCounter" // A Counter32 or TimeTicks has more than 32 bits.
  | "paddedNumber" // A number has more leading zero octets than it needs.
  | "paddedArc" // An OID's arc starts with the octet 0x80.
  | "emptyOid" // An OID value has no octets. It is read as 0.0.
  | "obsoleteType" // UInteger32, NsapAddress or BIT STRING, of RFC 1442.
  | "nullWithContent" // A NULL or an exception has octets.
  | "unreadableValue" // Such as an INTEGER of no octets. Only that value is lost.
  // Walks
  | "ignoresGetBulk" // GETBULK gets no answer.
  | "losesLargeResponses" // A response above some size never arrives.
  | "failsGetBulk" // GETBULK gets an error or no varbinds, where GETNEXT works.
  | "noSuchNameInV2" // A v2c agent reports a missing value as v1 does.
  | "unorderedOids" // OIDs do not increase.
  | "repeatedOid"; // GETNEXT returns an OID that it gave before.

/** Twice what RFC 3411 allows. */
const MAX_ENGINE_ID_BYTES = 64;
const OBSOLETE = { BitString: 0x03, NsapAddress: 0x45, UInteger32: 0x47 };
/**
 * Devices do use arcs from 2^31 up, which V8 keeps as floats. With all OIDs kept so, the first such
 * arc does not make it compile a whole walk's code again.
 */
const FLOAT_ARCS = [0.5];

/** invalidEngineId: keys can be localized to any bytes. */
export const isUsableEngineId = ({ length }: Uint8Array): boolean =>
  length > 0 && length <= MAX_ENGINE_ID_BYTES;

/** emptyScope: the msgID and the request-id already tie a response to its request. */
export const matchesScope = (received: Buffer, sent: Uint8Array): boolean =>
  received.length === 0 || received.equals(sent);

/** Reads a reply. Its `bytes` are the message alone, which is what a digest covers. */
export class ReplyReader extends BerReader {
  /** trailingBytes */
  static of(datagram: Buffer): ReplyReader {
    const reader = new ReplyReader(datagram);
    const end = reader.header(Tag.Sequence) + reader.offset;
    reader.offset = 0;
    return end === datagram.length ? reader : new ReplyReader(datagram.subarray(0, end));
  }

  /** innerPadding */
  override enterLast(tag: number): void {
    this.enter(tag);
  }

  /** innerPadding */
  override leave(outerEnd: number): void {
    this.offset = this.end;
    this.end = outerEnd;
  }

  /** paddedNumber */
  override counter64Content(length: number): bigint | undefined {
    const start = this.offset;
    while (start + length - this.offset > 9 && this.bytes[this.offset] === 0) this.offset++;
    const value = super.counter64Content(start + length - this.offset);
    if (value === undefined) this.offset = start;
    return value;
  }

  override oidContent(length: number): Oid | undefined {
    return super.oidContent(length, FLOAT_ARCS) ?? this.#paddedOid(length);
  }

  /** paddedArc */
  #paddedOid(length: number): Oid | undefined {
    const kept: number[] = [];
    for (const byte of this.bytes.subarray(this.offset, this.offset + length)) {
      if (byte !== 0x80 || (kept.at(-1) ?? 0) >= 0x80) kept.push(byte);
      if (kept.length > 5 * MAX_ARCS) return undefined;
    }
    const oid = new BerReader(Buffer.from(kept)).oidContent(kept.length);
    if (oid) this.offset += length;
    return oid;
  }
}

/** v2TypesInV1: the PDU is read in the same way in every version. */
export const readReplyPdu = (reader: BerReader): Pdu => withRepairedValues(readPdu(reader));

export function withRepairedValues(pdu: Pdu): Pdu {
  return pdu.varbinds.every(isSound)
    ? pdu
    : { ...pdu, varbinds: pdu.varbinds.map(repairedVarbind) };
}

const isSound = ({ value }: Varbind): boolean => repaired(value) === value;

function repairedVarbind(varbind: Varbind): Varbind {
  const value = repaired(varbind.value);
  return value === varbind.value ? varbind : { oid: varbind.oid, value };
}

/** Corrects a value whose meaning is certain. Any other that is invalid becomes `Undecoded`. */
export function repaired(value: Value): Value {
  switch (value.tag) {
    case Tag.Undecoded:
      return reinterpreted(value.sentTag, value.data) ?? value;
    case Tag.IpAddress:
      return value.data.length === 4 ? value : unreadable(value.tag, value.data);
    case Tag.Integer: // unsignedInteger: it stays positive.
      return fitsIn32Bits(value.data) ? value : unreadableNumber(value.tag, value.data);
    case Tag.Gauge32:
    case Tag.Counter32:
    case Tag.TimeTicks: {
      const { tag, data } = value;
      if (data >= 0 && data <= MAX_ARC) return value;
      if (tag === Tag.Gauge32 && !fitsIn32Bits(data)) return unreadableNumber(tag, data);
      // missingLeadingZero. wideCounter: these count modulo 2^32 (RFC 2578 sections 7.1.6, 7.1.8).
      return { tag, data: data >>> 0 };
    }
    default:
      return value;
  }
}

function reinterpreted(tag: number, data: Uint8Array): Value | undefined {
  switch (tag) {
    case Tag.Oid: // emptyOid
      return data.length === 0 ? { tag, data: [0, 0] } : undefined;
    case OBSOLETE.UInteger32: {
      const number = new BerReader(Buffer.from(data)).integerContent(data.length);
      return number === undefined ? undefined : repaired({ tag: Tag.Gauge32, data: number });
    }
    case OBSOLETE.NsapAddress:
      return { tag: Tag.OctetString, data };
    case OBSOLETE.BitString: // Its first octet counts the unused bits.
      return { tag: Tag.OctetString, data: data.subarray(1) };
    default: // nullWithContent
      return EMPTY_VALUES.find((empty) => empty.tag === tag);
  }
}

const fitsIn32Bits = (number: number): boolean => number >= -(2 ** 31) && number < 2 ** 32;

/** unreadableValue */
const unreadable = (sentTag: number, data: Uint8Array): Value => ({
  tag: Tag.Undecoded,
  data,
  sentTag,
});

function unreadableNumber(tag: number, number: number): Value {
  const octets = Buffer.alloc(8);
  octets.writeBigInt64BE(BigInt(number));
  return unreadable(tag, octets);
}
