// Node cannot speak netlink, so what only netlink tells is asked of `ip`.
import { execFile } from "node:child_process";
import { delimiter } from "node:path";
import { promisify } from "node:util";
import type * as z from "zod";

/** Its answer, or nothing if iproute2 is not installed. */
export async function runIp<Answer>(
  args: readonly string[],
  schema: z.ZodType<Answer>,
): Promise<Answer | undefined> {
  if (process.platform !== "linux") return undefined;
  const PATH = [process.env.PATH ?? "/usr/bin", "/usr/sbin", "/sbin"].join(delimiter);
  const options = { env: { PATH }, timeout: 5000, maxBuffer: 2 ** 26 };
  try {
    const { stdout } = await promisify(execFile)("ip", ["-json", ...args], options);
    return schema.parse(JSON.parse(stdout));
  } catch {
    return undefined;
  }
}
