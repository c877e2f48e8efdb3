import { Failure } from "../message/response.js";
import { SnmpError } from "../message/status.js";
import type { View } from "../security/view.js";
import type { Request } from "../tree/request.js";
import type { Tree } from "../tree/tree.js";

/** What an operation works on, and for whom. */
export interface Scope {
  readonly tree: Tree;
  readonly view: View;
  readonly request: Request;
  /** SNMPv1 never sees a Counter64 (RFC 3584 section 4.2.2.1). */
  readonly hidesCounter64: boolean;
}

/** Blames a binding for an SnmpError. Anything else ends the whole request, and is thrown on. */
export function failureAt(position: number, error: unknown): Failure {
  if (error instanceof SnmpError) return new Failure(error.status, position);
  throw error;
}
