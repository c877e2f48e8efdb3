import { dirname, resolve } from "node:path";
import * as z from "zod";
import { type AgentOptions, configSchema } from "../agent/config/schema.js";
import { readSettingsFile } from "../support/settings-file.js";
import { isSnmpdConf, translateSnmpdConf } from "./snmpd-conf.js";

function adviseOnSnmpdConf(text: string): string | undefined {
  if (!isSnmpdConf(text)) return undefined;
  const fault = "this is net-snmp's snmpd.conf, and the configuration is YAML or JSON";
  const yaml = translateSnmpdConf(text);
  if (yaml === "") return `${fault}: see docs/configuration.md`;
  return `${fault}. Here are its communities and users in that form, with variables for their secrets:\n\n${yaml}`;
}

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
