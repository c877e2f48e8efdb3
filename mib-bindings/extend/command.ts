import { spawn } from "node:child_process";
import { constants } from "node:os";
import type { CommandConfig } from "../../agent/config/modules.js";
import { codeOf } from "../../support/errors.js";

/** All of it still fits in one UDP response. */
const MAX_OUTPUT_BYTES = 64_000;

export interface CommandResult {
  /** Standard output and standard error. */
  readonly output: Buffer;
  /** The exit status, or as in a shell: 128 plus the signal, or 127 or 126 if it did not start. */
  readonly status: number;
  readonly problem: string | undefined;
}

/** Runs a command without a shell. `signal` kills it. */
export function runCommand(
  { command: [program, ...args], timeout }: CommandConfig,
  cwd: string,
  signal: AbortSignal,
): Promise<CommandResult> {
  return new Promise((resolve) => {
    // A process group of its own, so that a script's children are killed with it.
    const detached = process.platform !== "win32";
    const child = spawn(program!, args, { cwd, detached, stdio: ["ignore", "pipe", "pipe"] });
    const chunks: Buffer[] = [];
    let size = 0;
    let problem: string | undefined;

    const finish = (status: number): void => {
      clearTimeout(timer);
      signal.removeEventListener("abort", kill);
      resolve({ output: Buffer.concat(chunks).subarray(0, MAX_OUTPUT_BYTES), status, problem });
    };
    const kill = (): void => {
      try {
        process.kill(detached ? -child.pid! : child.pid!, "SIGKILL");
      } catch {
        // It has ended, or it runs as another user.
      }
      // It is not waited for: it may hang in the kernel, or a daemon may hold its pipes.
      child.stdout.destroy();
      child.stderr.destroy();
      child.unref();
      finish(child.exitCode ?? 128 + constants.signals.SIGKILL);
    };
    const timer = setTimeout(() => {
      problem = `it was killed after ${timeout} ms`;
      kill();
    }, timeout);
    const collect = (chunk: Buffer): void => {
      if (size <= MAX_OUTPUT_BYTES) chunks.push(chunk);
      if ((size += chunk.length) > MAX_OUTPUT_BYTES)
        problem = `its output was cut to ${MAX_OUTPUT_BYTES} bytes`;
    };

    signal.addEventListener("abort", kill);
    child.on("error", (error) => {
      problem = `${program} could not be started: ${codeOf(error)}`;
      finish(codeOf(error) === "ENOENT" ? 127 : 126);
    });
    child.on("close", (code, killedBy) => finish(code ?? 128 + constants.signals[killedBy!]));
    child.once("spawn", () => {
      child.stdout.on("data", collect);
      child.stderr.on("data", collect);
    });
  });
}
