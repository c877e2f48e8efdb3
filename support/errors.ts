/** A fault in what the user gave or in their machine. Its message is complete; its stack is noise. */
export class InputError extends Error {
  override readonly name: string = "InputError";
}

/** The message of anything thrown, even of a value that refuses to become text. */
export function messageOf(thrown: unknown): string {
  try {
    const message: unknown = thrown instanceof Error ? thrown.message : thrown;
    return String(message);
  } catch {
    return "an unprintable value was thrown";
  }
}

/** The code of a system error, such as `ENOENT`. */
export function codeOf(thrown: unknown): string | undefined {
  const code: unknown = thrown instanceof Error && "code" in thrown ? thrown.code : undefined;
  return typeof code === "string" ? code : undefined;
}
