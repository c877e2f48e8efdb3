// Why packets and values of a capture are not in a recording.

/** Each reason follows a count, as in "3 packets: not UDP". */
export const Skip = {
  NotIp: "not IP",
  NotUdp: "not UDP",
  NotSnmp: "not SNMP",
  BadHeader: "a malformed IP or UDP header",
  Truncated: "cut short by the snapshot length; capture with tcpdump -s 0",
  Fragment: "a fragment of an incomplete datagram; a filter by port drops all but the first",
  Malformed: "malformed SNMP",
  Request: "a request",
  Notification: "a notification or its acknowledgement",
  Report: "an SNMPv3 report",
  ErrorResponse: "a response with an error status",
  SetResponse: "a response to a SET, which only repeats the request",
  Encrypted: "encrypted; give the user with -u, -a, -A, -x and -X",
  OtherUser: "encrypted for another user than that of -u",
  WrongDigest: "the authentication password or protocol is wrong (-A, -a)",
  WrongPrivacy: "the privacy password or protocol is wrong (-X, -x)",
} as const;

/** Counts what was skipped, by reason. */
export class SkipCounts {
  readonly counts = new Map<string, number>();

  add(reason: string, count = 1): void {
    this.counts.set(reason, (this.counts.get(reason) ?? 0) + count);
  }
}
