// An agent's events as lines of a log.
import type { Agent } from "../index.js";
import { shortList } from "../support/short-list.js";
import { RateLimiter } from "../support/rate-limiter.js";
import type { Log } from "./log.js";
import { logRefusals } from "./refusals.js";

export function logEvents(agent: Agent, log: Log, isVerbose: boolean): void {
  logRefusals(agent, (message, fields) => log("warn", message, fields));
  logProblems(agent, log);
  agent.on("agentx", (status) => {
    const { state, reason } = status;
    const level = state === "connected" ? "info" : "warn";
    log(level, `AgentX: ${state}${reason === undefined ? "" : `: ${reason}`}`, status);
  });
  if (isVerbose) logRequests(agent, log);
}

function logProblems(agent: Agent, log: Log): void {
  const limiter = new RateLimiter({
    summarize: (count, kinds) => {
      log("error", `${count} more problems in the last minute: ${kinds}`, { count });
    },
  });
  agent.on("closed", () => limiter.endWindow());
  agent.on("problem", ({ kind, object, message }) => {
    if (limiter.allows(message, kind)) log("error", message, { kind, object });
  });
}

const OIDS_SHOWN = 3;

function logRequests(agent: Agent, log: Log): void {
  agent.on("request", (request) => {
    const { address, operation, oids, status, milliseconds } = request;
    const asked = shortList([operation, ...oids], 1 + OIDS_SHOWN, " ");
    log(
      "debug",
      `${address || "AgentX"} ${asked}: ${status} in ${milliseconds.toFixed(2)} ms`,
      request,
    );
  });
}
