// snmpsim's ways as a service: a process of its own, a file with its ID, and another user.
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
 * Node cannot fork, so this runs the command again in a session of its own. It passes on what that
 * prints up to `lastLine`, and resolves to the status to end with.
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
      // A turn later, for what it has written to standard output.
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
      // The user that the process has become may have no right to.
    }
  });
}

export interface Account {
  readonly uid: number;
  readonly gid: number;
}

/** Undefined if the process stays who it is. As in snmpsim, only root heeds the two flags. */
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
  // Node looks a name up only by taking it on.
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

/** For good. `state` is a folder that the process must go on writing in. */
export async function dropPrivileges(
  { uid, gid }: Account,
  state: string | undefined,
): Promise<void> {
  // The package may lie where only root can read.
  await loadRecordedSender();
  if (state !== undefined) chownRecursively(state, { uid, gid });
  process.setgroups!([]);
  process.setgid!(gid);
  process.setuid!(uid);
}

/** It follows no link. */
function chownRecursively(folder: string, account: Account): void {
  lchownSync(folder, account.uid, account.gid);
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) chownRecursively(path, account);
    else lchownSync(path, account.uid, account.gid);
  }
}
