// How many processes and logins the host has. Undefined where the system does not have the number.
import { readdir, readFile } from "node:fs/promises";
import { endianness } from "node:os";
import { readKernelFile } from "./files.js";

const numbered = (name: string): boolean => /^c?\d+$/.test(name);

export async function countProcesses(): Promise<number | undefined> {
  return (await readdir("/proc").catch(() => undefined))?.filter(numbered).length;
}

const USER_PROCESS = 7;
/** glibc's records are longer where they hold 64-bit times. */
const UTMP_RECORD = ["arm64", "s390x", "loong64"].includes(process.arch) ? 400 : 384;

export function countLogins(utmp: Buffer): number {
  let count = 0;
  for (let at = 0; at + UTMP_RECORD <= utmp.length; at += UTMP_RECORD) {
    const type = endianness() === "LE" ? utmp.readInt16LE(at) : utmp.readInt16BE(at);
    if (type === USER_PROCESS) count++;
  }
  return count;
}

/** Newer systems keep no utmp, and leave the list to logind. */
export async function countUsers(): Promise<number | undefined> {
  if (process.platform !== "linux") return undefined;
  const utmp = await readFile("/var/run/utmp").catch(() => undefined);
  if (utmp) return countLogins(utmp);
  const folder = "/run/systemd/sessions";
  const names = await readdir(folder).catch(() => undefined);
  if (!names) return undefined;
  const sessions = names.filter(numbered).map((name) => readKernelFile(`${folder}/${name}`));
  return (await Promise.all(sessions)).filter((text = "") => /^CLASS=user/m.test(text)).length;
}
