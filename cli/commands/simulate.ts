import { delimiter } from "node:path";
import { workerData } from "node:worker_threads";
import { type Command, InvalidArgumentError } from "commander";
import type { AgentOptions } from "../../agent/config/schema.js";
import { type LabConfig, labSchema, MAX_DEVICES, MAX_ROWS } from "../../simulator/lab/schema.js";
import { parseShard } from "../../simulator/lab/shard.js";
import { isLabFile, readLabFile } from "../../simulator/launch.js";
import { InputError, messageOf } from "../../support/errors.js";
import { parseSettings } from "../../support/settings.js";
import { repeated, wholeNumber } from "../arguments.js";
import { addListenAddress } from "../listen-option.js";
import { readConfigFile } from "../../config/config-file.js";
import { addUiOptions, type UiOptions } from "../console-options.js";
import { type Log, type LogFormat, logFormatOption, withLog } from "../log.js";
import { runCheck, snmpVersions } from "../simulate-options.js";
import { report, reportAsJson } from "../simulate/report.js";
import { serveJob } from "../simulate/serve-job.js";
import { type Assignment, serveAssignment } from "../simulate/thread.js";
import { MIN_DEVICES_FOR_THREADS, MAX_THREADS } from "../simulate/threads.js";

interface Options extends UiOptions {
  config?: string;
  listen?: string[];
  state?: string;
  devices?: number;
  shard?: string;
  threads?: number;
  live?: true;
  writable?: true;
  versions?: string[];
  check?: true;
  rows?: number;
  seed?: number;
  module?: string[];
  mibPath?: string[];
  logFormat: LogFormat;
}

const DEFAULT_ADDRESS = "udp:127.0.0.1:1161";

const HELP = `
A SOURCE is recognized by its content:
  a recording    .snmprec, or snmpwalk's output; either may be packed with gzip or bzip2
  a folder       of recordings: the community or v3 context is the file's name
  a MODULE       a MIB module's name, file or folder, for which values are made up
  a lab file     YAML that lists devices, with their overrides, behaviours and faults

With no --config, a device answers the community "public"; with several recordings, their names.

Examples:
  mibwright simulate switch.snmprec
  mibwright simulate switch.snmprec --devices 1000 --listen udp:127.0.0.1:20000 --live
  mibwright simulate SNMPv2-MIB IF-MIB ./ACME-MIB.mib
  mibwright simulate lab.yaml --shard 1/4
  mibwright simulate lab.yaml --ui 127.0.0.1:8161`;

export function define(command: Command): void {
  command
    .description("serve recordings, MIB modules or a lab file as devices")
    .argument("<source...>", "a recording, a folder of them, a MIB module or a lab file")
    .option("--config <file>", "an agent's configuration: communities, v3 users, trap targets")
    .option("--listen <address>", `may be repeated (default: ${DEFAULT_ADDRESS})`, addListenAddress)
    .option("--state <dir>", "a folder for engine IDs, boots and what managers wrote")
    .option(
      "--devices <count>",
      "so many devices, on ports upward from --listen",
      wholeNumber(1, MAX_DEVICES),
    )
    .option("--shard <K/N>", "serve only the Kth of N fixed shares of the devices", checkedShard)
    .option(
      "--threads <count>",
      `to spread the devices over (default: 2 from ${MIN_DEVICES_FOR_THREADS} devices on)`,
      wholeNumber(1, MAX_THREADS),
    )
    .option("--live", "let uptime and counters advance")
    .option("--writable", "let managers write any value of a recording, and create rows")
    .option("--versions <list>", "answer only these of 1, 2c and 3", snmpVersions)
    .option("--check", "read every file, report what is wrong, and end")
    .option(
      "--rows <count>",
      "rows in each table of a MIB module (default: 3)",
      wholeNumber(0, MAX_ROWS),
    )
    .option(
      "--seed <number>",
      "for made-up values and faults (default: 1)",
      wholeNumber(0, 2 ** 32 - 1),
    )
    .option(
      "-m, --module <module>",
      "a module whose names a walk or a lab uses; may be repeated",
      repeated,
    )
    .option("-M, --mib-path <dir>", "a folder of MIB files to search; may be repeated", repeated);
  addUiOptions(command)
    .addOption(logFormatOption())
    .addHelpText("after", HELP)
    .action((sources: string[], options: Options) => {
      const { assignment } = (workerData ?? {}) as { assignment?: Assignment };
      if (assignment) return serveAssignment(assignment);
      return withLog(options.logFormat, (log) => simulate(sources, options, command, log));
    });
}

async function simulate(
  sources: string[],
  options: Options,
  command: Command,
  log: Log,
): Promise<void> {
  const file = sources.length === 1 && isLabFile(sources[0]!) ? sources[0] : undefined;
  if (file && options.devices) {
    command.error("error: --devices does not go with a lab file, which has `count`");
  }
  const config = options.config === undefined ? {} : readConfigFile(options.config, options.state);
  if ("agentx" in config) {
    throw new InputError(`${options.config!}: a simulated device cannot use agentx`);
  }
  const defaults = { listen: DEFAULT_ADDRESS, ...config };
  const given = file
    ? await readLabFile(file, defaults)
    : { devices: [{ source: sources, count: options.devices }] };
  const { shard, live, writable, versions, rows, logFormat } = options;
  const groupFlags = defined({ live, writable, versions, rows });
  const job = {
    lab: withFlags(given, options, groupFlags, defaults),
    file,
    defaults,
    shard,
    groupFlags,
  };

  if (options.check) return runCheck(job);
  const say = logFormat === "json" ? (message: string) => log("warn", message) : undefined;
  const running = await serveJob(job, { ...options, say });
  if (logFormat === "json") reportAsJson(running);
  else report(job, running);
}

const defined = (flags: object): object =>
  Object.fromEntries(Object.entries(flags).filter(([, value]) => value !== undefined));

function checkedShard(text: string): string {
  try {
    parseShard(text);
    return text;
  } catch (error) {
    throw new InvalidArgumentError(`(${messageOf(error)})`);
  }
}

function withFlags(
  lab: Partial<Omit<LabConfig, "devices">> & { devices: readonly object[] },
  { listen, state, seed, module = [], mibPath = [] }: Options,
  groupFlags: object,
  defaults: AgentOptions,
): LabConfig {
  const folders = mibPath.flatMap((list) => list.split(delimiter)).filter(Boolean);
  const flagged = {
    ...lab,
    ...defined({ listen, state, seed }),
    mibs: [...module, ...(lab.mibs ?? [])],
    mibPath: [...folders, ...(lab.mibPath ?? [])],
    devices: lab.devices.map((group) => ({ ...group, ...groupFlags })),
  };
  return parseSettings(labSchema(defaults), flagged, "");
}
