// The upstream agents whose subtrees are served. No message here may repeat a value: many are
// secrets.
import * as z from "zod";
import { formatOid, isEncodable, parseArcs } from "../ber/oid.js";
import { isUdpDestination } from "../base/address.js";
import { accessIssues } from "./access-rules.js";
import { communitySchema, targetSchema, userSchema } from "./access.js";
import type { Credentials } from "./protocols.js";

const LONGEST_TIMEOUT = 60_000;
const MAX_RETRIES = 10;

const { name, auth, priv } = userSchema.shape;
const { context } = communitySchema.shape;

const proxySchema = z
  .strictObject({
    subtree: z
      .string()
      .trim()
      .refine((text) => isEncodable(parseArcs(text) ?? []), {
        error: "expected an OID of two arcs or more, like 1.3.6.1.4.1.32473",
        abort: true,
      })
      .overwrite((text) => formatOid(parseArcs(text)!))
      .describe("The OID of what is served"),
    address: z
      .string()
      .refine(isUdpDestination, "expected a UDP address like udp:127.0.0.1:161")
      .describe("Where the upstream agent listens, like udp:127.0.0.1:161"),
    version: targetSchema.shape.version,
    community: targetSchema.shape.community,
    user: z
      .strictObject({ name, auth, priv })
      .optional()
      .describe("For version 3: a user of the upstream agent"),
    context: context.describe("The context of this agent that shows the subtree"),
    hideOwn: z
      .boolean()
      .optional()
      .describe(
        "Whether it hides this agent's own objects; by default only the system group's proxy does",
      ),
    farContext: context.describe("For version 3: the context to ask the upstream agent for"),
    timeout: z
      .int()
      .min(1)
      .max(LONGEST_TIMEOUT)
      .default(1000)
      .describe("Milliseconds to wait for each answer"),
    retries: z.int().min(0).max(MAX_RETRIES).default(1).describe("How often to ask again"),
  })
  .superRefine((proxy, refinement) => checkCredentials(proxy, "farContext", refinement));

/** For the `superRefine` of settings that say how to ask an agent. */
export function checkCredentials<Key extends string>(
  settings: {
    version?: string | undefined;
    community?: string | undefined;
    user?: Credentials | undefined;
  } & Record<Key, string>,
  contextKey: Key,
  refinement: z.RefinementCtx,
): void {
  if (refinement.issues.length > 0) return;
  const { version, community, user } = settings;
  const issue = (message: string, ...path: PropertyKey[]): void =>
    refinement.addIssue({ code: "custom", path, message });
  if (!user) {
    if (version === "3") issue("missing; version 3 needs it", "user");
    else if (community === undefined) issue("missing; expected it, or a user", "community");
    else if (settings[contextKey] !== "") issue("only version 3 names a context", contextKey);
    return;
  }
  if (community !== undefined) issue("expected either it or a user", "community");
  else if ((version ?? "3") !== "3") issue(`version ${version} takes a community`, "user");
  // The engine ID is a placeholder: these keys are localized to the other agent's.
  const rest = { engineId: "", views: {}, communities: [], targets: [] };
  const users = [userSchema.parse({ name: user.name, auth: user.auth, priv: user.priv })];
  for (const { path, message } of accessIssues({ ...rest, users })) {
    issue(message, "user", ...path.slice(2));
  }
}

export const proxiesSchema = z.array(proxySchema).superRefine((proxies, refinement) => {
  if (refinement.issues.length > 0) return;
  const taken = new Set<string>();
  for (const [at, proxy] of proxies.entries()) {
    const key = `${proxy.subtree}@${proxy.context}`;
    if (taken.has(key)) {
      refinement.addIssue({ code: "custom", path: [at, "subtree"], message: "given twice" });
    }
    taken.add(key);
  }
});

export type ProxyConfig = z.output<typeof proxySchema>;
