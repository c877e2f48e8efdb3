// A manager's message processing for each SNMP version (RFC 3412).
import type { BerReader } from "../ber/reader.js";
import {
  encodeCommunityMessage,
  readCommunityPdu,
  readVersion,
} from "../message/community-message.js";
import { type Pdu, PduType } from "../message/pdu.js";

/** The reply to the message with this ID. */
export type Reply = { readonly id: number } & (
  | { readonly response: Pdu; readonly contextName?: Buffer }
  /** `mayResend` is set if the report gave the missing engine ID or clock. */
  | { readonly refusal: string; readonly mayResend: boolean }
);

export interface MessageProcessor {
  /** `id` is what the reply will carry. Only SNMPv3 has a place for `contextName`. */
  encode(pdu: Pdu, contextName?: Buffer): { id: number; message: Buffer };
  /**
   * Returns undefined for a message that is not a valid reply. Throws a BerError for a malformed
   * one.
   */
  decode(reader: BerReader, isAwaited: (id: number) => boolean): Reply | undefined;
  /** The discovered engine. It is replaced when the peer's engine ID changes. */
  readonly peer?: object | undefined;
  /** A discovery message. */
  probe?(pdu: Pdu): { id: number; message: Buffer };
}

export class CommunityProcessor implements MessageProcessor {
  constructor(
    private readonly version: number,
    private readonly community: Buffer,
  ) {}

  encode(pdu: Pdu): { id: number; message: Buffer } {
    const message = encodeCommunityMessage(this.version, this.community, pdu);
    return { id: pdu.requestId, message };
  }

  decode(reader: BerReader): Reply | undefined {
    if (readVersion(reader) !== this.version) return undefined;
    reader.octets(); // Not compared: for `public@10`, some switches answer with `public`.
    const response = readCommunityPdu(reader, this.version);
    return response.type === PduType.Response ? { id: response.requestId, response } : undefined;
  }
}
