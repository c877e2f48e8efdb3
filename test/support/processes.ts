import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { findTool, root, scratchFolder } from "./environment.js";

/** The built CLI. `npm test` builds it first. */
export const cliPath = join(root, "dist", "cli", "main.js");

/** Starts a program and collects what it prints. */
export function launch(program, args, options = {}) {
  const child = spawn(findTool(program) ?? program, args, {
    ...options,
    env: { ...process.env, ...options.env },
  });
  const running = {
    child,
    stdout: "",
    stderr: "",
    ended: once(child, "close").then(([status]) => status),
    /** Resolves to the match, once either stream has printed one. */
    printed: (pattern) =>
      until(
        () => pattern.exec(running.stdout + running.stderr),
        () => `${pattern} in: ${running.stdout}${running.stderr}`,
      ),
    stop(signal = "SIGTERM") {
      child.kill(signal);
      return running.ended;
    },
  };
  child.stdout?.setEncoding("utf8").on("data", (text) => (running.stdout += text));
  child.stderr?.setEncoding("utf8").on("data", (text) => (running.stderr += text));
  return running;
}

/** Runs a program to its end. */
export async function run(program, args, options = {}) {
  const running = launch(program, args, options);
  running.child.stdin?.on("error", () => {}).end(options.input);
  const status = await running.ended;
  return { status, stdout: running.stdout, stderr: running.stderr };
}

export const cli = (args, options) => run(process.execPath, [cliPath, ...args], options);
export const launchCli = (args, options) => launch(process.execPath, [cliPath, ...args], options);

let toolState;

/** Keeps net-snmp's programs away from the machine's own configuration, MIBs and state. */
export function netSnmpEnvironment() {
  toolState ??= scratchFolder();
  return { SNMPCONFPATH: toolState, SNMP_PERSISTENT_DIR: toolState, MIBS: "" };
}

/** Runs one of Debian's SNMP tools. */
export const tool = (name, args) => run(name, args, { env: netSnmpEnvironment() });

/** Resolves to the first truthy result of `probe`. */
export async function until(probe, describe = () => String(probe), patience = 20_000) {
  const deadline = performance.now() + patience;
  for (;;) {
    const result = await probe();
    if (result) return result;
    if (performance.now() > deadline) throw new Error(`waited in vain for ${describe()}`);
    await sleep(10);
  }
}
