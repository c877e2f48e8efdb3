import type { UserConfig } from "../config/access.js";
import type { Credentials } from "../config/protocols.js";
import { levelOf, type SecurityKeys } from "../message/v3-message.js";
import type { Identity } from "./identity.js";
import { UserKeys } from "./user-keys.js";

/** One in whose name messages are sent: with these keys, or with its credentials to another engine. */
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

  /** Localized at first use: by then the engine ID is settled, and an idle engine pays nothing. */
  get keys(): UserKeys {
    return (this.#keys ??= new UserKeys(
      this.#changed ?? this.config,
      this.identity.engineId,
      true,
    ));
  }

  /** Takes other keys for this engine, or goes back to the first. A request in flight keeps its own. */
  rekey(changed: Credentials | undefined): void {
    this.#changed = changed;
    this.#keys = undefined;
  }
}

/** A character a byte, so that a name that is not UTF-8 matches nobody. */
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
