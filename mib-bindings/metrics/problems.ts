import type { Agent } from "../../agent/agent.js";
import { RateLimiter } from "../../support/rate-limiter.js";
import type { ReportProblem } from "./source.js";

const LIMITS = { total: 10_000, perKind: 5 };

/** Every collection meets the same problems again, so each is reported once a minute. */
export function problemReporter(agent: Agent): ReportProblem {
  const limiter = new RateLimiter(LIMITS);
  return (object, reason, cause) => {
    const message = `${object}: ${reason}`;
    if (!limiter.allows(message, object)) return;
    agent.report({ kind: cause === undefined ? "value" : "handler", object, message, cause });
  };
}
