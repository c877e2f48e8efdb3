// What the journal keeps of a request or a notification, and the same as plain data.
import type { Oid } from "../../agent/ber/oid.js";
import { BerError, BerReader } from "../../agent/ber/reader.js";
import type { Peer } from "../../agent/base/address.js";
import type { Refusal } from "../../agent/base/events.js";
import { readCommunityPdu, readVersion, Version } from "../../agent/message/community-message.js";
import type { Notification } from "../../agent/message/notification.js";
import type { Pdu, Varbind } from "../../agent/message/pdu.js";
import { type RedactedVarbind, redact } from "../base/varbinds.js";

/** Of a request, and again of its answer. */
export const MAX_VARBINDS = 64;

export type Reason = Refusal["reason"] | "silence" | "loss";

interface RecordHeader {
  readonly device: number;
  readonly time: number;
  readonly failed: boolean;
}

interface AnsweredRequest extends RecordHeader {
  readonly peer: Peer;
  readonly version: number;
  readonly user: string | undefined;
  readonly context: string;
  readonly request: Pdu;
  readonly response: Pdu;
  readonly omitted: number;
  readonly delay: number | undefined;
  readonly reason: Reason | undefined;
}

interface UnansweredRequest extends RecordHeader {
  readonly peer: Peer;
  readonly user: string | undefined;
  readonly reason: Reason;
  /** It holds the community, so only its PDU is ever passed on. */
  readonly message: Buffer | undefined;
}

/** It points to what the engine made anyway. Nothing is copied or worded until somebody looks. */
export type LogRecord =
  AnsweredRequest | UnansweredRequest | (RecordHeader & { readonly sent: Notification });

export interface LogEntry extends RecordHeader {
  readonly peer?: Peer;
  readonly version?: number | undefined;
  readonly user?: string | undefined;
  readonly context?: string;
  readonly pduType?: number | undefined;
  readonly notification?: Oid;
  readonly asked: readonly RedactedVarbind[];
  readonly answer: readonly RedactedVarbind[];
  readonly omitted: number;
  readonly errorStatus?: number;
  readonly errorIndex?: number;
  readonly reason?: Reason | undefined;
  readonly delay?: number | undefined;
}

export const truncatePdu = (pdu: Pdu): Pdu =>
  pdu.varbinds.length > MAX_VARBINDS
    ? { ...pdu, varbinds: pdu.varbinds.slice(0, MAX_VARBINDS) }
    : pdu;

export const omittedCount = (varbinds: readonly Varbind[]): number =>
  Math.max(varbinds.length - MAX_VARBINDS, 0);

const redactAll = (varbinds: readonly Varbind[]): RedactedVarbind[] =>
  varbinds.slice(0, MAX_VARBINDS).map(redact);

export function toLogEntry(record: LogRecord): LogEntry {
  if ("sent" in record) {
    const { sent, ...stamp } = record;
    const { oid, varbinds } = sent;
    return {
      ...stamp,
      notification: oid,
      asked: [],
      answer: redactAll(varbinds),
      omitted: omittedCount(varbinds),
    };
  }
  if ("message" in record) {
    const { message, ...rest } = record;
    const { version, pdu } = message ? decodeRefused(message) : {};
    const varbinds = pdu?.varbinds ?? [];
    return {
      ...rest,
      version,
      pduType: pdu?.type,
      asked: redactAll(varbinds),
      answer: [],
      omitted: omittedCount(varbinds),
    };
  }
  const { request, response, ...rest } = record;
  const { errorStatus, errorIndex } = response;
  return {
    ...rest,
    pduType: request.type,
    asked: redactAll(request.varbinds),
    // An error only repeats the question.
    answer: errorStatus === 0 ? redactAll(response.varbinds) : [],
    errorStatus,
    errorIndex,
  };
}

/** SNMPv3's PDU is not for reading before the message has been admitted. */
function decodeRefused(message: Buffer): { version?: number; pdu?: Pdu } {
  try {
    const reader = new BerReader(message);
    const version = readVersion(reader);
    if (version !== Version.V1 && version !== Version.V2c) return { version };
    reader.octets();
    return { version, pdu: readCommunityPdu(reader, version) };
  } catch (error) {
    if (error instanceof BerError) return {};
    throw error;
  }
}
