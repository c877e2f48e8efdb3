// Where subagents connect (RFC 2741 section 8).
import { once } from "node:events";
import { chmodSync, lstatSync, mkdirSync, unlinkSync } from "node:fs";
import { connect, type Server } from "node:net";
import { dirname, resolve } from "node:path";
import { isMainThread } from "node:worker_threads";
import { codeOf, messageOf } from "../../../support/errors.js";
import { resolveHost } from "../../base/address.js";
import { cannotListen, listenError } from "../../transport/listen-error.js";

const MODES = { owner: 0o600, group: 0o660, everyone: 0o666 };
const FOLDER_MODE = 0o755;
export type Access = keyof typeof MODES;

const REASONS: Record<string, string> = {
  EACCES: "this user may not write to its folder",
  EROFS: "its folder is read-only",
  ENOTDIR: "a part of the path is not a folder",
};

export async function listenOnPort(server: Server, host: string, port: number): Promise<void> {
  try {
    const [first] = await resolveHost(host);
    await once(server.listen({ host: first, port, exclusive: true }), "listening");
  } catch (cause) {
    throw listenError({ protocol: "tcp", host, port }, cause);
  }
}

export async function listenOnPath(server: Server, path: string, access: Access): Promise<void> {
  try {
    const isFile = process.platform !== "win32"; // On Windows the path names a pipe.
    if (isFile) await preparePath(path, access);
    // The umask makes the socket private from its creation. Only the main thread may set it.
    const mask = isMainThread ? process.umask(0o077) : undefined;
    try {
      server.listen({ path, exclusive: true });
    } finally {
      if (mask !== undefined) process.umask(mask);
    }
    if (isFile && server.listening) chmodSync(path, MODES[access]);
    await once(server, "listening");
  } catch (cause) {
    throw cannotListen(path, REASONS[codeOf(cause) ?? ""] ?? messageOf(cause), cause);
  }
}

/** Other users must be able to enter the folders that are made here, whatever the umask is. */
function makeFolder(path: string, access: Access): void {
  const folder = resolve(path);
  const firstMade = mkdirSync(folder, { recursive: true, mode: FOLDER_MODE });
  if (firstMade === undefined || access === "owner") return;
  for (let made = folder; made.startsWith(firstMade); made = dirname(made))
    chmodSync(made, FOLDER_MODE);
}

/** Makes the folder, or removes the socket that a killed master left there, and nothing else. */
async function preparePath(path: string, access: Access): Promise<void> {
  const found = lstatSync(path, { throwIfNoEntry: false });
  if (!found) {
    makeFolder(dirname(path), access);
    return;
  }
  if (!found.isSocket()) throw new Error("there is a file of that name, which is not a socket");
  const probe = connect(path);
  const probeError: unknown = await once(probe, "connect").then(
    () => undefined,
    (error: unknown) => error,
  );
  probe.destroy();
  if (codeOf(probeError) !== "ECONNREFUSED") {
    const reason = probeError ? "it is another user's socket" : "another master listens there";
    throw Object.assign(new Error(reason), { code: "EADDRINUSE" });
  }
  unlinkSync(path);
}
