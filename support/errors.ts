/** An error in the user's input or environment. Its message is complete, so its stack need not be shown. */
export class InputError extends Error {
  override readonly name: string = "InputError";
}

/** Under Jest, Node's own errors come from another realm, with another `Error`. */
function isError(thrown: unknown): thrown is Error {
  return thrown instanceof Error || Object.prototype.toString.call(thrown) === "[object Error]";
}

/** The message of anything thrown, even of a value that cannot be converted to a string. */
export function messageOf(thrown: unknown): string {
  try {
    const message: unknown = isError(thrown) ? thrown.message : thrown;
    return String(message);
  } catch {
    return "an unprintable value was thrown";
  }
}

/** The code of a system error, such as `ENOENT`. */
export function codeOf(thrown: unknown): string | undefined {
  const code: unknown = isError(thrown) && "code" in thrown ? thrown.code : undefined;
  return typeof code === "string" ? code : undefined;
}

/** Starts the message of an InputError with the place where it arose. */
export function withPlace(place: string, cause: unknown): unknown {
  if (!(cause instanceof InputError) || cause.message.startsWith(place)) return cause;
  return new InputError(`${place}: ${cause.message}`, { cause });
}

/** Runs `work`, and starts the message of an InputError that it throws with `place`. */
export function atPlace<Result>(place: string, work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    throw withPlace(place, cause);
  }
}
