import type { Credentials } from "../config/protocols.js";
import type { Privacy, SecurityKeys } from "../message/v3-message.js";
import { Authenticator } from "./authentication.js";
import { authKey, privKey } from "./keys.js";
import { privacyOf } from "./privacy.js";

/** A user's keys, localized to one engine. */
export class UserKeys implements SecurityKeys {
  readonly userName: Buffer;
  readonly auth: Authenticator | undefined;
  readonly priv: Privacy | undefined;

  constructor(
    { name, auth, priv }: Credentials,
    readonly engineId: Buffer,
    isAuthoritative: boolean,
  ) {
    this.userName = Buffer.from(name);
    this.auth = auth && new Authenticator(auth.protocol, authKey(auth, engineId));
    this.priv =
      auth &&
      priv &&
      privacyOf(priv.protocol, privKey(priv, auth.protocol, engineId), isAuthoritative);
  }
}
