// The engines that send traps, as their receiver knows them (RFC 3414 sections 2.3 and 3.2 step 7b).
import { MAX_INTEGER } from "../base/integers.js";
import type { Credentials } from "../config/protocols.js";
import type { Privacy, UsmParameters } from "../message/v3-message.js";
import { Authenticator } from "./authentication.js";
import { TIME_WINDOW } from "./identity.js";
import { authKey, privKey } from "./keys.js";
import { privacyOf } from "./privacy.js";
import type { LocalizedKeys } from "./user-keys.js";
import type { User } from "./users.js";

export const MAX_SENDING_ENGINES = 32_768;
/** Keys take some kilobytes, and can be derived again, so fewer are kept than clocks. */
const MAX_CACHED_KEYS = 1024;
/** At least this many of the latest signed traps are recognized if they come again. */
const REMEMBERED_DIGESTS = 16_384;

interface SendingEngine {
  boots: number;
  latestTime: number;
  receivedAt: number;
}

/**
 * Only a trap with a correct digest adds an engine. Each user has an entry of its own, so that one
 * user cannot move an engine's clock ahead and so have the traps of another refused.
 */
export class SendingEngines {
  /** In the order of their last traps. */
  readonly #engines = new Map<string, SendingEngine>();
  readonly #keys = new Map<string, LocalizedKeys>();
  #digests = new Set<string>();
  #olderDigests = new Set<string>();

  constructor(private readonly maxEngines = MAX_SENDING_ENGINES) {}

  /** The user's keys, localized to the engine that a message names. */
  keysOf(user: User, parameters: UsmParameters): LocalizedKeys {
    const known = this.#keys.get(keyOf(parameters));
    // The ID is copied, because a view would keep the whole datagram in memory.
    return known ?? new SenderKeys(user.config, Buffer.from(parameters.engineId));
  }

  /** Whether a trap with a correct digest is timely and new. If so, it updates the engine's clock. */
  accept(message: Buffer, parameters: UsmParameters, keys: LocalizedKeys): boolean {
    const { boots, time, digestStart, digestLength } = parameters;
    const key = keyOf(parameters);
    const now = performance.now();
    const engine = this.#engines.get(key) ?? { boots, latestTime: time, receivedAt: now };
    if (boots > engine.boots || (boots === engine.boots && time > engine.latestTime)) {
      engine.boots = boots;
      engine.latestTime = time;
      engine.receivedAt = now;
    }
    const engineTime = engine.latestTime + Math.floor((now - engine.receivedAt) / 1000);
    if (boots < engine.boots || boots === MAX_INTEGER || time < engineTime - TIME_WINDOW) {
      return false;
    }
    if (!this.#isNew(message.toString("latin1", digestStart, digestStart + digestLength))) {
      return false;
    }
    this.#engines.delete(key);
    setBounded(this.#engines, key, engine, this.maxEngines);
    setBounded(this.#keys, key, keys, MAX_CACHED_KEYS);
    return true;
  }

  /** The time window alone would let a captured linkDown be replayed after its linkUp. */
  #isNew(digest: string): boolean {
    if (this.#digests.has(digest) || this.#olderDigests.has(digest)) return false;
    if (this.#digests.add(digest).size >= REMEMBERED_DIGESTS) {
      this.#olderDigests = this.#digests;
      this.#digests = new Set();
    }
    return true;
  }
}

/** Some privacy keys take milliseconds to derive, so that waits until a digest has been verified. */
class SenderKeys implements LocalizedKeys {
  readonly userName: Buffer;
  readonly auth: Authenticator | undefined;
  #priv: Privacy | undefined;

  constructor(
    private readonly user: Credentials,
    private readonly engineId: Buffer,
  ) {
    const { name, auth } = user;
    this.userName = Buffer.from(name);
    this.auth = auth && new Authenticator(auth.protocol, authKey(auth, engineId));
  }

  get priv(): Privacy | undefined {
    const { auth, priv } = this.user;
    if (!auth || !priv) return undefined;
    return (this.#priv ??= privacyOf(
      priv.protocol,
      privKey(priv, auth.protocol, this.engineId),
      false,
    ));
  }
}

/** Past the limit, the entry that was added first goes. */
function setBounded<Item>(map: Map<string, Item>, key: string, item: Item, limit: number): void {
  if (map.set(key, item).size > limit) map.delete(map.keys().next().value!);
}

function keyOf({ engineId, userName }: UsmParameters): string {
  return `${engineId.toString("hex")} ${userName.toString("latin1")}`;
}
