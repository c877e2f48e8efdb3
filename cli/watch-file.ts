import { statSync } from "node:fs";
import { messageOf } from "../support/errors.js";

const POLL_MS = 25;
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
 * Follows the saves since the stamp `since`, and returns a way to stop. `prepare` runs as soon as the
 * file rests, so that reading a large one takes up the wait for the save's end. What it returns runs
 * at that end, unless the file has changed again.
 *
 * It polls the path, because `fs.watch` stays with the old file after a rename or a swapped link,
 * and hears nothing from many shared folders.
 */
export function watchFile(path: string, since: string, prepare: () => () => void): () => void {
  let seen = since;
  let save: { readonly seenAt: number; apply?: () => void } | undefined;
  const timer = setInterval(() => {
    const stamp = stampOf(path);
    if (stamp !== seen) {
      seen = stamp;
      save = { seenAt: performance.now() };
    } else if (save && !save.apply) {
      save.apply = prepare();
    } else if (save?.apply && performance.now() - save.seenAt >= QUIET_MS) {
      save.apply();
      save = undefined;
    }
  }, POLL_MS).unref();
  return () => clearInterval(timer);
}
