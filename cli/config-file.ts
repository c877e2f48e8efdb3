import { dirname, resolve } from "node:path";
import { type AgentOptions, configSchema } from "../agent/config/schema.js";
import { readSettingsFile } from "../support/settings-file.js";

/** A relative `state` is found from the file, so that it does not move with the working folder. */
export function readConfigFile(file: string): AgentOptions {
  const { input } = readSettingsFile(file, configSchema);
  return input.state === undefined
    ? input
    : { ...input, state: resolve(dirname(file), input.state) };
}
