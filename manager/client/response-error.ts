import type { Oid } from "../../agent/ber/oid.js";
import { type ErrorStatus, SnmpError, STATUSES } from "../../agent/message/status.js";
import { withoutSecret } from "../walk/device-walker.js";

/** A variable of a request, as errors name it. */
export interface Subject {
  readonly oid: Oid;
  /** The name of its scalar or column, if a MIB gave it. */
  readonly name?: string | undefined;
}

/** An error status, from the agent or from the MIB's own rules, with the object that caused it. */
export class ResponseError extends SnmpError {
  /** The name of the scalar or column, or else its OID. Undefined if the agent names none. */
  readonly object: string | undefined;
  /** The instance, in dotted form. */
  readonly oid: string | undefined;

  /** @internal */
  constructor(status: ErrorStatus, subject: Subject | undefined, detail?: string) {
    const oid = subject && withoutSecret(subject.oid);
    const place = subject?.name ? `${subject.name} (${oid})` : oid;
    super(status, [place, status, detail].filter(Boolean).join(": "));
    this.object = subject?.name ?? oid;
    this.oid = oid;
  }
}

/** A status that SNMP does not define becomes genErr. */
export const statusOf = (errorStatus: number): ErrorStatus =>
  (STATUSES[errorStatus] as ErrorStatus | undefined) ?? "genErr";

/** The error of a response to a request for `subjects`. */
export function responseError(
  { errorStatus, errorIndex }: { errorStatus: number; errorIndex: number },
  subjects: readonly Subject[],
): ResponseError {
  const status = statusOf(errorStatus);
  const subject = subjects[subjects.length === 1 ? 0 : errorIndex - 1];
  if (subject) return new ResponseError(status, subject);
  const names = subjects.slice(0, 3).map(({ name, oid }) => name ?? withoutSecret(oid));
  const more = subjects.length > names.length ? " and others" : "";
  return new ResponseError(status, undefined, `the request was for ${names.join(", ")}${more}`);
}
