/** A message got no answer that can be used. Its text never holds a secret. */
export class SessionError extends Error {
  override readonly name = "SessionError";

  constructor(
    readonly kind: "timeout" | "refused" | "network" | "closed",
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}
