const QUIET_MS = 60_000;
const MOST_MESSAGES = 5;

/** Lets a few different messages about each subject through in a minute. */
export class RateLimiter {
  readonly #told = new Map<string, { readonly until: number; readonly messages: Set<string> }>();

  /** `compose` runs only while there is room. */
  pass<Note extends { readonly message: string }>(
    subject: string,
    compose: () => Note,
  ): Note | undefined {
    const now = performance.now();
    let told = this.#told.get(subject);
    if (!told || now >= told.until)
      this.#told.set(subject, (told = { until: now + QUIET_MS, messages: new Set() }));
    const { messages } = told;
    if (messages.size === MOST_MESSAGES) return undefined;
    const note = compose();
    if (messages.has(note.message)) return undefined;
    if (messages.add(note.message).size < MOST_MESSAGES) return note;
    return {
      ...note,
      message: `${note.message} (any more of these are not told for up to a minute)`,
    };
  }
}
