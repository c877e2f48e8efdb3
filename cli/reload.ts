// What SIGHUP does to `serve`.
import { isDeepStrictEqual } from "node:util";
import { type AgentOptions, configSchema } from "../agent/config/schema.js";
import type { Agent } from "../index.js";
import { readConfigFile } from "../config/config-file.js";
import { linesOf, type Log } from "./log.js";

const RELOADED = ["$schema", "views", "communities", "users", "targets"];

/** `running` is what the agent was started with, and `flags` those of its keys that flags gave. */
export function reload(
  agent: Agent,
  file: string,
  running: AgentOptions,
  flags: AgentOptions,
  log: Log,
): void {
  try {
    const edited = { ...readConfigFile(file, flags.state), ...flags };
    const keys = keysThatNeedRestart(running, edited);
    agent.replaceAccess(edited);
    log("info", `reloaded the views, communities, users and targets from ${file}`);
    if (!edited.communities?.length && !edited.users?.length)
      log("warn", `${file} has no communities and no users`);
    if (keys.length > 0)
      log("warn", `a restart is needed for the changes to ${keys.join(", ")}`, { keys });
  } catch (error) {
    log("error", [...linesOf(error), "the old configuration stays in force"]);
  }
}

function keysThatNeedRestart(running: AgentOptions, edited: AgentOptions): string[] {
  const [before, after] = [restartOnlySettings(running), restartOnlySettings(edited)];
  const keys = new Set([...before.keys(), ...after.keys()]);
  return [...keys].filter((key) => !isDeepStrictEqual(before.get(key), after.get(key)));
}

/** The defaults are filled in, so that writing one into the file is not a change. */
function restartOnlySettings(options: AgentOptions): Map<string, unknown> {
  const { system, listen, ...others } = configSchema.parse(options);
  return new Map<string, unknown>([
    ["listen", [listen].flat()],
    ...Object.entries(system).map(([key, value]) => [`system.${key}`, value] as const),
    ...Object.entries(others).filter(([key]) => !RELOADED.includes(key)),
  ]);
}
