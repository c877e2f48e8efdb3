// One schema for `createAgent(options)` and `--config FILE`.
import * as z from "zod";
import { checkAccess, normalizeViewNames } from "./access-rules.js";
import { accessShape } from "./access.js";
import { limitsShape } from "./limit-options.js";
import { modulesShape } from "./modules.js";
import { networkShape } from "./network.js";
import { systemSchema } from "./system.js";

export const configSchema = z
  .strictObject({
    $schema: z.string().optional().describe("For editors; ignored"),
    ...networkShape,
    state: z
      .string()
      .min(1)
      .optional()
      .describe("A folder for the engine ID, boots and what managers wrote"),
    remoteAdmin: z
      .boolean()
      .default(false)
      .describe("Lets managers write the tables of users, access and targets; it needs `state`"),
    ...modulesShape,
    system: systemSchema,
    ...accessShape,
    ...limitsShape,
  })
  .overwrite(normalizeViewNames)
  .superRefine(checkAccess);

/** The options of `createAgent`, which are also the keys of a configuration file. */
export type AgentOptions = z.input<typeof configSchema>;
export type Config = z.output<typeof configSchema>;
