/** A result that is a promise only if a handler made it one. */
export type Pending<T> = T | Promise<T>;

/** `then`, without a promise where none is needed. */
export function after<T, U>(pending: Pending<T>, next: (value: T) => Pending<U>): Pending<U> {
  return pending instanceof Promise ? pending.then(next) : next(pending);
}

export function ignore(): void {
  // For a rejection that is dealt with elsewhere.
}

export type MaybePromise<T> = T | PromiseLike<T>;
