// One agent to a state folder. The lock is a listening socket: the kernel drops it when its process
// dies, and it holds between containers, where process ids mean nothing.
import { hash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { chmod, mkdtemp, readdir, realpath, rm, symlink } from "node:fs/promises";
import { connect, createServer, type Server } from "node:net";
import { join } from "node:path";
import { codeOf, InputError } from "../../support/errors.js";

/** A socket's path may have about 104 bytes, and a longer one is silently cut. */
const LONGEST_FOLDER = 80;
const LOCK_NAME = /^lock-[0-9a-f]{12}$/;

export type Unlock = () => Promise<void>;

export async function lockFolder(folder: string): Promise<Unlock> {
  const real = await realpath(folder);
  const unlock = await (process.platform === "win32" ? lockByPipe(real) : lockBySocket(real));
  if (unlock) return unlock;
  throw new InputError(`the state folder ${folder} is in use by another agent`);
}

async function lockByPipe(folder: string): Promise<Unlock | undefined> {
  try {
    const server = await listen(`\\\\.\\pipe\\mibwright-${hash("sha256", folder.toLowerCase())}`);
    return () => close(server);
  } catch (error) {
    if (codeOf(error) === "EADDRINUSE") return undefined;
    throw error;
  }
}

/** Each agent puts up its own socket before it looks for others, so two can never both win. */
function lockBySocket(folder: string): Promise<Unlock | undefined> {
  return withShortPath(folder, async (short) => {
    const own = `lock-${randomBytes(6).toString("hex")}`;
    const server = await listen(join(short, own));
    const unlock = async (): Promise<void> => {
      await close(server);
      await rm(join(folder, own), { force: true });
    };
    try {
      await chmod(join(folder, own), 0o600);
      const others = (await readdir(folder)).filter((name) => LOCK_NAME.test(name) && name !== own);
      const live = await Promise.all(others.map((name) => isListening(join(short, name))));
      if (!live.includes(true)) {
        await Promise.all(others.map((name) => rm(join(folder, name), { force: true })));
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

async function withShortPath<T>(folder: string, work: (path: string) => Promise<T>): Promise<T> {
  if (Buffer.byteLength(folder) <= LONGEST_FOLDER) return work(folder);
  const temporary = await mkdtemp("/tmp/mibwright-");
  try {
    await symlink(folder, join(temporary, "state"));
    return await work(join(temporary, "state"));
  } finally {
    await rm(temporary, { recursive: true });
  }
}

async function listen(path: string): Promise<Server> {
  const server = createServer((connection) => connection.destroy()).unref();
  await once(server.listen(path), "listening");
  return server;
}

async function close(server: Server): Promise<void> {
  await once(server.close(), "close");
}

async function isListening(path: string): Promise<boolean> {
  const socket = connect(path);
  try {
    await once(socket, "connect");
    return true;
  } catch (error) {
    return !["ECONNREFUSED", "ENOENT", "ENOTSOCK"].includes(codeOf(error) ?? "");
  } finally {
    socket.destroy();
  }
}
