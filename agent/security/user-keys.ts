import type { Credentials } from "../config/protocols.js";
import type { Privacy, SecurityKeys } from "../message/v3-message.js";
import { Authenticator } from "./authentication.js";
import { authKey, privKey } from "./keys.js";
import { privacyOf } from "./privacy.js";

/** A user's keys for one engine, which can also verify a message. */
export interface LocalizedKeys extends SecurityKeys {
  readonly auth: Authenticator | undefined;
}

export class UserKeys implements LocalizedKeys {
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
