// Report PDUs (RFC 3412 section 7.1 step 3).
import { formatOid, parseOid } from "../ber/oid.js";
import { Tag } from "../ber/tag.js";
import { type Pdu, PduType } from "./pdu.js";

/** The counters that a report may carry. */
const REPORTED = {
  snmpUnknownSecurityModels: parseOid("1.3.6.1.6.3.11.2.1.1.0"),
  snmpInvalidMsgs: parseOid("1.3.6.1.6.3.11.2.1.2.0"),
  snmpUnknownPDUHandlers: parseOid("1.3.6.1.6.3.11.2.1.3.0"),
  snmpUnknownContexts: parseOid("1.3.6.1.6.3.12.1.5.0"),
  usmStatsUnsupportedSecLevels: parseOid("1.3.6.1.6.3.15.1.1.1.0"),
  usmStatsNotInTimeWindows: parseOid("1.3.6.1.6.3.15.1.1.2.0"),
  usmStatsUnknownUserNames: parseOid("1.3.6.1.6.3.15.1.1.3.0"),
  usmStatsUnknownEngineIDs: parseOid("1.3.6.1.6.3.15.1.1.4.0"),
  usmStatsWrongDigests: parseOid("1.3.6.1.6.3.15.1.1.5.0"),
  usmStatsDecryptionErrors: parseOid("1.3.6.1.6.3.15.1.1.6.0"),
};

export type ReportedCounter = keyof typeof REPORTED;

export function reportPdu(counter: ReportedCounter, count: number, requestId: number): Pdu {
  const value = { tag: Tag.Counter32, data: count % 2 ** 32 };
  const varbinds = [{ oid: REPORTED[counter], value }];
  return { type: PduType.Report, requestId, errorStatus: 0, errorIndex: 0, varbinds };
}

/** The name of a report's counter, or else its OID. */
export function counterOf({ varbinds }: Pdu): string {
  const sent = formatOid(varbinds[0]?.oid ?? []);
  return Object.entries(REPORTED).find(([, oid]) => formatOid(oid) === sent)?.[0] ?? sent;
}
