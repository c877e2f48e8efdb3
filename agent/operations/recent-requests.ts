import { hash } from "node:crypto";
import type { Peer } from "../base/address.js";
import { digestOf } from "../message/pdu.js";
import type { Failure } from "../message/response.js";
import type { AcceptedMessage } from "../security/message-model.js";
import { TIME_WINDOW } from "../security/identity.js";

export const MAX_REMEMBERED_REQUESTS = 4096;
/** Longer than a manager goes on retrying. */
const RETRY_MS = 150_000;
/** A signed message is accepted from one time window before its time until one after it. */
const REPLAY_MS = (2 * TIME_WINDOW + 1) * 1000;

interface RememberedRequest {
  readonly digest: string;
  readonly outcome: Promise<Failure | undefined>;
}

/** The latest entries, each for a limited time. */
class Recent {
  readonly #entries = new Map<string, { set: RememberedRequest; expiresAt: number }>();

  constructor(private readonly lifetime: number) {}

  get(key: string): RememberedRequest | undefined {
    const entry = this.#entries.get(key);
    return entry && performance.now() < entry.expiresAt ? entry.set : undefined;
  }

  delete(key: string): void {
    this.#entries.delete(key);
  }

  put(key: string, set: RememberedRequest): void {
    const entries = this.#entries;
    entries.delete(key);
    entries.set(key, { set, expiresAt: performance.now() + this.lifetime });
    if (entries.size > MAX_REMEMBERED_REQUESTS) entries.delete(entries.keys().next().value!);
  }
}

/**
 * The outcomes of the latest SETs or informs, so that a retransmission or a replay is answered again and not
 * applied again. It holds outcomes and not replies, because a v3 retry comes in a new envelope.
 */
export class RecentRequests {
  readonly #bySender = new Recent(RETRY_MS);
  readonly #bySignedBytes = new Recent(REPLAY_MS);

  /** A retransmission that comes while its original is under way shares its outcome. */
  once(
    { pdu, principal, context, version, signed }: AcceptedMessage,
    peer: Peer,
    perform: () => Promise<Failure | undefined>,
  ): Promise<Failure | undefined> {
    const signedKey = signed && hash("sha256", signed, "base64");
    const replayed = signedKey && this.#bySignedBytes.get(signedKey);
    if (replayed) return replayed.outcome;

    const sender = [peer.address, peer.port, version, principal.securityName, context];
    const key = JSON.stringify([...sender, pdu.requestId]);
    const digest = digestOf(pdu.varbinds);

    let set = this.#bySender.get(key);
    if (set?.digest !== digest) {
      set = { digest, outcome: perform() };
      this.#bySender.put(key, set);
    }
    if (signedKey) this.#bySignedBytes.put(signedKey, set);
    // A request that was shed got no answer, so its retransmission is a first try.
    set.outcome.catch(() => {
      this.#bySender.delete(key);
      if (signedKey) this.#bySignedBytes.delete(signedKey);
    });
    return set.outcome;
  }
}
