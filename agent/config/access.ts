// Communities, users, views and targets. No message here may repeat a value: many are secrets.
import * as z from "zod";
import { isUdpDestination } from "../base/address.js";
import { isEngineId } from "../base/engine-id.js";
import { parseNetwork } from "../base/networks.js";
import { LONGEST_INFORM_TIMEOUT, MAX_COMMUNITY_BYTES, MAX_NAME_BYTES } from "./limits.js";
import { AUTH_PROTOCOLS, PRIV_PROTOCOLS } from "./protocols.js";
import { parseViewEntry } from "./view-entries.js";

/** RFC 3414 section 11.2. */
const LEAST_PASSWORD = 8;

const textUpTo = (bytes: number): z.ZodString =>
  z.string().refine((text) => Buffer.byteLength(text) <= bytes, `expected at most ${bytes} bytes`);

const contextName = textUpTo(MAX_NAME_BYTES);
const shortName = contextName.min(1, "expected a name");
const communityName = textUpTo(MAX_COMMUNITY_BYTES).min(1, "expected a name");

const hex = z
  .string()
  .overwrite((text) => text.replace(/^\s*0x|[\s:]/gi, "").toLowerCase())
  .refine((text) => /^([\da-f]{2})+$/.test(text), {
    error: "expected pairs of hex digits",
    abort: true,
  });

const ALIASES = new Map(Object.entries({ sha: "sha1", aes: "aes128", "2": "2c" }));

/** An enum that also accepts other tools' spellings: `SHA-256`, `AES`, `v2c`. */
function oneOf<const Word extends string, Other = never>(
  words: readonly Word[],
  ...others: Other[]
): z.ZodType<Word, Word | Other> {
  const normalize = (given: unknown): unknown => {
    if (typeof given !== "string" && typeof given !== "number") return given;
    const word = String(given).toLowerCase().replace(/^v|-/g, "");
    return ALIASES.get(word) ?? word;
  };
  const schema = z.preprocess(normalize, z.enum(words, `expected one of ${words.join(", ")}`));
  const listed =
    others.length > 0 ? schema.meta({ type: undefined, enum: [...words, ...others] }) : schema;
  return listed as z.ZodType<Word, Word | Other>;
}

function listOf(item: z.ZodString): z.ZodType<string[], string | readonly string[]> {
  return z.union([item, z.array(item)]).transform((given) => [given].flat());
}

const viewEntries = listOf(
  z
    .string()
    .refine(
      (text) => parseViewEntry(text) !== undefined,
      "expected an OID or a name, like 1.3.6.1.2.1.1, ifTable or ifEntry.*.3",
    ),
);

const viewSchema = z.strictObject({
  include: viewEntries
    .optional()
    .describe("Subtrees by OID or name, where * is any arc; by default all that `all` has"),
  exclude: viewEntries.optional().describe("Subtrees to hide; the longest match decides"),
});

const rights = {
  read: z.string().default("all").describe("The view that it may read"),
  write: z.string().default("none").describe("The view that it may write"),
  notify: z.string().default("all").describe("The view of notifications sent in its name"),
};

const network = z
  .string()
  .refine(
    (text) => parseNetwork(text) !== undefined,
    "expected an address or a network, like 10.0.0.0/8, 10.0.0.0/255.0.0.0 or fd00::/8",
  );

export const communitySchema = z.strictObject({
  name: communityName.describe("The community string"),
  ...rights,
  from: listOf(network).optional().describe("The networks that may use it; by default any"),
  context: contextName.default("").describe("The context that it reaches"),
  securityName: shortName
    .optional()
    .describe("The name that handlers get; by default community-1, community-2 and so on"),
});

function secretOf<Protocol extends string>(protocols: Record<Protocol, unknown>) {
  return z
    .strictObject({
      protocol: oneOf(Object.keys(protocols) as Protocol[]).describe("The algorithm"),
      password: z
        .string()
        .min(LEAST_PASSWORD, `expected at least ${LEAST_PASSWORD} characters`)
        .optional()
        .describe(`At least ${LEAST_PASSWORD} characters`),
      key: hex.optional().describe("In place of a password: a localized key, in hex"),
    })
    .refine(
      ({ password, key }) => (password === undefined) !== (key === undefined),
      "expected either a password or a key",
    );
}

export const userSchema = z.strictObject({
  name: shortName.describe("The user's name"),
  auth: secretOf(AUTH_PROTOCOLS).optional().describe("How its messages are signed"),
  priv: secretOf(PRIV_PROTOCOLS).optional().describe("How its messages are encrypted"),
  ...rights,
  context: contextName.optional().describe("The only context that it reaches; by default any"),
});

export const targetSchema = z.strictObject({
  address: z
    .string()
    .refine(isUdpDestination, "expected a UDP address like udp:127.0.0.1:162")
    .describe("Where notifications go, like udp:127.0.0.1:162"),
  version: oneOf(["1", "2c", "3"], 1 as const, 2 as const, 3 as const)
    .optional()
    .describe("By default 3 with a user, and 2c with a community"),
  community: communityName.optional().describe("For versions 1 and 2c"),
  user: shortName.optional().describe("For version 3: the name of one of the users"),
  type: oneOf(["trap", "inform"]).default("trap").describe("An inform is acknowledged"),
  notify: z
    .string()
    .optional()
    .describe("The view of what it is sent; by default its user's or community's, or `all`"),
  timeout: z
    .int()
    .min(1)
    .max(LONGEST_INFORM_TIMEOUT)
    .default(1500)
    .describe("Milliseconds to wait for each acknowledgement"),
  retries: z.int().min(0).max(255).default(3).describe("How often an inform is sent again"),
});

export const accessShape = {
  engineId: hex
    .refine(
      (text) => isEngineId(Buffer.from(text, "hex")),
      "expected 5 to 32 bytes, neither all 00 nor all ff",
    )
    .optional()
    .describe("snmpEngineID in hex; by default generated, and kept in `state`"),
  views: z
    .record(z.string(), viewSchema)
    .default({})
    .describe("Named parts of the MIB, beside the built-in `all`, `admin` and `none`"),
  communities: z
    .array(communitySchema)
    .default([])
    .describe("The communities, for SNMPv1 and SNMPv2c"),
  users: z.array(userSchema).default([]).describe("The users, for SNMPv3"),
  targets: z.array(targetSchema).default([]).describe("The receivers of notifications"),
  authenticationTraps: z
    .boolean()
    .default(false)
    .describe("The first value of snmpEnableAuthenTraps"),
};

export type ViewConfig = z.output<typeof viewSchema>;
export type CommunityConfig = z.output<typeof communitySchema>;
export type UserConfig = z.output<typeof userSchema>;
export type TargetConfig = z.output<typeof targetSchema>;
export type CommunityOptions = z.input<typeof communitySchema>;
export type UserOptions = z.input<typeof userSchema>;
export type TargetOptions = z.input<typeof targetSchema>;

export interface AccessConfig {
  readonly engineId?: string | undefined;
  readonly state?: string | undefined;
  readonly views: Readonly<Record<string, ViewConfig>>;
  readonly communities: readonly CommunityConfig[];
  readonly users: readonly UserConfig[];
  readonly targets: readonly TargetConfig[];
}

export function versionOf({ version, user }: TargetConfig): "1" | "2c" | "3" {
  return version ?? (user === undefined ? "2c" : "3");
}
