// Options of the commands that query a device: its address, the credentials and the session.
import { isIPv6 } from "node:net";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { z } from "zod";
import { userSchema } from "../agent/config/access.js";
import { type Address, parseAddress } from "../agent/base/address.js";
import { Session, type SessionOptions } from "../agent/manager/session.js";
import { checkSettings } from "../support/settings.js";
import { wholeNumber } from "./arguments.js";

const LEVELS = ["noAuthNoPriv", "authNoPriv", "authPriv"];
const SNMP_PORT = 161;

export interface UserOptions {
  user?: string;
  level?: string;
  authProtocol: string;
  authPassword?: string;
  privProtocol: string;
  privPassword?: string;
}

export interface DeviceOptions extends UserOptions {
  snmpVersion?: "1" | "2c" | "3";
  community?: string;
  context?: string;
  timeout: number;
  retries: number;
}

/** Adds the first argument, and net-snmp's flags. */
export function addDevice(command: Command): Command {
  command
    .argument("<host>", "a name or an address, with :PORT if that is not 161", (text) =>
      toAddress(text, command),
    )
    .option(
      "-v, --snmp-version <version>",
      "1, 2c or 3 (default: 3 with a user, or else 2c)",
      oneOf(["1", "2c", "3"]),
    )
    .addOption(secret("-c, --community <community>", "for versions 1 and 2c", "SNMP_COMMUNITY"));
  return addUserOptions(command)
    .option("-n, --context <name>", "a version 3 context")
    .option("-t, --timeout <seconds>", "to wait for each answer", toSeconds, 1)
    .option("-r, --retries <count>", "for each request", wholeNumber(0, 1000), 5);
}

/** Adds net-snmp's flags for an SNMPv3 user. */
export function addUserOptions(command: Command): Command {
  return command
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
    .addOption(secret("-X, --priv-password <password>", "to encrypt with", "SNMP_PRIV_PASSWORD"));
}

const secret = (flags: string, description: string, variable: string): Option =>
  new Option(flags, description).env(variable);

export function repetitionsOption(): Option {
  return new Option("--repetitions <count>", "values to ask for at once; 0 uses GETNEXT")
    .argParser(wholeNumber(0, 1000))
    .default(25);
}

/** Version 1 has no GETBULK. */
export const repetitionsOf = (options: DeviceOptions & { repetitions: number }): number =>
  options.snmpVersion === "1" ? 0 : options.repetitions;

/** Ctrl-C closes the session, so that the command can end its output. */
export function openSession(address: Address, options: DeviceOptions, command: Command): Session {
  const { timeout, retries } = options;
  const credentials = credentialsOf(options, command);
  const session = new Session({
    address,
    timeout: timeout * 1000,
    retries,
    isPinned: true,
    ...credentials,
  });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.once(signal, () => void session.close());
  }
  return session;
}

/** Advice to append when a device did not respond at all. */
export const adviceOn = (reason: string): string =>
  reason.startsWith("no answer")
    ? "\ncheck the address, the version and the community: a wrong one gets no answer"
    : "";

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

function credentialsOf(options: DeviceOptions, command: Command): Credentials {
  const { community, user: name, context } = options;
  const version = options.snmpVersion ?? (name === undefined ? "2c" : "3");
  if (version !== "3")
    return {
      version,
      community: community ?? command.error("error: give a community with -c, or a user with -u"),
    };
  return { version, user: userOf(options, command), context };
}

/** The SNMPv3 user that the flags describe. */
export function userOf(options: UserOptions, command: Command): z.output<typeof userSchema> {
  const { user: name, authPassword, privPassword } = options;
  const misused = (message: string): never => command.error(`error: ${message}`);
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
  if ("value" in result) return result.value;
  const { path, message } = result.issues[0]!;
  return misused(`${FLAGS.get(path.join("."))!}: ${message}`);
}

/** Parses a choice as net-snmp does: in any letter case, and with `2` for `2c`. */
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

/** An invalid address is not echoed: it may be `secret@host`, or a secret without its flag. */
function toAddress(text: string, command: Command): Address {
  const host = isIPv6(text) ? `[${text}]` : text;
  const address =
    (/:\d+$/.test(host) ? parseAddress(host) : undefined) ?? parseAddress(`${host}:${SNMP_PORT}`);
  if (address?.protocol === "udp" && address.port > 0) return address;
  const advice = text.includes("@") ? "; give a community with -c, or a user with -u" : "";
  return command.error(
    `error: the host must be a UDP address like 192.0.2.1, switch:1161 or [::1]:161${advice}`,
  );
}

function toSeconds(text: string): number {
  if (Number(text) >= 0.001 && Number(text) <= 3600) return Number(text);
  throw new InvalidArgumentError("It must be a number of seconds from 0.001 to 3600.");
}
