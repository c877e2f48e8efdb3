// The engines that send traps, as their receiver knows them (RFC 3414 sections 2.3 and 3.2 step 7b).
import { MAX_INTEGER } from "../base/integers.js";
import type { UsmParameters } from "../message/v3-message.js";
import { TIME_WINDOW } from "./identity.js";
import { UserKeys } from "./user-keys.js";
import type { User } from "./users.js";

export const MAX_SENDING_ENGINES = 16_384;
/** At least this many of the latest signed traps are recognized if they come again. */
const REMEMBERED_DIGESTS = 16_384;

interface SendingEngine {
  readonly keys: UserKeys;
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
  #digests = new Set<string>();
  #olderDigests = new Set<string>();

  constructor(private readonly maxEngines = MAX_SENDING_ENGINES) {}

  /** The user's keys, localized to the engine that a message names. */
  keysOf(user: User, parameters: UsmParameters): UserKeys {
    const known = this.#engines.get(keyOf(parameters));
    // The ID is copied, because a view would keep the whole datagram in memory.
    return known?.keys ?? new UserKeys(user.config, Buffer.from(parameters.engineId), false);
  }

  /** Whether a trap with a correct digest is timely and new. If so, it updates the engine's clock. */
  accept(message: Buffer, parameters: UsmParameters, keys: UserKeys): boolean {
    const { boots, time, digestStart, digestLength } = parameters;
    const key = keyOf(parameters);
    const now = performance.now();
    const engine = this.#engines.get(key) ?? { keys, boots, latestTime: time, receivedAt: now };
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
    this.#engines.set(key, engine);
    if (this.#engines.size > this.maxEngines)
      this.#engines.delete(this.#engines.keys().next().value!);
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

function keyOf({ engineId, userName }: UsmParameters): string {
  return `${engineId.toString("hex")} ${userName.toString("latin1")}`;
}
