/** Who asks. Every handler gets this as its last argument. */
export interface Requester {
  /** The v3 user's name, or the community's `securityName`, which by default is its name. */
  readonly securityName: string;
  /** The sender's IP address; empty through AgentX, which does not tell. */
  readonly address: string;
  readonly context: string;
  /** Aborts once the answer is no longer awaited. */
  readonly signal: AbortSignal;
}
