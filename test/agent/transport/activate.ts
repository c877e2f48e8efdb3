// Starts the CLI as systemd would: on sockets that another program has bound.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterTest } from "../../support/agents.js";
import { findTool, scratchFolder } from "../../support/environment.js";
import { cliPath, launch } from "../../support/processes.js";

export const ACTIVATE = findTool("systemd-socket-activate");

/** The command line of an agent with this configuration. */
export function serveWith(config) {
  const file = join(scratchFolder(), "agent.yaml");
  writeFileSync(file, typeof config === "string" ? config : JSON.stringify(config));
  return [process.execPath, cliPath, "serve", "--config", file];
}

/** The command starts when the first request comes. */
export async function activate(flags, command) {
  const service = launch(ACTIVATE, [...flags, ...command]);
  afterTest(() => service.stop("SIGKILL"));
  await service.printed(/Listening on/);
  return service;
}
