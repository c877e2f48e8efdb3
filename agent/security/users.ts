import type { UserConfig } from "../config/access.js";
import type { Credentials } from "../config/protocols.js";
import { levelOf, type Seal } from "../message/v3-message.js";
import type { Principal } from "./admission.js";
import type { Identity } from "./identity.js";
import { UserKeys } from "./user-keys.js";
import { Rights, type Views } from "./views.js";

/** One in whose name messages are sent: with these keys, or with its credentials to another engine. */
export interface Author {
  readonly config: Credentials;
  readonly keys: Seal;
}

export class User extends Rights implements Principal {
  readonly user: string;
  readonly securityName: string;
  /** The highest security level that it has keys for, and the only one at which it is served. */
  readonly level: number;
  #keys: UserKeys | undefined;

  constructor(
    readonly config: UserConfig,
    views: Views,
    private readonly identity: Identity,
  ) {
    super(views, config);
    this.user = this.securityName = config.name;
    this.level = levelOf(config);
  }

  /** Localized at first use: by then the engine ID is settled, and an idle engine pays nothing. */
  get keys(): UserKeys {
    return (this.#keys ??= new UserKeys(this.config, this.identity.engineId, true));
  }
}

/** A character a byte, so that a name that is not UTF-8 matches nobody. */
const keyOf = (name: string): string => Buffer.from(name).toString("latin1");

export class Users {
  readonly #users = new Map<string, User>();

  constructor(
    private readonly views: Views,
    private readonly identity: Identity,
  ) {}

  list(): UserConfig[] {
    return [...this.#users.values()].map(({ config }) => config);
  }

  named(name: string): User | undefined {
    return this.#users.get(keyOf(name));
  }

  find(userName: Buffer): User | undefined {
    return this.#users.get(userName.toString("latin1"));
  }

  add(config: UserConfig): void {
    this.#users.set(keyOf(config.name), new User(config, this.views, this.identity));
  }

  remove(name: string): boolean {
    return this.#users.delete(keyOf(name));
  }
}
