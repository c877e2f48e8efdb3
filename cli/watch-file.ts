import { type FileStamp, stampOf } from "../support/file-stamp.js";

const POLL_MS = 25;
/** A save may empty a file, remove it or write it in parts. It counts as done after this pause. */
const QUIET_MS = 400;

/**
 * Watches for saves after the stamp `since`, and returns a function that stops watching. `prepare`
 * runs as soon as the file stops changing, so that a large file is read during the pause. The
 * function that it returns runs after the pause, unless the file has changed again.
 *
 * It polls the path, because `fs.watch` stays with the old file after a rename or a swapped link,
 * and gets no events from many network file systems.
 */
export function watchFile(
  path: string,
  since: FileStamp | undefined,
  prepare: () => () => void,
): () => void {
  let seen = since?.version;
  let save: { readonly seenAt: number; apply?: () => void } | undefined;
  const timer = setInterval(() => {
    const version = stampOf(path)?.version;
    if (version !== seen) {
      seen = version;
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
