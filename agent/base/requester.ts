/** The sender of a request. Every handler gets this as its last argument. */
export interface Requester {
  /**
   * The v3 user's name, or the community's `securityName`: by default its row name, such as
   * `community-1`.
   */
  readonly securityName: string;
  /** The sender's IP address. It is empty through AgentX, which does not pass it on. */
  readonly address: string;
  readonly context: string;
  /** Aborts once the answer is no longer awaited. */
  readonly signal: AbortSignal;
}
