// Unix sockets in a folder whose path may be longer than a socket's address holds.
import { access, mkdtemp, open, rm, symlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ignore } from "../base/pending.js";

/** A socket's path may have about 104 bytes, and a longer one is silently cut. */
const LONGEST_FOLDER = 80;

interface Alias {
  readonly path: string;
  remove(): Promise<void>;
}

const isShort = (path: string): boolean => Buffer.byteLength(path) <= LONGEST_FOLDER;

/** Gives `work` a short path that leads to the folder for as long as it runs. */
export async function withShortPath<Result>(
  folder: string,
  work: (path: string) => Promise<Result>,
): Promise<Result> {
  if (isShort(folder)) return work(folder);
  const alias =
    (await byDescriptor(folder).catch(ignore)) ??
    (await byLink(folder, tmpdir()).catch(ignore)) ??
    (await byLink(folder, "/tmp").catch(ignore));
  if (!alias) {
    throw new Error(`its path has over ${LONGEST_FOLDER} bytes, which needs a TMPDIR to write in`);
  }
  return work(alias.path).finally(() => alias.remove());
}

async function byDescriptor(folder: string): Promise<Alias | undefined> {
  if (process.platform !== "linux") return undefined;
  await access("/proc/self/fd");
  const handle = await open(folder, "r");
  return { path: `/proc/self/fd/${handle.fd}`, remove: () => handle.close() };
}

async function byLink(folder: string, base: string): Promise<Alias | undefined> {
  if (!isShort(join(base, "mibwright-XXXXXX", "state"))) return undefined;
  const temporary = await mkdtemp(join(base, "mibwright-"));
  const path = join(temporary, "state");
  await symlink(folder, path);
  return { path, remove: () => rm(temporary, { recursive: true }) };
}
