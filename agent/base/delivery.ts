import type { Events } from "./events.js";

/** The result of sending a notification to one target. */
export interface Delivery {
  /** The target's address, or `agentx`. */
  readonly target: string;
  /**
   * A trap is `sent`, and an inform `acknowledged` or, after its retries, `timeout`. It is `filtered`
   * if the target's view hides it, `dropped` if too many wait, and otherwise `failed`.
   */
  readonly status: "sent" | "acknowledged" | "timeout" | "filtered" | "dropped" | "failed";
  readonly reason?: string;
}

/** Reports a problem for each target that a notification should have reached and did not. */
export function reportUndelivered(
  events: Events,
  name: string,
  deliveries: readonly Delivery[],
): void {
  for (const { target, status, reason = status } of deliveries) {
    if (status === "sent" || status === "acknowledged" || status === "filtered") continue;
    const message = `${name} did not reach ${target}: ${reason}`;
    events.reportLimited(name, () => ({ kind: "transport", message }));
  }
}
