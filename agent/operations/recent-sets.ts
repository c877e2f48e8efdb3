import { hash } from "node:crypto";
import { sharedWriter } from "../ber/writer.js";
import { writeVarbinds } from "../message/pdu.js";
import type { Failure } from "../message/response.js";
import type { Admitted } from "../security/admission.js";
import type { Peer } from "../transport/link.js";

export const MAX_REMEMBERED_SETS = 4096;
/** As long as a v3 message stays valid (RFC 3414 section 2.2.3). */
const REMEMBERED_MS = 150_000;

interface RememberedSet {
  readonly digest: string;
  readonly failure: Failure | undefined;
  readonly expiresAt: number;
}

/**
 * The outcomes of the latest SETs, so that a retransmission is answered again and not applied again.
 * It holds outcomes and not replies, because a v3 retry comes in a new envelope.
 */
export class RecentSets {
  readonly #sets = new Map<string, RememberedSet>();

  /** Must not overlap another call: a retransmission waits in the queue behind its original. */
  async once(
    { pdu, principal, context, version }: Admitted,
    peer: Peer,
    perform: () => Promise<Failure | undefined>,
  ): Promise<Failure | undefined> {
    const sender = [peer.address, peer.port, version, principal.securityName, context];
    const key = JSON.stringify([...sender, pdu.requestId]);
    writeVarbinds(sharedWriter.begin(), pdu.varbinds);
    const digest = hash("sha256", sharedWriter.finish(), "base64");

    const earlier = this.#sets.get(key);
    if (earlier?.digest === digest && performance.now() < earlier.expiresAt) return earlier.failure;

    const failure = await perform();
    this.#sets.delete(key);
    this.#sets.set(key, { digest, failure, expiresAt: performance.now() + REMEMBERED_MS });
    if (this.#sets.size > MAX_REMEMBERED_SETS) this.#sets.delete(this.#sets.keys().next().value!);
    return failure;
  }
}
