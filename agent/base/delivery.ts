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
