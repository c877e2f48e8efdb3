// Refused requests as lines for an operator, at a rate that a flood cannot raise.
import type { Agent, AgentEvents } from "../index.js";
import { RateLimiter } from "../support/rate-limiter.js";

type Refusal = AgentEvents["refused"];
type Log = (message: string, fields: Record<string, string | number>) => void;

export const ADVICE: Record<Refusal["reason"], string> = {
  malformed:
    "it is not a well-formed SNMP message; `mibwright decode` shows where a capture breaks",
  "bad-version": "its SNMP version is unknown, or not one that is answered here",
  "not-a-request": "it is a notification or an answer; point the sender at a trap receiver",
  "unknown-community": "unknown community; correct the manager, or add it to `communities`",
  "wrong-source": "its community is not allowed from this address; add the address to its `from`",
  "unknown-context":
    "nothing is served in its context; correct the manager's context name, or the community's `context`",
  "unknown-security-model": "its security model is not the USM, the only one for SNMPv3 here",
  "unknown-engine-id":
    "it is for another engine ID; have the manager discover again, and set `state` so that the ID stays",
  "unknown-user": "unknown user; correct the manager, or add it to `users`",
  "wrong-security-level":
    "wrong security level; use authPriv if the user has `priv`, authNoPriv if only `auth`, and else noAuthNoPriv",
  "wrong-digest":
    "wrong authentication password or protocol; compare the manager's with the user's `auth`",
  "not-in-time-window":
    "its engine time is stale; that is normal once after a restart, and otherwise a replay or two agents with one `engineId`",
  "decryption-failed":
    "wrong privacy password or protocol; compare the manager's with the user's `priv`",
  "no-access":
    "it has no right to that; see the `write` view and `context` of its community or user",
  overload: "too many requests are waiting; look for a slow handler, or poll less often",
};

/** Logs the first refusals that differ in sender or reason, and later a count of the rest. */
export class RefusalLog<Reason extends string = Refusal["reason"]> {
  readonly #limiter: RateLimiter;

  constructor(
    private readonly log: Log,
    private readonly advice: Record<Reason, string>,
    private readonly subject = "a request",
  ) {
    this.#limiter = new RateLimiter({
      summarize: (count, reasons) => {
        log(`refused ${count} more in the last minute: ${reasons}`, { count });
      },
    });
  }

  note(refusal: Omit<Refusal, "reason"> & { readonly reason: Reason }): void {
    const { reason, address, user } = refusal;
    const sender = user === undefined ? address : `${address} as user ${user}`;
    if (!this.#limiter.allows(`${reason} ${sender}`, reason)) return;
    this.log(`refused ${this.subject} from ${sender}: ${this.advice[reason]}`, { ...refusal });
  }

  end(): void {
    this.#limiter.endWindow();
  }
}

export function logRefusals(agent: Agent, log: Log): void {
  const refusals = new RefusalLog(log, ADVICE);
  agent.on("refused", (refusal) => refusals.note(refusal)).on("closed", () => refusals.end());
}
