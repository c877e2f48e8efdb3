// Timeouts for work that cannot be cancelled. The work continues after its timeout.

/** Waits for the work, but no longer than so many milliseconds. Resolves to whether it has ended. */
export function endsWithin(milliseconds: number, work: Promise<unknown>): Promise<boolean> {
  let timer: NodeJS.Timeout;
  const expired = new Promise<boolean>((resolve) => {
    timer = setTimeout(resolve, milliseconds, false);
  });
  return Promise.race([work.then(() => true), expired]).finally(() => clearTimeout(timer));
}

/** Settles as the work does, or rejects with `late()` after so many milliseconds. */
export async function within<Result>(
  milliseconds: number,
  work: Promise<Result>,
  late: () => Error,
): Promise<Result> {
  if (await endsWithin(milliseconds, work)) return work;
  throw late();
}
