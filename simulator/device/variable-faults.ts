// What faults and variations put in the way of one variable. `written` is the value of a SET.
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
  const spared = written ? "get" : "set";
  for (const active of faults) {
    if (active.type !== "error" || active.on === spared) continue;
    if (appliesTo(active, context) && startsWith(oid, active.oid))
      throw new SnmpError(active.status);
  }
  const refusal = variation?.failure?.(written);
  if (typeof refusal === "string") throw new SnmpError(refusal);
  return refusal;
}

export function delayFor(
  { variation }: Variable,
  conditions: Conditions,
  request: Request,
  written?: Value,
): Promise<void> | undefined {
  const milliseconds = variation?.delay?.(conditions, written);
  if (!milliseconds) return undefined;
  // It is the engine's one way to end a request without an answer.
  if (milliseconds === Infinity) throw new Overload();
  // The engine first refuses what is beyond its limit on waiting requests, so no timer is left over.
  let begin = ignore;
  const waited = request.join("delay", new Promise<void>((resolve) => (begin = resolve)));
  void conditions.wait(milliseconds).then(begin);
  return waited;
}
