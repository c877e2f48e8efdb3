import { dirname } from "node:path";
import type { Command } from "commander";
import {
  type Agent,
  type AgentOptions,
  createAgent,
  type HostGroup,
  serveHost,
} from "../../index.js";
import { messageOf } from "../../support/errors.js";
import { logEvents } from "../agent-log.js";
import { addListenAddress } from "../listen-option.js";
import { readConfigFile } from "../../config/config-file.js";
import { addUiOptions, type UiOptions } from "../console-options.js";
import { walkCommand } from "../walk-command.js";
import { type Log, type LogFormat, logFormatOption, withLog } from "../log.js";
import { print } from "../output.js";
import { requireAccessBeyondLoopback } from "../exposure.js";
import { reload } from "../reload.js";

interface Options extends UiOptions {
  config?: string;
  listen?: string[];
  state?: string;
  host?: HostGroup[];
  hideInterfaces?: string[];
  hideMounts?: string[];
  jtec?: string;
  verbose?: boolean;
  logFormat: LogFormat;
}

const WITHOUT_CONFIG: AgentOptions = { communities: [{ name: "public" }] };

/** serveHost refuses an unknown group name. */
function addHostGroups(list: string, earlier: HostGroup[] = []): HostGroup[] {
  const names = list.toLowerCase().match(/[^\s,]+/g) ?? [list];
  return [...earlier, ...(names as HostGroup[])];
}

function addPatterns(list: string, earlier: string[] = []): string[] {
  return [...earlier, ...list.split(",").map((pattern) => pattern.trim())];
}

export function define(command: Command): void {
  command
    .summary("serve this host")
    .description(
      "Serves this host's interfaces, memory, load, disks and network. With no configuration " +
        "it listens on udp:127.0.0.1:1161, and the community public may read. Any address " +
        "beyond loopback needs a configuration with communities or users.",
    )
    .option("--config <file>", "a YAML or JSON configuration; SIGHUP reloads who has access")
    .option(
      "--listen <address>",
      "such as udp:127.0.0.1:1161 or tcp:[::1]:1161; may be repeated",
      addListenAddress,
    )
    .option("--state <dir>", "a folder for what must survive a restart")
    .option(
      "--host <groups>",
      "what of the host is shown, with commas between: interfaces, resources, memory, load, disks, " +
        "ip, routes, tcp, udp, ethernet and sensors are the default; all adds processes and " +
        "sockets; arguments adds the processes' arguments, which may hold passwords",
      addHostGroups,
    )
    .option(
      "--hide-interfaces <patterns>",
      "interfaces to leave out, such as 'veth*,br-*'",
      addPatterns,
    )
    .option(
      "--hide-mounts <patterns>",
      "mount points to leave out, such as '/var/lib/docker/*'",
      addPatterns,
    )
    .option("--jtec <chassis>", "also manage the Jtec modules that this YAML or JSON file lists")
    .option("--verbose", "log each request")
    .addOption(logFormatOption());
  addUiOptions(command).action(serve);
}

function serve(options: Options): Promise<void> {
  return withLog(options.logFormat, (log) => start(options, log));
}

async function start(
  {
    config,
    listen,
    state,
    host,
    hideInterfaces,
    hideMounts,
    jtec,
    verbose = false,
    logFormat,
    ...ui
  }: Options,
  log: Log,
): Promise<void> {
  const configured = config === undefined ? WITHOUT_CONFIG : readConfigFile(config, state);
  const flags = { ...(listen && { listen }), ...(state !== undefined && { state }) };
  const options = { ...configured, ...flags };
  await requireAccessBeyondLoopback(options, config);
  const { extend, ...agentOptions } = options;
  const agent = createAgent(agentOptions);
  logEvents(agent, log, verbose);
  serveHost(agent, host, { hideInterfaces, hideMounts });
  if (extend) {
    const { serveExtend } = await import("../../mib-bindings/extend/extend.js");
    serveExtend(agent, extend, dirname(config!));
  }
  const jtecManager =
    jtec === undefined ? undefined : (await import("../chassis.js")).serveChassis(agent, jtec, log);

  const close = (): void =>
    void agent.close().catch((error: unknown) => {
      log("error", messageOf(error));
      process.exitCode = 1;
    });
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, close);
  if (config !== undefined) process.on("SIGHUP", () => reload(agent, config, options, flags, log));
  if (ui.ui)
    await (await import("../console.js")).startWithConsole(agent, jtecManager, ui, log, logFormat);
  else await agent.start();
  announce(agent, options, log, logFormat);
}

function announce({ addresses }: Agent, options: AgentOptions, log: Log, format: LogFormat): void {
  const [first] = addresses;
  if (first === undefined) return;
  const listening = `listening on ${addresses.join(", ")}`;
  if (format === "json") log("info", listening, { addresses });
  else print(listening);
  const command = walkCommand(first, options);
  if (!command)
    log("warn", "nobody is answered: the configuration has no communities and no users");
  else if (format === "text") print(`try: ${command}`);
}
