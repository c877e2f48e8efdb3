// Node cannot speak netlink, so what only netlink has is read through iproute2's `ip`.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { delimiter } from "node:path";
import { promisify } from "node:util";
import type * as z from "zod";
import { takeLines } from "./bulk-reads.js";
import { decodeKernelText } from "./text.js";

const MAX_OUTPUT = 2 ** 26;

function processOptions() {
  const PATH = [process.env.PATH ?? "/usr/bin", "/usr/sbin", "/sbin"].join(delimiter);
  return { env: { PATH }, timeout: 5000 };
}

/** The JSON output of `ip`, or undefined if iproute2 is not installed. */
export async function runIp<Answer>(
  args: readonly string[],
  schema: z.ZodType<Answer>,
): Promise<Answer | undefined> {
  if (process.platform !== "linux") return undefined;
  const options = { ...processOptions(), maxBuffer: MAX_OUTPUT, encoding: "buffer" } as const;
  try {
    const { stdout } = await promisify(execFile)("ip", ["-json", ...args], options);
    return schema.parse(JSON.parse(decodeKernelText(stdout)));
  } catch {
    return undefined;
  }
}

/** For output too long to parse at once: passes each line to `take`, until that returns false. */
export async function forEachIpLine(
  args: readonly string[],
  take: (line: string) => unknown,
): Promise<void> {
  if (process.platform !== "linux") return;
  const child = spawn("ip", ["-oneline", ...args], {
    ...processOptions(),
    stdio: ["ignore", "pipe", "ignore"],
  });
  try {
    await once(child, "spawn");
  } catch {
    return; // iproute2 is not installed.
  }
  await takeLines(child.stdout, take).finally(() => child.kill());
}
