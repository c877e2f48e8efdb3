import { createReadStream, statSync } from "node:fs";
import { addAbortSignal } from "node:stream";
import { type Command, Option } from "commander";
import { importCapture, type ImportResult } from "../../simulator/capture/importer.js";
import { InputError } from "../../support/errors.js";
import { counted, Progress, say } from "../output.js";
import { addUserOptions, type UserOptions } from "../user-options.js";
import { userOf } from "../user.js";

const CHUNK_BYTES = 1024 * 1024;

interface Options extends UserOptions {
  out: string;
  keepSecrets?: true;
}

const HELP = `
A file is named after its agent's address, and has the last value of each OID. Communities and
contexts that show different data get a file each. No existing file is changed.

Examples:
  mibwright import customer.pcapng --out devices
  mibwright import customer.pcap --out devices -u ops -a SHA-256 -A authpassword -x AES -X privpassword`;

export function define(command: Command): void {
  command
    .summary("make recordings from a packet capture")
    .description("Writes a .snmprec file for each agent whose responses a packet capture holds.")
    .argument("<capture>", "a pcap or pcapng file, which may be gzipped, or - for standard input")
    .requiredOption("-o, --out <dir>", "the folder to write to");
  addUserOptions(command)
    // These let a command line of `record` be reused. Every version and community is imported.
    .addOption(new Option("-v, --snmp-version <version>").hideHelp())
    .addOption(new Option("-c, --community <community>").hideHelp())
    .option("--keep-secrets", "also record communities and keys")
    .addHelpText("after", HELP)
    .action(run);
}

async function run(capture: string, options: Options, command: Command): Promise<void> {
  const { out: folder, keepSecrets } = options;
  const hasUser =
    options.user !== undefined || command.getOptionValueSource("privPassword") === "cli";
  const user = hasUser ? userOf(options, command) : undefined;
  const name = capture === "-" ? "standard input" : capture;
  const progress = new Progress();
  const onFile = (file: string, count: number): void => {
    progress.clear();
    say(`recorded ${counted(count, "value")} in ${file}`);
  };
  const input = read(capture, progress);
  const result = await importCapture(name, input, { folder, user, keepSecrets, onFile }).finally(
    () => progress.clear(),
  );
  summarize(result);
  const { isCut, interruption, files } = result;
  if (isCut) say(`${name} is cut short: its last packet is incomplete`);
  if (files.length === 0)
    throw new InputError(`${name}: ${interruption ?? "it shows no values"}; nothing was written`);
  if (interruption) throw new InputError(`${name}: ${interruption}; the rest was not read`);
}

/** Ctrl-C ends the input, so that the values so far are written. */
async function* read(capture: string, progress: Progress): AsyncIterable<Buffer> {
  const size = capture === "-" ? 0 : statSync(capture).size;
  const stream =
    capture === "-" ? process.stdin : createReadStream(capture, { highWaterMark: CHUNK_BYTES });
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  process.once("SIGINT", abort);
  let bytes = 0;
  try {
    for await (const chunk of addAbortSignal(controller.signal, stream) as AsyncIterable<Buffer>) {
      bytes += chunk.length;
      const share = size > 0 ? ` (${Math.floor((100 * bytes) / size)}%)` : "";
      progress.update(`Read ${(bytes / 1e6).toFixed(1)} MB${share}`);
      yield chunk;
    }
  } finally {
    process.off("SIGINT", abort);
  }
}

function summarize({ packets, responses, skippedPackets, skippedValues }: ImportResult): void {
  say(`read ${counted(packets, "packet")}, and used ${counted(responses, "response")}`);
  for (const [noun, skipped] of Object.entries({ packet: skippedPackets, value: skippedValues })) {
    for (const [reason, count] of [...skipped].sort(([, a], [, b]) => b - a))
      say(`skipped ${counted(count, noun)}: ${reason}`);
  }
}
