// net-snmp's flags for an SNMPv3 user.
import { type Command, InvalidArgumentError, Option } from "commander";

export const LEVELS = ["noAuthNoPriv", "authNoPriv", "authPriv"];

export interface UserOptions {
  user?: string;
  level?: string;
  authProtocol: string;
  authPassword?: string;
  privProtocol: string;
  privPassword?: string;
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

export const secret = (flags: string, description: string, variable: string): Option =>
  new Option(flags, description).env(variable);

/** Parses a choice as net-snmp does: in any letter case, and with `2` for `2c`. */
export function oneOf(words: readonly string[]): (text: string) => string {
  return (text) => {
    const word = words.find((each) =>
      [text, `${text}c`].some((given) => given.toLowerCase() === each.toLowerCase()),
    );
    if (word === undefined)
      throw new InvalidArgumentError(`It must be one of ${words.join(", ")}.`);
    return word;
  };
}
