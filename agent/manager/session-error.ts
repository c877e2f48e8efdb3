/** A request got no answer that can be used. The message never holds a secret. */
export class SessionError extends Error {
  override readonly name = "SessionError";

  constructor(
    /**
     * - `timeout`: nothing came back.
     * - `refused`: an SNMPv3 report says why the agent does not answer.
     * - `malformed`: a reply came, but it cannot be read or does not answer the request.
     * - `network`: the request could not be sent.
     * - `closed`: the client was closed.
     */
    readonly kind: "timeout" | "refused" | "malformed" | "network" | "closed",
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function closedError(): SessionError {
  return new SessionError("closed", "the session was closed");
}
