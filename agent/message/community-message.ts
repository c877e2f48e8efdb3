// The SNMPv1 and SNMPv2c message format (RFC 1157 section 4, RFC 1901 section 3).
import type { BerReader } from "../ber/reader.js";
import { Tag } from "../ber/tag.js";
import { sentTagOf } from "../ber/value.js";
import { sharedWriter } from "../ber/writer.js";
import { type Pdu, PduType, readPdu, readVarbinds, type TrapV1Pdu, writePdu } from "./pdu.js";

/** The version field's values. */
export const Version = { V1: 0, V2c: 1, V3: 3 } as const;

/** Enters a message of any version, and returns the version. */
export function readVersion(reader: BerReader): number {
  reader.enterLast(Tag.Sequence);
  return reader.integer();
}

/** Reads the PDU that follows the community, and refuses what the version does not have. */
export function readCommunityPdu(reader: BerReader, version: number): Pdu {
  if (version !== Version.V1) return readPdu(reader);
  if (reader.peekTag() === PduType.TrapV1) return readTrapV1(reader);
  const pdu = readPdu(reader);
  if (pdu.type > PduType.Set) reader.fail("a PDU that SNMPv1 does not have");
  for (const { value } of pdu.varbinds) {
    // RFC 3584 section 4.2.2.1: an answer would have to repeat the value.
    if (sentTagOf(value) >= Tag.Counter64) reader.fail("a type that SNMPv1 does not have");
  }
  return pdu;
}

function readTrapV1(reader: BerReader): TrapV1Pdu {
  reader.enterLast(PduType.TrapV1);
  return {
    type: PduType.TrapV1,
    requestId: 0,
    errorStatus: 0,
    errorIndex: 0,
    enterprise: reader.oid(),
    agentAddress: reader.octets(Tag.IpAddress),
    generic: reader.integer(),
    specific: reader.integer(),
    uptime: reader.integer(Tag.TimeTicks),
    varbinds: readVarbinds(reader),
  };
}

/** The most bytes around a PDU: the message's header, the version, and the community with its header. */
export const communityOverhead = (community: Uint8Array): number => 4 + 3 + 4 + community.length;

export function encodeCommunityMessage(version: number, community: Uint8Array, pdu: Pdu): Buffer {
  writePdu(sharedWriter.begin(), pdu);
  return finishCommunityMessage(version, community);
}

/** Wraps the PDU in the shared writer in a message. */
export function finishCommunityMessage(version: number, community: Uint8Array): Buffer {
  sharedWriter.octets(community);
  sharedWriter.integer(version);
  sharedWriter.wrap(Tag.Sequence);
  return sharedWriter.finish();
}
