// Errors and delays that faults and variations cause at one variable. `written` is a SET's value.
import { startsWith } from "../../agent/ber/oid.js";
import type { Value } from "../../agent/ber/value.js";
import { ignore } from "../../agent/base/pending.js";
import { SnmpError } from "../../agent/message/status.js";
import { Overload, type Request } from "../../agent/tree/request.js";
import type { Variable } from "../base/source.js";
import { appliesTo, type Conditions } from "./conditions.js";

/** Throws an error status, or returns an exception to give in place of the value. */
export function failureFor(
  { oid, variation }: Variable,
  { faults }: Conditions,
  context: string,
  written?: Value,
): Value | undefined {
  const otherOperation = written ? "get" : "set";
  for (const active of faults) {
    if (active.type !== "error" || active.on === otherOperation) continue;
    if (appliesTo(active, context) && startsWith(oid, active.oid))
      throw new SnmpError(active.status);
  }
  const failure = variation?.failure?.(written);
  if (typeof failure === "string") throw new SnmpError(failure);
  return failure;
}

export function delayFor(
  { variation }: Variable,
  conditions: Conditions,
  request: Request,
  written?: Value,
): Promise<void> | undefined {
  const milliseconds = variation?.delay?.(conditions, written);
  if (!milliseconds) return undefined;
  // Overload is the engine's only way to end a request without a response.
  if (milliseconds === Infinity) throw new Overload();
  // Join first: that throws if too many requests are waiting, before a timer is set.
  let begin = ignore;
  const waited = request.join("delay", new Promise<void>((resolve) => (begin = resolve)));
  void conditions.wait(milliseconds).then(begin);
  return waited;
}
