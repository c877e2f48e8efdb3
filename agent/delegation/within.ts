/** Settles as the work does, or rejects with `late()` after so many milliseconds. The work goes on. */
export function within<Result>(
  milliseconds: number,
  work: Promise<Result>,
  late: () => Error,
): Promise<Result> {
  let timer: NodeJS.Timeout;
  const expired = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(late()), milliseconds);
  });
  return Promise.race([work, expired]).finally(() => clearTimeout(timer));
}
