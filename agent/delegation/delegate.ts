// What answers for a subtree in this agent's place: an upstream agent, or a subagent's session.
import type { Oid } from "../ber/oid.js";
import { Failure, type Outcome } from "../message/response.js";
import { type ErrorStatus, SnmpError, STATUSES } from "../message/status.js";
import type { Request } from "../tree/request.js";
import type { SearchRange } from "../tree/walk.js";
import type { Writer } from "../tree/subtree.js";

/** The contents of one read request to a delegate. */
export interface Query {
  readonly kind: "get" | "getnext" | "getbulk";
  readonly ranges: readonly SearchRange[];
  /** A `getbulk` has no non-repeaters. */
  readonly repetitions: number;
  /** The milliseconds that it may take. */
  readonly timeout: number;
  /** Whether it belongs to a GETNEXT or a GETBULK. */
  readonly isForWalk: boolean;
}

export interface Delegate extends Writer {
  /** For messages, and to count the requests that wait for it. */
  readonly name: string;
  /**
   * A subagent is searched one registration at a time, by ranges that have an end and may include
   * their start (RFC 2741 section 7.2.1.2). An upstream agent is searched as one tree, by SNMP.
   */
  readonly kind: "subagent" | "upstream";
  readonly supportsBulk: boolean;
  /** Resolves to the answer as it came, unchecked, or rejects with an SnmpError. */
  read(query: Query, request: Request): Promise<Outcome>;
  /** Checks that it is reachable. Only a delegate that can neither test nor undo a SET has this. */
  probe?(oid: Oid): Promise<unknown>;
}

/** The error in a delegate's response, if any. An unknown status becomes genErr. */
export function failureOf(status: number, position: number): Failure | undefined {
  if (status === 0) return undefined;
  return new Failure((STATUSES[status] as ErrorStatus | undefined) ?? "genErr", position);
}

/** A delegate is gone, or its response is invalid. A GET fails, and a walk may skip it. */
export class Unreachable extends SnmpError {
  constructor(message: string) {
    super("genErr", message);
  }
}

/** Reports a delegate's failure as a problem, and returns the error to throw. */
export function unreachable({ name }: Delegate, request: Request, reason: string): Unreachable {
  const message = `${name}: ${reason}`;
  request.report({ kind: "transport", message });
  return new Unreachable(message);
}
