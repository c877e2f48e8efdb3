// Running as a service, as snmpsim does: a daemon process, a PID file, and dropped privileges.
import { spawn } from "node:child_process";
import { lchownSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { loadRecordedSender } from "../../simulator/device/device-runtime.js";
import { UsageError } from "../../simulator/snmpsim/flags.js";
import { InputError, messageOf } from "../../support/errors.js";

const DAEMON_VARIABLE = "MIBWRIGHT_DAEMON";

export const isDaemon = (): boolean => process.env[DAEMON_VARIABLE] === String(process.ppid);

/**
 * Node cannot fork, so this runs the command again in a new session. It relays the child's output
 * up to `lastLine`, and resolves to the exit status.
 */
export function daemonize(lastLine: RegExp): Promise<number> {
  const child = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1)], {
    detached: true,
    stdio: ["ignore", "pipe", "pipe"],
    env: { ...process.env, [DAEMON_VARIABLE]: String(process.pid) },
  });
  child.stdout.pipe(process.stdout);
  return new Promise((resolve, reject) => {
    child.once("error", reject).once("close", (status) => resolve(status ?? 1));
    createInterface(child.stderr).on("line", (line) => {
      process.stderr.write(`${line}\n`);
      if (!lastLine.test(line)) return;
      // Wait one turn of the event loop, so that its standard output is relayed too.
      setImmediate(() => {
        for (const stream of [child.stdout, child.stderr]) stream.destroy();
        child.unref();
        resolve(0);
      });
    });
  });
}

export function writePidFile(path: string): void {
  try {
    writeFileSync(path, `${process.pid}\n`);
  } catch (cause) {
    throw new InputError(`cannot write --pid-file: ${messageOf(cause)}`, { cause });
  }
  process.once("exit", () => {
    try {
      rmSync(path);
    } catch {
      // After dropping privileges, the process may not be allowed to remove it.
    }
  });
}

export interface Account {
  readonly uid: number;
  readonly gid: number;
}

/** Returns undefined if the user does not change. As in snmpsim, the flags apply only to root. */
export function accountOf(
  user: string | undefined,
  group: string | undefined,
): Account | undefined {
  if (process.getuid?.() !== 0 || (user ?? group) === undefined) return undefined;
  if (user === undefined || group === undefined) {
    throw new UsageError("--process-user and --process-group go together");
  }
  const nameOrId = (text: string): string | number => (/^\d+$/.test(text) ? Number(text) : text);
  const ownGroup = process.getegid!();
  // Node can resolve a user or group name only by switching to it.
  try {
    process.setegid!(nameOrId(group));
    process.seteuid!(nameOrId(user));
    return { uid: process.geteuid!(), gid: process.getegid!() };
  } catch (cause) {
    throw new InputError(`cannot become ${user}:${group}: ${messageOf(cause)}`, { cause });
  } finally {
    process.seteuid!(0);
    process.setegid!(ownGroup);
  }
}

/** Switches to the account permanently, and gives it the `state` folder. */
export async function dropPrivileges(
  { uid, gid }: Account,
  state: string | undefined,
): Promise<void> {
  // The package may be installed where only root can read.
  await loadRecordedSender();
  if (state !== undefined) chownRecursively(state, { uid, gid });
  process.setgroups!([]);
  process.setgid!(gid);
  process.setuid!(uid);
}

/** Does not follow symbolic links. */
function chownRecursively(folder: string, account: Account): void {
  lchownSync(folder, account.uid, account.gid);
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) chownRecursively(path, account);
    else lchownSync(path, account.uid, account.gid);
  }
}
