import { NO_SUCH_OBJECT } from "../ber/value.js";
import type { Subtree } from "../tree/subtree.js";

/** The same subtree for a SET. To every read it is not there (SMIv1's write-only access). */
export function writeOnly({ name, oid, instance, writer }: Subtree): Subtree {
  return { name, oid, instance, writer, get: () => NO_SUCH_OBJECT, next: () => undefined };
}
