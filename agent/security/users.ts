import type { UserConfig } from "../config/access.js";
import type { Credentials } from "../config/protocols.js";
import { levelOf, type SecurityKeys } from "../message/v3-message.js";
import type { Identity } from "./identity.js";
import { UserKeys } from "./user-keys.js";

/** A user in whose name notifications are sent: traps with `keys`, and informs with `config`. */
export interface SendingUser {
  readonly config: Credentials;
  readonly keys: SecurityKeys;
}

/** An active row of usmUserTable. */
export class User implements SendingUser {
  /** The highest security level that it has keys for. */
  readonly level: number;
  #changed: Credentials | undefined;
  #keys: UserKeys | undefined;

  /** `configured` is absent for a user that a manager made. */
  constructor(
    readonly config: Credentials,
    private readonly identity: Identity,
    readonly configured?: UserConfig,
  ) {
    this.level = levelOf(config);
  }

  /** Localized at first use, when the engine ID is final. An unused user costs nothing. */
  get keys(): UserKeys {
    return (this.#keys ??= new UserKeys(
      this.#changed ?? this.config,
      this.identity.engineId,
      true,
    ));
  }

  /**
   * Replaces the keys, or with undefined restores the configured ones. Requests in flight keep the
   * old keys.
   */
  rekey(changed: Credentials | undefined): void {
    this.#changed = changed;
    this.#keys = undefined;
  }
}

/** One character for each byte, so that a name that is not UTF-8 matches no user. */
const keyOf = (name: string): string => Buffer.from(name).toString("latin1");

export class Users {
  #users: Map<string, User> | undefined;

  get configured(): UserConfig[] {
    return [...(this.#users?.values() ?? [])].flatMap(({ configured }) => configured ?? []);
  }

  named(name: string): User | undefined {
    return this.#users?.get(keyOf(name));
  }

  find(userName: Buffer): User | undefined {
    return this.#users?.get(userName.toString("latin1"));
  }

  put(user: User): void {
    (this.#users ??= new Map()).set(keyOf(user.config.name), user);
  }

  remove(name: string): void {
    this.#users?.delete(keyOf(name));
  }
}
