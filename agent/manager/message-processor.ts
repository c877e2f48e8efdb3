// A manager's message processing for each SNMP version (RFC 3412).
import type { BerReader } from "../ber/reader.js";
import { Tag } from "../ber/tag.js";
import { encodeCommunityMessage, readVersion, Version } from "../message/community-message.js";
import { type Pdu, PduType } from "../message/pdu.js";
import { readHeader } from "../message/v3-message.js";
import { readReplyPdu } from "./deviations.js";

export type Reply =
  | { readonly response: Pdu }
  /** `mayResend` is set if the report gave the missing engine ID or clock. */
  | { readonly refusal: string; readonly mayResend: boolean };

/** A message to send. */
export interface Transmission {
  /** What the reply will carry, as its request-id or msgID. */
  readonly id: number;
  readonly pdu: Pdu;
  /** For SNMPv3. */
  readonly contextName: Buffer;
}

export interface MessageProcessor {
  encode(transmission: Transmission): Buffer;
  /**
   * Returns undefined for a message that is not a reply. Throws a BerError for a reply that is
   * malformed, or that must not be trusted.
   */
  decode(reader: BerReader, sent: Transmission): Reply | undefined;
  /** The discovered engine. It is replaced when the peer's engine ID changes. */
  readonly peer?: object | undefined;
  /** A discovery message. */
  probe?(transmission: Transmission): Buffer;
}

/** The request-id or msgID of a message. The reader is left at the start. */
export function peekId(reader: BerReader): number {
  let id: number;
  if (readVersion(reader) === Version.V3) id = readHeader(reader).id;
  else {
    reader.skip(Tag.OctetString);
    reader.enter(reader.peekTag());
    id = reader.integer();
  }
  reader.offset = 0;
  reader.end = reader.bytes.length;
  return id;
}

export class CommunityProcessor implements MessageProcessor {
  constructor(
    private readonly version: number,
    private readonly community: Buffer,
  ) {}

  encode({ pdu }: Transmission): Buffer {
    return encodeCommunityMessage(this.version, this.community, pdu);
  }

  decode(reader: BerReader): Reply | undefined {
    const version = readVersion(reader); // otherVersion
    if (version !== Version.V1 && version !== Version.V2c) reader.fail("another version of SNMP");
    reader.skip(Tag.OctetString); // otherCommunity
    const response = readReplyPdu(reader);
    return response.type === PduType.Response ? { response } : undefined;
  }
}
