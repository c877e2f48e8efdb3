import { dirname, resolve } from "node:path";
import * as z from "zod";
import { type AgentOptions, configSchema } from "../agent/config/schema.js";
import { readSettingsFile } from "../support/settings-file.js";
import { adviseOnSnmpdConf } from "./snmpd-conf.js";

/**
 * A relative `state` is found from the file, so that it does not move with the working folder.
 * `state` is that of a flag, which serves the keys that need one as well.
 */
export function readConfigFile(file: string, state?: string): AgentOptions {
  const withState = (given: unknown): unknown =>
    typeof given === "object" && !Array.isArray(given) ? { state, ...given } : given;
  const schema = z.preprocess(withState, configSchema);
  const input = readSettingsFile(file, schema, adviseOnSnmpdConf).input as AgentOptions;
  return input.state === undefined
    ? input
    : { ...input, state: resolve(dirname(file), input.state) };
}
