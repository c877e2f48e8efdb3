// Apart from `device.ts`, so that a command with a community does not load the schemas.
import type { Command } from "commander";
import type { z } from "zod";
import { userSchema } from "../agent/config/access.js";
import { checkSettings } from "../support/settings.js";
import { LEVELS, type UserOptions } from "./user-options.js";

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
