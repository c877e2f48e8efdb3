// The v3 users of one engine. No message here may show a key.
import type { UserOptions } from "../../agent/config/access.js";
import type { AuthProtocol, PrivProtocol } from "../../agent/config/protocols.js";
import { groupBy } from "../../support/group-by.js";
import { allOf, type Flag, splitAt, UsageError } from "./flags.js";

const AUTH = {
  MD5: "md5",
  SHA: "sha1",
  SHA224: "sha224",
  SHA256: "sha256",
  SHA384: "sha384",
  SHA512: "sha512",
} satisfies Record<string, AuthProtocol>;

/** snmpsim's AES192 and AES256 extend the key by Cisco's method. */
const PRIV = {
  DES: "des",
  "3DES": "des3",
  AES: "aes128",
  AES128: "aes128",
  AES192: "aes192c",
  AES192BLMT: "aes192",
  AES256: "aes256c",
  AES256BLMT: "aes256",
} satisfies Record<string, PrivProtocol>;

const MIN_KEY_LENGTH = 8;

/** snmpsim's documented default user. */
const DEFAULT_USER: UserOptions = {
  name: "simulator",
  auth: { protocol: "md5", password: "auctoritas" },
  priv: { protocol: "des", password: "privatus" },
  write: "all",
};

export function usersOf(flags: readonly Flag[]): UserOptions[] {
  const [before, ...runs] = splitAt(flags, "v3-user");
  const early = before.find(({ name }) => /^v3-(?:auth|priv)-/.test(name));
  if (early) throw new UsageError(`--${early.name} needs a --v3-user before it`);
  if (runs.length === 0) return [DEFAULT_USER];
  // A user who is named again is the same user, and may get its other keys there.
  return [...groupBy(runs, (run) => [run[0]!.value])].map(([name, occurrences]) => {
    const run = occurrences.flat();
    const [auth, priv] = [secretOf(run, "auth", AUTH), secretOf(run, "priv", PRIV)];
    if (priv && !auth) throw new UsageError(`the user ${name} needs --v3-auth-key for privacy`);
    return { name, auth, priv, write: "all" };
  });
}

/** The first of the protocols is the default. */
function secretOf<Protocol>(
  run: readonly Flag[],
  use: "auth" | "priv",
  protocols: Record<string, Protocol>,
): { protocol: Protocol; password: string } | undefined {
  const refuse = (reason: string): never => {
    throw new UsageError(`the user ${run[0]!.value} ${reason}`);
  };
  const [password, spelling] = (["key", "proto"] as const).map((part) => {
    const [value, second] = allOf(run, `v3-${use}-${part}`);
    return second === undefined ? value : refuse(`has --v3-${use}-${part} twice`);
  });
  const known = Object.keys(protocols);
  const name = spelling?.toUpperCase() ?? (password === undefined ? "NONE" : known[0]!);
  if (name === "NONE") return undefined;
  if (!known.includes(name)) refuse(`needs a --v3-${use}-proto of ${known.join(", ")} or NONE`);
  if (password === undefined || password.length < MIN_KEY_LENGTH) {
    return refuse(`needs a --v3-${use}-key of at least ${MIN_KEY_LENGTH} characters`);
  }
  return { protocol: protocols[name]!, password };
}
