import type { Reporter } from "../base/reporter.js";
import { Version } from "../message/community-message.js";
import { Failure, responseTo, TOO_BIG } from "../message/response.js";
import type { AcceptedMessage } from "./message-model.js";

/** RFC 3413 section 3.2 step 5, for noGroupName and noAccessEntry: the answer to send. */
export function encodeDenial({ counters }: Reporter, request: AcceptedMessage): Buffer {
  const { pdu, maxSize } = request;
  const isV1 = request.version === Version.V1;
  counters.snmpOutGetResponses++;
  const answer = request.encode(responseTo(pdu, new Failure("authorizationError", 0), isV1));
  if (answer.length <= maxSize) return answer;
  counters.snmpOutTooBigs++;
  return request.encode(responseTo(pdu, TOO_BIG, isV1));
}
