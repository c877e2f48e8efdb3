import { z } from "zod";

const communitySchema = z.strictObject({
  name: z.string().min(1),
  read: z.string().default("all"),
  write: z.string().optional(),
  context: z.string().default(""),
  securityName: z.string().optional(),
});

export const accessShape = {
  communities: z.array(communitySchema).default([]),
  authenticationTraps: z
    .boolean()
    .default(false)
    .describe("The first value of snmpEnableAuthenTraps"),
};

/** The rules that span several keys. */
export function checkAccess(
  config: z.output<z.ZodObject<typeof accessShape>>,
  context: z.RefinementCtx,
): void {
  for (const [at, { name }] of config.communities.entries()) {
    if (config.communities.findIndex((other) => other.name === name) === at) continue;
    context.addIssue({ code: "custom", path: ["communities", at, "name"], message: "given twice" });
  }
}
