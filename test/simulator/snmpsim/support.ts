// snmpsim and `mibwright snmpsim`, started by one command line on one folder.
import { chmodSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { freePort } from "../../support/ports.js";
import { launch, launchCli } from "../../support/processes.js";

export const isRoot = process.getuid() === 0;
export const AS_NOBODY = isRoot ? ["--process-user=nobody", "--process-group=nogroup"] : [];

let top;

/** A folder that another user can reach and write in, with these files. A list is a file's lines. */
export function openFolder(files = {}) {
  if (!top) {
    top = mkdtempSync(join(tmpdir(), "mibwright-snmpsim-"));
    chmodSync(top, 0o755);
    process.on("exit", () => rmSync(top, { recursive: true, force: true }));
  }
  const folder = mkdtempSync(join(top, "t"));
  chmodSync(folder, 0o777);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    const text = Array.isArray(content) ? `${content.join("\n")}\n` : content;
    writeFileSync(join(folder, name), text, "latin1");
  }
  return folder;
}

/** `flagsOn` is given so many free ports. `home` holds the default data folder. */
async function start(launcher, flagsOn, { count = 1, home = openFolder(), cwd = undefined } = {}) {
  const ports = [];
  while (ports.length < count) ports.push(await freePort());
  const flags = [`--cache-dir=${openFolder()}`, ...AS_NOBODY, ...flagsOn(...ports)];
  const running = launcher(flags, { env: { HOME: home }, cwd });
  try {
    for (const port of ports) await running.printed(new RegExp(`Listening at .*:${port},`));
  } catch (error) {
    await running.stop("SIGKILL");
    throw error;
  }
  return Object.assign(running, { ports, port: ports[0] });
}

export const startTheirs = (flagsOn, options?) =>
  start((flags, more) => launch("snmpsimd", flags, more), flagsOn, options);
export const startOurs = (flagsOn, options?) =>
  start((flags, more) => launchCli(["snmpsim", ...flags], more), flagsOn, options);

export const endpoint = (port) => `--agent-udpv4-endpoint=127.0.0.1:${port}`;
