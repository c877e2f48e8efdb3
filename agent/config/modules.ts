// The modules that an agent serves only if they are configured.
import * as z from "zod";

const MAX_COMMANDS = 256;
/** The name is a part of each OID, which has at most 128 numbers. */
const MAX_COMMAND_NAME_BYTES = 100;
const HOUR = 3_600_000;

const COMMAND = "expected a list of the program and its arguments, such as [/bin/df, -h]";

const commandSchema = z.strictObject({
  name: z
    .string()
    .min(1)
    .refine(
      (name) => Buffer.byteLength(name) <= MAX_COMMAND_NAME_BYTES,
      `expected at most ${MAX_COMMAND_NAME_BYTES} bytes`,
    ),
  command: z
    .array(z.string(), COMMAND)
    .refine((words) => !!words[0] && !words.some((word) => word.includes("\0")), COMMAND)
    .describe("The program and its arguments; no shell reads them"),
  timeout: z.int().min(1).max(HOUR).default(2000).describe("Milliseconds until it is killed"),
  cache: z.int().min(0).default(5000).describe("Milliseconds for which its output is kept"),
});

export const extendSchema = z
  .array(commandSchema)
  .max(MAX_COMMANDS)
  .superRefine((commands, context) => {
    for (const [at, { name }] of commands.entries()) {
      if (commands.findIndex((other) => other.name === name) === at) continue;
      const message = "an earlier command has this name";
      context.addIssue({ code: "custom", path: [at, "name"], message });
    }
  });

export const modulesShape = {
  rmon: z.boolean().default(false).describe("Serves RMON's alarm, event and log tables"),
  schedule: z
    .boolean()
    .default(false)
    .describe("Serves DISMAN-SCHEDULE-MIB, for SETs at set times"),
  extend: extendSchema
    .optional()
    .describe("Commands whose output `serve` shows in NET-SNMP-EXTEND-MIB"),
};

export type CommandConfig = z.output<typeof commandSchema>;
