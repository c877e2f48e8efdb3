// Options of the commands that query a device: its address, the credentials and the session.
import { type Command, InvalidArgumentError, Option } from "commander";
import type { Address } from "../agent/base/address.js";
import { Session, type SessionOptions } from "../agent/manager/session.js";
import { ADDRESS_EXAMPLES, parseAgentAddress } from "../manager/address.js";
import { DEFAULT_REPETITIONS } from "../manager/walk/device-walker.js";
import { wholeNumber } from "./arguments.js";
import { addUserOptions, oneOf, secret, type UserOptions } from "./user-options.js";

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

export function repetitionsOption(): Option {
  return new Option("--repetitions <count>", "the most values to ask for at once; 0 uses GETNEXT")
    .argParser(wholeNumber(0, 1000))
    .default(DEFAULT_REPETITIONS);
}

/** Version 1 has no GETBULK. */
export const repetitionsOf = (options: DeviceOptions & { repetitions: number }): number =>
  options.snmpVersion === "1" ? 0 : options.repetitions;

/** Ctrl-C closes the session, so that the command can end its output. */
export async function openSession(
  address: Address,
  options: DeviceOptions,
  command: Command,
): Promise<Session> {
  const { timeout, retries } = options;
  const credentials = await credentialsOf(options, command);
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

async function credentialsOf(options: DeviceOptions, command: Command): Promise<Credentials> {
  const { community, user: name, context } = options;
  const version = options.snmpVersion ?? (name === undefined ? "2c" : "3");
  if (version !== "3")
    return {
      version,
      community: community ?? command.error("error: give a community with -c, or a user with -u"),
    };
  const { userOf } = await import("./user.js");
  return { version, user: userOf(options, command), context };
}

/** An invalid address is not echoed: it may be `secret@host`, or a secret without its flag. */
function toAddress(text: string, command: Command): Address {
  const address = parseAgentAddress(text);
  if (address) return address;
  const advice = text.includes("@") ? "; give a community with -c, or a user with -u" : "";
  return command.error(`error: the host must be an address like ${ADDRESS_EXAMPLES}${advice}`);
}

function toSeconds(text: string): number {
  if (Number(text) >= 0.001 && Number(text) <= 3600) return Number(text);
  throw new InvalidArgumentError("It must be a number of seconds from 0.001 to 3600.");
}
