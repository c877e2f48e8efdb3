import { oneLine } from "./one-line.js";
import { RateLimiter } from "./rate-limiter.js";

/** Passes a message to `process.emitWarning`, as one line of type `MibwrightWarning`. */
export function emitWarning(message: string): void {
  process.emitWarning(oneLine(message), "MibwrightWarning");
}

/** Returns `emitWarning` at a limited rate, for messages that the program does not listen for. */
export function limitedWarnings(): (message: string) => void {
  const limiter = new RateLimiter({
    summarize: (count) => emitWarning(`${count} more warnings in the last minute`),
  });
  return (message) => {
    if (limiter.allows(message)) emitWarning(message);
  };
}
