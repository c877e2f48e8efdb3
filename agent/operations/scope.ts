import { Failure } from "../message/response.js";
import { SnmpError } from "../message/status.js";
import type { AccessContext } from "../tree/walk.js";
import type { Tree } from "../tree/tree.js";

/** What an operation works on, and for whom. */
export interface Scope extends AccessContext {
  readonly tree: Tree;
}

/** Blames a binding for an SnmpError. Anything else ends the whole request, and is thrown on. */
export function failureAt(position: number, error: unknown): Failure {
  if (error instanceof SnmpError) return new Failure(error.status, position);
  throw error;
}
