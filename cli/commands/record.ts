import type { Command } from "commander";
import { formatOid, type Oid } from "../../agent/ber/oid.js";
import type { Address } from "../../agent/base/address.js";
import type { Session } from "../../agent/manager/session.js";
import { record } from "../../simulator/recorder/recorder.js";
import { whyIncomplete } from "../../manager/walk/walker.js";
import { InputError } from "../../support/errors.js";
import { toPlainFile } from "../arguments.js";
import {
  addDevice,
  adviceOn,
  type DeviceOptions,
  openSession,
  repetitionsOf,
  repetitionsOption,
} from "../device.js";
import { mibPathOption, moduleOption, type NamingOptions } from "../module-options.js";
import { Names } from "../names.js";
import { counted, Progress, say } from "../output.js";

/** Where progress cannot rewrite its line, as in a log, it is printed once for this many values. */
const VALUES_PER_LOG_LINE = 10_000;

interface Options extends DeviceOptions, NamingOptions {
  out: string;
  repetitions: number;
  keepSecrets?: true;
}

const HELP = `
An existing recording is replaced only by a complete one, and only then is the exit status 0. After
Ctrl-C, a timeout or a failed subtree, the values so far are in the file if it is new, or beside it.

Examples:
  mibwright record 192.0.2.1 -c public --out switch.snmprec
  mibwright record 192.0.2.1 -c public ifTable --out ports.snmprec
  mibwright record 192.0.2.1 -v3 -u ops -a SHA-256 -A authpassword -x AES -X privpassword --out switch.snmprec`;

export function define(command: Command): void {
  command
    .description("record a real device into a .snmprec file")
    .requiredOption("-o, --out <file>", "the file to write", toPlainFile);
  addDevice(command)
    .argument("[name-or-oid]", "record only this subtree")
    .option("--keep-secrets", "also record communities and keys")
    .addOption(repetitionsOption())
    .addOption(moduleOption())
    .addOption(mibPathOption())
    .addHelpText("after", HELP)
    .action(async (address: Address, query: string | undefined, options: Options) => {
      const root = (await Names.load(options, [query], command)).subtree(query);
      return run(await openSession(address, options, command), root, options);
    });
}

async function run(session: Session, root: Oid | undefined, options: Options): Promise<void> {
  const progress = new Progress();
  let logged = 0;
  const onProgress = (count: number, last: Oid): void => {
    const text = `${count} values, at ${formatOid(last)}`;
    progress.update(text);
    if (process.stderr.isTTY || count - logged < VALUES_PER_LOG_LINE) return;
    logged = count;
    say(text);
  };
  const warn = (message: string): void => {
    progress.clear();
    say(message);
  };
  const result = await record(session, {
    keepSecrets: options.keepSecrets,
    file: options.out,
    root,
    repetitions: repetitionsOf(options),
    onProgress,
    warn,
  }).finally(() => progress.clear());
  const { count, secrets, file } = result;
  const incomplete = whyIncomplete(result);
  if (secrets > 0)
    say(
      `left out ${counted(secrets, "value")} that may hold communities or keys; --keep-secrets records them`,
    );
  if (count === 0) {
    const reason = incomplete ?? `the device has no ${secrets > 0 ? "other " : ""}values there`;
    throw new InputError(`${reason}; nothing was written${adviceOn(reason)}`);
  }
  if (incomplete) {
    const old = file === options.out ? "" : `, and ${options.out} is as it was`;
    throw new InputError(`${incomplete}; the ${count} values so far are in ${file}${old}`);
  }
  say(`recorded ${count} values in ${file}`);
}
