// What the traffic log keeps of a request or a notification, and its form as plain data.
import type { Oid } from "../../agent/ber/oid.js";
import { BerError, BerReader } from "../../agent/ber/reader.js";
import type { Peer } from "../../agent/base/address.js";
import type { Delivery } from "../../agent/base/delivery.js";
import type { Refusal } from "../../agent/base/events.js";
import { readCommunityPdu, readVersion, Version } from "../../agent/message/community-message.js";
import type { Notification } from "../../agent/message/notification.js";
import type { Pdu, Varbind } from "../../agent/message/pdu.js";
import type { RedactedVarbind } from "../base/varbinds.js";
import type { Secrets } from "./secrets.js";

/** An entry keeps this many varbinds of the request, and as many of the response. */
export const MAX_VARBINDS = 64;

/** Why a request was refused, or which fault dropped it. */
export type Reason = Refusal["reason"] | "silence" | "loss";

interface RecordHeader {
  /** From `logClock`. It orders entries, since `time` follows the system clock. */
  readonly id: number;
  readonly device: number;
  readonly time: number;
  readonly failed: boolean;
}

export interface AnsweredRequest extends RecordHeader {
  readonly peer: Peer;
  readonly version: number;
  readonly user: string | undefined;
  readonly context: string;
  readonly request: Pdu;
  readonly response: Pdu;
  readonly omitted: number;
  delay: number | undefined;
  readonly reason: Reason | undefined;
}

interface UnansweredRequest extends RecordHeader {
  readonly peer: Peer;
  readonly user: string | undefined;
  readonly context: string | undefined;
  readonly reason: Reason;
  /** The message holds the community, so only its PDU is passed on. */
  readonly message: Buffer | undefined;
}

interface NotificationRecord extends RecordHeader {
  readonly notification: Notification;
  /** Undefined if the agent has no targets. */
  readonly delivery: Delivery | undefined;
}

/** Refers to objects that the engine has made anyway. They are copied only when the log is read. */
export type LogRecord = AnsweredRequest | UnansweredRequest | NotificationRecord;

export interface LogEntry extends RecordHeader {
  readonly peer?: Peer;
  readonly version?: number | undefined;
  readonly user?: string | undefined;
  readonly context?: string | undefined;
  readonly pduType?: number | undefined;
  readonly notification?: Oid;
  readonly delivery?: Delivery | undefined;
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

export function toLogEntry(record: LogRecord, secrets: Secrets): LogEntry {
  const redactAll = (varbinds: readonly Varbind[]): RedactedVarbind[] =>
    varbinds.slice(0, MAX_VARBINDS).map((varbind) => secrets.redact(varbind));
  if ("notification" in record) {
    const { oid, varbinds } = record.notification;
    return {
      ...record,
      notification: oid,
      asked: [],
      answer: redactAll(varbinds),
      omitted: omittedCount(varbinds),
    };
  }
  if ("message" in record) {
    const { message, ...rest } = record;
    const { version, pdu } = message ? decodeUnanswered(message) : {};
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
    // An error response only repeats the request's varbinds.
    answer: errorStatus === 0 ? redactAll(response.varbinds) : [],
    errorStatus,
    errorIndex,
  };
}

/** Decodes as much as it can. An SNMPv3 PDU may be encrypted, so it is not read. */
function decodeUnanswered(message: Buffer): { version?: number; pdu?: Pdu } {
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
