import type { Command } from "commander";
import { createAgent } from "../../index.js";
import { readConfigFile } from "../config-file.js";
import { print, say } from "../output.js";

interface Options {
  config?: string;
  listen?: string[];
  state?: string;
  jtec?: string;
}

export function define(command: Command): void {
  command
    .description("serve this host's system group and interfaces")
    .option("--config <file>", "a YAML or JSON configuration")
    .option(
      "--listen <address>",
      "such as udp:127.0.0.1:1161; may be repeated",
      (next, all?: string[]) => [...(all ?? []), next],
    )
    .option("--state <dir>", "a folder for what must survive a restart")
    .option("--jtec <chassis>", "also manage the Jtec modules that this YAML or JSON file lists")
    .action(async ({ config, listen, state, jtec }: Options) => {
      const base =
        config === undefined ? { communities: [{ name: "public" }] } : readConfigFile(config);
      const agent = createAgent({ ...base, ...(listen && { listen }), ...(state && { state }) });
      agent.on("problem", ({ message }) => say(message));
      if (jtec !== undefined) (await import("../chassis.js")).serveChassis(agent, jtec);
      await agent.start();
      for (const address of agent.addresses) print(`listening on ${address}`);
      for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => void agent.close());
    });
}
