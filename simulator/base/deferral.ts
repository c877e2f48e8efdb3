// Lets a request wait for a large file without blocking the thread. The lookup of a source is
// synchronous, and lies deep within the engine's security models, so it ends with an exception.

/** The work must be repeated when `ready` resolves. */
export class Deferred extends Error {
  constructor(readonly ready: Promise<void>) {
    super("a file is being read");
  }
}

let isDeferrable = false;

/** Whether the caller is within `deferrable`, so that a `Deferred` may be thrown. */
export const mayDefer = (): boolean => isDeferrable;

/** Runs synchronous work that is safe to repeat. Returns the `Deferred` that stopped it, if one did. */
export function deferrable<Result>(work: () => Result): Result | Deferred {
  isDeferrable = true;
  try {
    return work();
  } catch (error) {
    if (error instanceof Deferred) return error;
    throw error;
  } finally {
    isDeferrable = false;
  }
}
