/** Error statuses, indexed by their numbers (RFC 3416 section 3). */
export const STATUSES = [
  "noError",
  "tooBig",
  "noSuchName",
  "badValue",
  "readOnly",
  "genErr",
  "noAccess",
  "wrongType",
  "wrongLength",
  "wrongEncoding",
  "wrongValue",
  "noCreation",
  "inconsistentValue",
  "resourceUnavailable",
  "commitFailed",
  "undoFailed",
  "authorizationError",
  "notWritable",
  "inconsistentName",
] as const;

export type Status = (typeof STATUSES)[number];
/** An error-status of RFC 3416, by name. */
export type ErrorStatus = Exclude<Status, "noError">;

const BRAND = Symbol.for("mibwright.SnmpError");

/** Thrown by a handler to answer with this status. SNMPv1 managers get the nearest that they know. */
export class SnmpError extends Error {
  override readonly name = "SnmpError";
  readonly status: ErrorStatus;

  /** The message is for the program's own use: SNMP carries none. */
  constructor(status: ErrorStatus, message: string = status) {
    super(message);
    if (STATUSES.indexOf(status) < 1) {
      throw new TypeError(`${JSON.stringify(status)} is not an SNMP error status`);
    }
    this.status = status;
  }

  /** @internal */
  get [BRAND](): true {
    return true;
  }

  /** @internal A process may hold two copies of the package, as under Jest or with two bundles. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (this !== SnmpError) return super[Symbol.hasInstance](value);
    return typeof value === "object" && value !== null && BRAND in value;
  }
}
