// What the journal keeps of a request or a notification, and the same as plain data.
import type { Oid } from "../../agent/ber/oid.js";
import { BerError, BerReader } from "../../agent/ber/reader.js";
import type { Peer } from "../../agent/base/address.js";
import type { Refusal } from "../../agent/base/events.js";
import { readCommunityPdu, readVersion, Version } from "../../agent/message/community-message.js";
import type { Notification } from "../../agent/message/notification.js";
import type { Pdu, Varbind } from "../../agent/message/pdu.js";
import { type Binding, concealed } from "../base/bindings.js";

/** Of a request, and again of its answer. */
export const MAX_BINDINGS = 64;

export type Reason = Refusal["reason"] | "silence" | "loss";

interface Stamp {
  readonly device: number;
  readonly time: number;
  readonly failed: boolean;
}

interface Exchange extends Stamp {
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

interface Unanswered extends Stamp {
  readonly peer: Peer;
  readonly user: string | undefined;
  readonly reason: Reason;
  /** It holds the community, so only its PDU is ever passed on. */
  readonly message: Buffer | undefined;
}

/** It points to what the engine made anyway. Nothing is copied or worded until somebody looks. */
export type Happening = Exchange | Unanswered | (Stamp & { readonly sent: Notification });

export interface Entry extends Stamp {
  readonly peer?: Peer;
  readonly version?: number | undefined;
  readonly user?: string | undefined;
  readonly context?: string;
  readonly pduType?: number | undefined;
  readonly notification?: Oid;
  readonly asked: readonly Binding[];
  readonly answer: readonly Binding[];
  readonly omitted: number;
  readonly errorStatus?: number;
  readonly errorIndex?: number;
  readonly reason?: Reason | undefined;
  readonly delay?: number | undefined;
}

export const trimmed = (pdu: Pdu): Pdu =>
  pdu.varbinds.length > MAX_BINDINGS
    ? { ...pdu, varbinds: pdu.varbinds.slice(0, MAX_BINDINGS) }
    : pdu;

export const excessOf = (varbinds: readonly Varbind[]): number =>
  Math.max(varbinds.length - MAX_BINDINGS, 0);

const shown = (varbinds: readonly Varbind[]): Binding[] =>
  varbinds.slice(0, MAX_BINDINGS).map(concealed);

export function entryOf(happening: Happening): Entry {
  if ("sent" in happening) {
    const { sent, ...stamp } = happening;
    const { oid, varbinds } = sent;
    return {
      ...stamp,
      notification: oid,
      asked: [],
      answer: shown(varbinds),
      omitted: excessOf(varbinds),
    };
  }
  if ("message" in happening) {
    const { message, ...rest } = happening;
    const { version, pdu } = message ? legiblePartOf(message) : {};
    const varbinds = pdu?.varbinds ?? [];
    return {
      ...rest,
      version,
      pduType: pdu?.type,
      asked: shown(varbinds),
      answer: [],
      omitted: excessOf(varbinds),
    };
  }
  const { request, response, ...rest } = happening;
  const { errorStatus, errorIndex } = response;
  return {
    ...rest,
    pduType: request.type,
    asked: shown(request.varbinds),
    // An error only repeats the question.
    answer: errorStatus === 0 ? shown(response.varbinds) : [],
    errorStatus,
    errorIndex,
  };
}

/** SNMPv3's PDU is not for reading before the message has been admitted. */
function legiblePartOf(message: Buffer): { version?: number; pdu?: Pdu } {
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
