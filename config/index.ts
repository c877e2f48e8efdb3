// An agent's options from a file: `mibwright/config`.
import { fileURLToPath } from "node:url";
import type { AgentOptions } from "../agent/config/schema.js";

/**
 * Reads the YAML or JSON file that `mibwright serve --config` reads, for `createAgent` or
 * `agent.replaceAccess`. It fills in environment variables, and finds a relative `state` from the
 * file's folder. It rejects with the line of each error, and never shows a secret.
 */
export async function loadConfig(file: string | URL): Promise<AgentOptions> {
  const { readConfigFile } = await import("./config-file.js");
  return readConfigFile(typeof file === "string" ? file : fileURLToPath(file));
}
