const { timeOrigin } = performance;

/** Microseconds since 1970 by a clock that all threads share and that is never set back. */
export const logClock = (): number => Math.round((timeOrigin + performance.now()) * 1000);
