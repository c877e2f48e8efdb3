// One agent to a state folder. The lock is a listening socket: the kernel drops it when its process
// dies, and it holds between containers, where process ids mean nothing.
import { hash, randomBytes } from "node:crypto";
import { once } from "node:events";
import type { Stats } from "node:fs";
import { chmod, lchown, mkdir, readdir, readFile, realpath, rm, stat } from "node:fs/promises";
import { connect, createServer, type Server } from "node:net";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { codeOf, InputError } from "../../support/errors.js";
import { ignore } from "../base/pending.js";
import { withShortPath } from "./short-path.js";

const LOCK_NAME = /^lock-[0-9a-f]{12}$/;
/** How FAT, SMB and the shared folders of virtual machines refuse a socket. */
const NO_SOCKETS = ["ENOTSUP", "EOPNOTSUPP", "EPERM", "EINVAL", "ENOSYS", "EIO"];

export type Unlock = () => Promise<void>;

export async function lockFolder(folder: string): Promise<Unlock> {
  const real = await realpath(folder);
  const unlock = await (process.platform === "win32"
    ? lockFromOutside(real)
    : lockFromWithin(real).catch((error: unknown) => {
        if (NO_SOCKETS.includes(codeOf(error) ?? "")) return lockFromOutside(real);
        throw error;
      }));
  if (unlock) return unlock;
  throw new InputError(`the state folder ${folder} is in use by another agent`);
}

/** For a folder that can hold no socket. Other containers do not see such a lock. */
async function lockFromOutside(folder: string): Promise<Unlock | undefined> {
  if (process.platform === "win32") {
    return lockByName(`\\\\.\\pipe\\mibwright-${hash("sha256", folder.toLowerCase())}`);
  }
  const { dev } = await stat(folder);
  const name = `mibwright-${hash("sha256", `${dev} ${folder}`).slice(0, 16)}`;
  if (process.platform === "linux") return lockByName(`\0${name}`);
  const substitute = join(tmpdir(), name);
  await mkdir(substitute, { recursive: true, mode: 0o700 });
  return lockFromWithin(substitute);
}

/** A named pipe and an abstract socket leave nothing behind. */
async function lockByName(name: string): Promise<Unlock | undefined> {
  try {
    const server = await listen(name);
    return () => close(server);
  } catch (error) {
    if (codeOf(error) === "EADDRINUSE") return undefined;
    throw error;
  }
}

/** Each agent creates its socket before it looks for others, so two never both get the lock. */
function lockFromWithin(folder: string): Promise<Unlock | undefined> {
  return withShortPath(folder, async (short) => {
    const own = `lock-${randomBytes(6).toString("hex")}`;
    const server = await listen(join(short, own));
    const remove = (name: string): Promise<void> => rm(join(folder, name)).catch(ignore);
    const unlock = async (): Promise<void> => {
      await close(server);
      await remove(own);
    };
    try {
      await share(join(folder, own), await stat(folder));
      const others = (await readdir(folder)).filter((name) => LOCK_NAME.test(name) && name !== own);
      const live = await Promise.all(others.map((name) => isHeld(join(short, name), folder)));
      if (!live.includes(true)) {
        await Promise.all(others.map(remove));
        return unlock;
      }
    } catch (error) {
      await unlock();
      throw error;
    }
    await unlock();
    return undefined;
  });
}

/** Whoever may write in the folder must be able to connect, which needs write permission. */
async function share(lock: string, { uid, gid, mode }: Stats): Promise<void> {
  await chmod(lock, 0o600 | (mode & 0o022)).catch(ignore);
  await lchown(lock, process.getuid?.() === 0 ? uid : -1, gid).catch(ignore);
}

async function listen(path: string): Promise<Server> {
  const server = createServer((connection) => connection.destroy()).unref();
  await once(server.listen(path), "listening");
  return server;
}

async function close(server: Server): Promise<void> {
  await once(server.close(), "close");
}

async function isHeld(path: string, folder: string): Promise<boolean> {
  const socket = connect(path);
  try {
    await once(socket, "connect");
    return true;
  } catch (error) {
    if (codeOf(error) === "EACCES") return await isListed(basename(path), folder);
    return !["ECONNREFUSED", "ENOENT", "ENOTSOCK"].includes(codeOf(error) ?? "");
  } finally {
    socket.destroy();
  }
}

/** Another user's socket cannot be tried, but Linux lists those that are alive. */
async function isListed(name: string, folder: string): Promise<boolean> {
  const isLinux = process.platform === "linux";
  const sockets = isLinux && (await readFile("/proc/net/unix", "latin1").catch(ignore));
  if (sockets) return sockets.includes(`/${name}\n`);
  throw new Error(
    `another user has locked it. If no agent of theirs runs, remove ${join(folder, name)}`,
  );
}
