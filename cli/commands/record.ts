import { isIPv6 } from "node:net";
import { type Command, InvalidArgumentError, Option } from "commander";
import { formatOid, type Oid, parseOid } from "../../agent/ber/oid.js";
import { userSchema } from "../../agent/config/access.js";
import { type Address, parseAddress } from "../../agent/ground/address.js";
import { Session, type SessionOptions } from "../../agent/manager/session.js";
import { record } from "../../simulator/recorder/recorder.js";
import { InputError } from "../../support/errors.js";
import { checkSettings } from "../../support/settings.js";
import { wholeNumber } from "../arguments.js";
import { Progress, say } from "../output.js";

const LEVELS = ["noAuthNoPriv", "authNoPriv", "authPriv"];
const SNMP_PORT = 161;
/** Where progress cannot rewrite its line, as in a log, it is told once in so many values. */
const SILENCE_ADVICE =
  "\ncheck the address, the version and the community: a wrong one gets no answer";
const VALUES_PER_LOG_LINE = 10_000;

interface Options {
  out: string;
  snmpVersion?: "1" | "2c" | "3";
  community?: string;
  user?: string;
  level?: string;
  authProtocol: string;
  authPassword?: string;
  privProtocol: string;
  privPassword?: string;
  context?: string;
  timeout: number;
  retries: number;
  repetitions: number;
}

const HELP = `
What has come is in the file at every moment, so Ctrl-C loses nothing. The exit status is 0 only if
the walk reached its end.

Examples:
  mibwright record 192.0.2.1 -c public --out switch.snmprec
  mibwright record 192.0.2.1 -v3 -u ops -a SHA-256 -A authpassword -x AES -X privpassword --out switch.snmprec`;

export function define(command: Command): void {
  const secret = (flags: string, description: string, variable: string): Option =>
    new Option(flags, description).env(variable);
  command
    .description("record a real device into a .snmprec file")
    .argument("<host>", "a name or an address, with :PORT if that is not 161", toAddress)
    .argument("[oid]", "record only this subtree", toOid)
    .requiredOption("-o, --out <file>", "the file to write", toPlainFile)
    .option(
      "-v, --snmp-version <version>",
      "1, 2c or 3 (default: 3 with a user, or else 2c)",
      oneOf(["1", "2c", "3"]),
    )
    .addOption(secret("-c, --community <community>", "for versions 1 and 2c", "SNMP_COMMUNITY"))
    .option("-u, --user <name>", "for version 3")
    .option(
      "-l, --level <level>",
      `${LEVELS.join(", ")} (default: by the passwords)`,
      oneOf(LEVELS),
    )
    .option("-a, --auth-protocol <name>", "MD5, SHA, SHA-224, SHA-256, SHA-384 or SHA-512", "MD5")
    .addOption(secret("-A, --auth-password <password>", "to sign with", "SNMP_AUTH_PASSWORD"))
    .option(
      "-x, --priv-protocol <name>",
      "DES, AES, AES-192, AES-256, AES-192-C or AES-256-C",
      "DES",
    )
    .addOption(secret("-X, --priv-password <password>", "to encrypt with", "SNMP_PRIV_PASSWORD"))
    .option("-n, --context <name>", "a version 3 context")
    .option("-t, --timeout <seconds>", "to wait for each answer", toSeconds, 1)
    .option("-r, --retries <count>", "for each request", wholeNumber(0, 1000), 5)
    .option(
      "--repetitions <count>",
      "values to ask for at once; 0 uses GETNEXT",
      wholeNumber(0, 1000),
      25,
    )
    .addHelpText("after", HELP)
    .action((address: Address, root: Oid | undefined, options: Options) => {
      const { timeout, retries } = options;
      const credentials = credentialsOf(options, (message) => command.error(`error: ${message}`));
      const session = new Session({ address, timeout: timeout * 1000, retries, ...credentials });
      const repetitions = credentials.version === "1" ? 0 : options.repetitions;
      return run(session, root, repetitions, options.out);
    });
}

async function run(
  session: Session,
  root: Oid | undefined,
  repetitions: number,
  file: string,
): Promise<void> {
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
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"])
    process.once(signal, () => void session.close());
  const { count, interruption } = await record(session, {
    file,
    root,
    repetitions,
    onProgress,
    warn,
  }).finally(() => progress.clear());
  if (count === 0) {
    const reason = interruption ?? "the device has no values there";
    const advice = reason.startsWith("no answer") ? SILENCE_ADVICE : "";
    throw new InputError(`${reason}; nothing was written${advice}`);
  }
  if (interruption)
    throw new InputError(`${interruption}; the ${count} values so far are in ${file}`);
  say(`recorded ${count} values in ${file}`);
}

type Credentials = SessionOptions extends infer Each
  ? Each extends unknown
    ? Omit<Each, "address" | "timeout" | "retries">
    : never
  : never;

const FLAGS = new Map(
  Object.entries({
    name: "-u",
    "auth.protocol": "-a",
    "auth.password": "-A",
    auth: "-A",
    "priv.protocol": "-x",
    "priv.password": "-X",
    priv: "-X",
  }),
);

function credentialsOf(options: Options, misused: (message: string) => never): Credentials {
  const { community, user: name, authPassword, privPassword, context } = options;
  const version = options.snmpVersion ?? (name === undefined ? "2c" : "3");
  if (version !== "3")
    return {
      version,
      community: community ?? misused("give a community with -c, or a user with -u"),
    };
  if (name === undefined) misused("version 3 needs a user: give -u");
  const byPasswords = privPassword !== undefined ? 2 : authPassword !== undefined ? 1 : 0;
  const level = options.level === undefined ? byPasswords : LEVELS.indexOf(options.level);
  const result = checkSettings(userSchema, {
    name,
    auth:
      level > 0
        ? {
            protocol: options.authProtocol,
            password: authPassword ?? misused("this level needs a password: give -A"),
          }
        : undefined,
    priv:
      level > 1
        ? {
            protocol: options.privProtocol,
            password: privPassword ?? misused("this level needs a password: give -X"),
          }
        : undefined,
  });
  if ("value" in result) return { version, user: result.value, context };
  const { path, message } = result.faults[0]!;
  return misused(`${FLAGS.get(path.join("."))!}: ${message}`);
}

/** As net-snmp takes them: in any case, and `2` for `2c`. */
function oneOf(words: readonly string[]): (text: string) => string {
  return (text) => {
    const word = words.find((each) =>
      [text, `${text}c`].some((given) => given.toLowerCase() === each.toLowerCase()),
    );
    if (word === undefined)
      throw new InvalidArgumentError(`It must be one of ${words.join(", ")}.`);
    return word;
  };
}

function toAddress(text: string): Address {
  const host = isIPv6(text) ? `[${text}]` : text;
  const address =
    (/:\d+$/.test(host) ? parseAddress(host) : undefined) ?? parseAddress(`${host}:${SNMP_PORT}`);
  if (address?.protocol === "udp" && address.port > 0) return address;
  throw new InvalidArgumentError(
    "It must be a UDP address like 192.0.2.1, switch:1161 or [::1]:161.",
  );
}

function toOid(text: string): Oid | undefined {
  try {
    return /^\.?1$/.test(text) ? undefined : parseOid(text);
  } catch {
    throw new InvalidArgumentError("It must be an OID like 1.3.6.1.2.1.");
  }
}

function toSeconds(text: string): number {
  if (Number(text) >= 0.001 && Number(text) <= 3600) return Number(text);
  throw new InvalidArgumentError("It must be a number of seconds from 0.001 to 3600.");
}

function toPlainFile(path: string): string {
  if (!/\.(gz|bz2)$/i.test(path)) return path;
  throw new InvalidArgumentError("A recording is written as plain text: pack it afterwards.");
}
