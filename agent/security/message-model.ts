// What a version's message processing and security hand to the operations (RFC 3411 section 4.2).
import type { BerReader } from "../ber/reader.js";
import type { Peer } from "../base/address.js";
import type { Pdu } from "../message/pdu.js";
import type { ReportedCounter } from "../message/reports.js";
import { NOTHING, type View } from "./view.js";

export interface MatchedCommunity {
  readonly name: Uint8Array;
  readonly context: string;
}

/** A community or a user, with what it may see. */
export interface Principal {
  readonly securityName: string;
  /** Set for a v3 user only: a name that events may show. */
  readonly user?: string | undefined;
  /** How it was authenticated: as a community, or as a user at a security level. */
  readonly authenticatedAs?: MatchedCommunity | number | undefined;
  readonly read: View;
  readonly write: View;
}

/** An authenticated principal that has no access entry. */
export function withoutAccess(securityName: string, user?: string): Principal {
  return { securityName, user, read: NOTHING, write: NOTHING };
}

/** A message whose sender is known. */
export interface AcceptedMessage {
  readonly version: number;
  readonly principal: Principal;
  readonly context: string;
  readonly pdu: Pdu;
  /** The whole message, if it is signed: a replay has the same bytes, wherever it comes from. */
  readonly signed?: Buffer | undefined;
  /** The largest message that the sender takes. */
  readonly maxSize: number;
  /** The most bytes that `encode` puts around a PDU. */
  readonly overhead: number;
  /** The message that carries a response back to this sender. */
  encode(response: Pdu): Buffer;
  /** In SNMPv3: the report to send back, or nothing if the PDU asks for no answer. */
  encodeReport?(counter: ReportedCounter, count: number): Buffer | undefined;
  /** In SNMPv3: the engine that the PDU's context belongs to. */
  readonly contextEngineId?: Buffer;
}

/** An SNMP application that processes incoming PDUs (RFC 3413). */
export interface Application<Link> {
  takes(pduType: number): boolean;
  processPdu(accepted: AcceptedMessage, peer: Peer, link: Link): void;
  /** Resolves once the PDUs that are now in flight have been answered. */
  drain?(): Promise<void>;
}

export interface MessageModel {
  /**
   * Reads what follows the version. A model counts and reports its own refusals, and returns
   * nothing for them, or a message to send. It throws a BerError for a malformed message.
   */
  processIncoming(
    reader: BerReader,
    version: number,
    peer: Peer,
  ): AcceptedMessage | Buffer | undefined;
}
