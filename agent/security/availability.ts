// Which protocols this Node.js will run. In FIPS mode it has no MD5, and no DES.
import { hash } from "node:crypto";
import { type SettingsIssue, settingsError, type Path } from "../../support/settings.js";
import { type Credentials, PRIV_PROTOCOLS } from "../config/protocols.js";
import { SALT_BYTES } from "../message/v3-message.js";
import { privacyOf } from "./privacy.js";

/** Throws one error for all users with an unavailable protocol. `pathOf` locates a user. */
export function checkProtocols(
  users: readonly (Credentials | undefined)[],
  pathOf = (at: number): Path => ["users", at],
): void {
  const issues = users.flatMap((user, at) =>
    Array.from(user ? unavailableProtocols(user) : [], ({ path, message }) => {
      return { path: [...pathOf(at), ...path], message };
    }),
  );
  if (issues.length > 0) throw settingsError(issues, () => "");
}

/** An issue for each protocol of a user that would fail at the user's first message. */
export function* unavailableProtocols({ auth, priv }: Credentials): Generator<SettingsIssue> {
  if (auth && fails(() => hash(auth.protocol, ""))) yield issue("auth", auth.protocol, "sha256");
  if (!priv) return;
  const key = Buffer.alloc(PRIV_PROTOCOLS[priv.protocol].keySize, "any key");
  const encrypt = (): unknown =>
    privacyOf(priv.protocol, key, true).encrypt(key, Buffer.alloc(SALT_BYTES), CLOCK);
  if (fails(encrypt)) yield issue("priv", priv.protocol, "aes128");
}

const CLOCK = { boots: 0, time: 0 };

function issue(use: string, protocol: string, better: string): SettingsIssue {
  const message = `this Node.js does not allow ${protocol}, as in FIPS mode; use ${better}`;
  return { path: [use, "protocol"], message };
}

function fails(attempt: () => unknown): boolean {
  try {
    attempt();
    return false;
  } catch {
    return true;
  }
}
