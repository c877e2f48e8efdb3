// Calls the program's own functions without being held up by one that fails or hangs.
import { within } from "../../agent/base/deadline.js";
import { messageOf } from "../../support/errors.js";
import { COLLECT_TIMEOUT, type ReportProblem } from "./source.js";

/**
 * Wraps `read` so that it resolves to undefined, with a problem, if it throws or is late. It is not
 * called again until it has returned: callers meanwhile share the first call's result.
 */
export function guarded<Result>(
  name: string,
  read: () => Promise<Result>,
  report: ReportProblem,
): () => Promise<Result | undefined> {
  let pending: Promise<Result | undefined> | undefined;
  const late = (): Error => new Error(`no answer within ${COLLECT_TIMEOUT} ms`);
  const leaveOut = (cause: unknown): undefined => {
    report(name, `it is left out: ${messageOf(cause)}`, cause);
  };
  return () => {
    if (pending) return pending;
    const answer = read().finally(() => (pending = undefined));
    return (pending = within(COLLECT_TIMEOUT, answer, late).catch(leaveOut));
  };
}
