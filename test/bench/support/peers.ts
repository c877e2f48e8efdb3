// Starts the programs that are measured, each in a process of its own on loopback.
import { spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { findTool, scratchFolder } from "../../support/environment.js";
import { freePort } from "../../support/ports.js";
import { cliPath, netSnmpEnvironment } from "../../support/processes.js";
import { getUptime } from "./work.js";

const PATIENCE_MS = 60_000;

/** Sends a datagram every few milliseconds until one is answered. */
export async function ask(port, bytes, everyMs = 100) {
  const socket = createSocket("udp4");
  const send = () => socket.send(bytes, port, "127.0.0.1");
  const timer = setInterval(send, everyMs);
  try {
    send();
    const [reply] = await once(socket, "message", { signal: AbortSignal.timeout(PATIENCE_MS) });
    return reply;
  } finally {
    clearInterval(timer);
    socket.close();
  }
}

async function start(name, program, argsFor, options = {}) {
  const port = await freePort();
  const args = argsFor(port);
  const startedAt = performance.now();
  const child = spawn(program, args, {
    stdio: ["ignore", "ignore", "inherit", ...(options.ipc ? ["ipc"] : [])],
    ...options,
  });
  const kill = () => child.kill("SIGKILL");
  process.once("exit", kill);
  await ask(port, getUptime().requests[0], 2);
  return {
    name,
    port,
    child,
    pid: child.pid,
    firstAnswerMs: performance.now() - startedAt,
    residentMb: () =>
      Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))[1]) / 1024,
    async stop() {
      process.off("exit", kill);
      kill();
      await once(child, "exit");
    },
  };
}

/** One of the programs in ../peers. */
export function startNodePeer(name, args = [], options = {}) {
  const script = fileURLToPath(new URL(`../peers/${name}.js`, import.meta.url));
  const flags = process.env.PEER_FLAGS?.split(" ") ?? [];
  return start(name, process.execPath, (port) => [...flags, script, port, ...args], options);
}

/** With `--baseline=DIR`, the agent as it is built in another checkout, such as the last release. */
export async function startBaseline(args) {
  const folder = process.argv.find((word) => word.startsWith("--baseline="))?.split("=")[1];
  const env = folder && { ...process.env, PEER_DIST: resolve(folder, "dist") };
  return env && startNodePeer("mibwright", args, { env });
}

export function startSimulate(source) {
  const argsFor = (port) => [cliPath, "simulate", source, "--listen", `udp:127.0.0.1:${port}`];
  return start("simulate", process.execPath, argsFor, { stdio: "ignore" });
}

export function startSnmpd(moreLines = []) {
  const program = findTool("snmpd");
  if (!program) throw new Error("this benchmark needs Debian's snmpd");
  const config = join(scratchFolder(), "snmpd.conf");
  const lines = [
    "rocommunity public 127.0.0.1",
    "createUser bench SHA-256 authpassword AES privpassword",
    "rouser bench priv",
    "dontLogTCPWrappersConnects yes",
    ...moreLines,
  ];
  writeFileSync(config, `${lines.join("\n")}\n`);
  const argsFor = (port) => [
    "-f",
    "-C",
    "-c",
    config,
    "-Lf",
    "/dev/null",
    "-I",
    "-smux",
    `udp:127.0.0.1:${port}`,
  ];
  return start("snmpd", program, argsFor, { env: { ...process.env, ...netSnmpEnvironment() } });
}
