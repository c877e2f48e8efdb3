import { Failure } from "../message/response.js";
import { SnmpError } from "../message/status.js";
import type { AccessContext } from "../tree/walk.js";
import type { Tree } from "../tree/tree.js";

/** The tree that an operation works on, and the requester's access to it. */
export interface Scope extends AccessContext {
  readonly tree: Tree;
}

/** Turns an SnmpError into a failure at one varbind. Other errors are rethrown. */
export function failureAt(position: number, error: unknown): Failure {
  if (error instanceof SnmpError) return new Failure(error.status, position);
  throw error;
}
