import { accessSync, constants } from "node:fs";
import type { Command } from "commander";
import { formatAddress, hasIPv6Form, parseAddress } from "../../agent/base/address.js";
import { ignore } from "../../agent/base/pending.js";
import { labSchema } from "../../simulator/lab/schema.js";
import { setupOf } from "../../simulator/snmpsim/engines.js";
import {
  allOf,
  type Flag,
  lastOf,
  numberOf,
  readFlags,
  UsageError,
} from "../../simulator/snmpsim/flags.js";
import { endpointAt } from "../../simulator/snmpsim/rules.js";
import { messageOf } from "../../support/errors.js";
import { parseSettings } from "../../support/settings.js";
import { repeated } from "../arguments.js";
import { addUiOptions, type UiOptions } from "../console-options.js";
import { counted, print, say } from "../output.js";
import { checkJob, runCheck, snmpVersions } from "../simulate-options.js";
import type { Job, Listing } from "../simulate/part.js";
import { serveJob } from "../simulate/serve-job.js";
import { accountOf, dropPrivileges, daemonize, isDaemon, writePidFile } from "../snmpsim/daemon.js";
import { openSink, type Sink } from "../snmpsim/logging.js";

interface Options extends UiOptions {
  check?: true;
  writable?: true;
  versions?: string[];
  module?: string[];
  mibPath?: string[];
}

const READY = /^ready: /;

const HELP = `
snmpsim's flags:
  --data-dir=DIR                    recordings; a file's path in it is its community and context
  --agent-udpv4-endpoint=HOST:PORT  may be repeated, as may --agent-udpv6-endpoint=[HOST]:PORT
  --v2c-arch, --v3-only             only v1 and v2c, or only v3
  --v3-engine-id=HEX|auto           begins an engine, with the folders, users and endpoints after it
  --v3-context-engine-id=HEX        a further context engine ID, with the folders after it
  --v3-user=NAME                    with --v3-auth-key, --v3-auth-proto, --v3-priv-key and
                                    --v3-priv-proto after it (default: snmpsim's user "simulator")
  --args-from-file=FILE             further flags
  --max-varbinds=COUNT              in a GETBULK's answer (default: 64)
  --transport-id-offset=NUMBER      the number of the first endpoint (default: 0)
  --process-user=NAME, --process-group=NAME, --daemonize, --pid-file=FILE
  --logging-method=METHOD           stderr, stdout, null, file:PATH or syslog:FACILITY
  --quiet                           log nothing but that it is ready
Its other flags, such as --cache-dir, are accepted.

Example:
  mibwright snmpsim --data-dir=./data --agent-udpv4-endpoint=127.0.0.1:1161`;

export function define(command: Command): void {
  addUiOptions(command)
    .description("serve a folder of recordings with snmpsim's command line and rules")
    .usage("[options] [snmpsim's flags]")
    .option("--check", "read every file, report what is wrong, and end")
    .option("--writable", "let managers write any value, and create rows")
    .option("--versions <list>", "answer only these of 1, 2c and 3", snmpVersions)
    .option("-m, --module <module>", "a module whose names a walk uses; may be repeated", repeated)
    .option("-M, --mib-path <dir>", "a folder of MIB files to search; may be repeated", repeated)
    .addHelpText("after", HELP)
    // The order of snmpsim's flags matters, and commander's errors could show a key.
    .allowUnknownOption()
    .allowExcessArguments()
    .action(async (options: Options) => {
      try {
        const flags = readFlags(command.args);
        if (lastOf(flags, "version") === undefined) await snmpsim(flags, options);
        else print(command.parent!.version()!);
      } catch (error) {
        if (error instanceof UsageError) command.error(`error: ${error.message}`);
        throw error;
      }
    });
}

async function snmpsim(flags: readonly Flag[], options: Options): Promise<void> {
  const has = (name: Flag["name"]): boolean => lastOf(flags, name) !== undefined;
  const job = await jobOf(flags, options);
  if (options.check) return runCheck(job, unreadableFolders(flags));
  const account = accountOf(lastOf(flags, "process-user"), lastOf(flags, "process-group"));
  const seconds = numberOf(flags, "timeout") ?? 0;
  const isDetached = has("daemonize") && isDaemon();
  if (has("daemonize") && !isDetached) {
    process.exitCode = await daemonize(READY);
    return;
  }

  const method = lastOf(flags, "logging-method") ?? "stderr";
  const sink = openSink(method);
  const isStream = sink === say || sink === print;
  let log: Sink = has("quiet") ? ignore : sink;
  if (has("validate-data")) log((await checkJob(job, log)).summary);
  const serving = await serveJob(job, { ...options, threads: 1, say: (message) => log(message) });
  try {
    const pidFile = lastOf(flags, "pid-file");
    if (pidFile) writePidFile(pidFile);
    if (account) await dropPrivileges(account, job.lab.state);
  } catch (error) {
    await serving.close();
    throw error;
  }
  if (seconds > 0)
    setTimeout(() => process.emit("SIGTERM"), Math.min(1000 * seconds, 2 ** 31 - 1)).unref();

  for (const warning of unreadableFolders(flags)) log(warning);
  // The link may hold a generated token, so it is kept out of the log.
  if (serving.link) (isDetached ? say : print)(`console: ${serving.link}`);
  const lines = readyLines(job, serving.listing);
  // Scripts wait for these in the log or on standard error, so both have them.
  if (sink !== say) for (const line of lines) sink(line);
  say(lines.join("\n"));
  if (isDetached && isStream) log = ignore;
}

async function jobOf(flags: readonly Flag[], options: Options): Promise<Job> {
  const { writable, versions, module: mibs, mibPath } = options;
  const { lab, rules } = await setupOf(flags);
  const devices = lab.devices.map((group) => ({
    ...group,
    writable,
    ...(versions && { versions }),
  }));
  return {
    lab: parseSettings(labSchema(), { ...lab, mibs, mibPath, devices }, ""),
    file: undefined,
    defaults: {},
    shard: undefined,
    snmpsim: rules,
  };
}

/** As in snmpsim, these are only warnings: a folder may be created later. */
function unreadableFolders(flags: readonly Flag[]): string[] {
  return [...new Set(allOf(flags, "data-dir"))].flatMap((folder) => {
    try {
      accessSync(`${folder}/.`, constants.R_OK);
      return [];
    } catch (error) {
      return `cannot read --data-dir=${folder}: ${messageOf(error).replace(/, access .*/s, "")}`;
    }
  });
}

/** The endpoint lines have exactly snmpsim's wording, as scripts match them. */
function readyLines({ snmpsim: rules }: Job, { devices, contexts }: Listing): string[] {
  const lines = rules!.engines.flatMap(({ endpoints }, place) => {
    const sockets = devices[place]!.addresses.map((text) => parseAddress(text)!);
    return endpoints.map((endpoint) => {
      const port =
        endpoint.port || sockets.find((each) => endpointAt(endpoints, each) === endpoint)?.port;
      const where = formatAddress({ ...endpoint, host: endpoint.givenHost, port: port ?? 0 });
      const family = hasIPv6Form(endpoint.host) ? "IPv6" : "IPv4";
      return `Listening at UDP/${family} endpoint ${where.replace("udp:", "")}, transport ID ${endpoint.transportId}`;
    });
  });
  const files = counted(contexts.length, "file");
  return [
    ...lines,
    `ready: ${files}${devices.length > 1 ? ` in the first of ${devices.length} engines` : ""}`,
  ];
}
