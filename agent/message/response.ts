// From an operation's outcome to a Response PDU. Only here are errors mapped down to SNMPv1.
import { Tag } from "../ber/tag.js";
import { type Pdu, PduType, type Varbind } from "./pdu.js";
import { type ErrorStatus, STATUSES } from "./status.js";

/** An error status. `position` is the error index: a varbind counted from 1, or 0 for none. */
export class Failure {
  constructor(
    readonly status: ErrorStatus,
    readonly position: number,
  ) {}
}

export type Outcome = readonly Varbind[] | Failure;

export const TOO_BIG = new Failure("tooBig", 0);

/** RFC 3584 section 4.4. */
const V1_STATUS: Partial<Record<ErrorStatus, ErrorStatus>> = {
  wrongValue: "badValue",
  wrongEncoding: "badValue",
  wrongType: "badValue",
  wrongLength: "badValue",
  inconsistentValue: "badValue",
  noAccess: "noSuchName",
  notWritable: "noSuchName",
  noCreation: "noSuchName",
  inconsistentName: "noSuchName",
  authorizationError: "noSuchName",
  resourceUnavailable: "genErr",
  commitFailed: "genErr",
  undoFailed: "genErr",
};

export function responseTo(request: Pdu, outcome: Outcome, isV1: boolean): Pdu {
  const result = isV1 ? mapDownToV1(outcome) : outcome;
  const { requestId } = request;
  const type = PduType.Response;
  if (!(result instanceof Failure)) {
    return { type, requestId, errorStatus: 0, errorIndex: 0, varbinds: result };
  }
  const isTooBig = result.status === "tooBig";
  return {
    type,
    requestId,
    errorStatus: STATUSES.indexOf(result.status),
    errorIndex: isTooBig ? 0 : result.position,
    // RFC 3416 section 4.2.1 empties a tooBig; RFC 1157 section 4.1.2 does not.
    varbinds: isTooBig && !isV1 ? [] : request.varbinds,
  };
}

function mapDownToV1(outcome: Outcome): Outcome {
  if (outcome instanceof Failure) {
    return new Failure(V1_STATUS[outcome.status] ?? outcome.status, outcome.position);
  }
  // RFC 3584 section 4.2.2.3: Counter64 and the three exceptions, which have the highest tags.
  const unknown = outcome.findIndex(({ value }) => value.tag >= Tag.Counter64);
  return unknown < 0 ? outcome : new Failure("noSuchName", unknown + 1);
}
