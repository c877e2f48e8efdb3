import { statSync } from "node:fs";
import { messageOf } from "../support/errors.js";

const POLL_MS = 50;
/** A save may empty a file, take it away or write it in parts. It is over when this long has passed. */
const QUIET_MS = 400;

/** Changes whenever the file that a path leads to is written, replaced or removed. */
export function stampOf(path: string): string {
  try {
    const { dev, ino, size, mtimeNs, ctimeNs } = statSync(path, { bigint: true });
    return [dev, ino, size, mtimeNs, ctimeNs].join();
  } catch (error) {
    return messageOf(error);
  }
}

/**
 * Calls `onSaved` after each save since the stamp `since`, and returns a way to stop. It polls the
 * path, because `fs.watch` stays with the old file after a rename or a swapped link, and hears
 * nothing from many shared folders.
 */
export function watchFile(path: string, since: string, onSaved: () => void): () => void {
  let seen = since;
  let changedAt: number | undefined;
  const timer = setInterval(() => {
    const stamp = stampOf(path);
    if (stamp !== seen) {
      seen = stamp;
      changedAt = performance.now();
    } else if (changedAt !== undefined && performance.now() - changedAt >= QUIET_MS) {
      changedAt = undefined;
      onSaved();
    }
  }, POLL_MS).unref();
  return () => clearInterval(timer);
}
