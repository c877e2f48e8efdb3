// Keeps a session's registrations equal to what is served (RFC 2741 sections 6.2.3 and 6.2.4).
import type { AgentxStatus } from "../ground/events.js";
import type { Offer, Region } from "./offer.js";
import { Type } from "./protocol.js";
import type { Session } from "./session.js";

/** Section 6.2.3: the priority for a subagent that knows of no other. */
const PRIORITY = 127;
/** A refused region may be held by our own predecessor, so it is tried again: soon, then seldom. */
const FIRST_RETRY = 1000;
const SLOWEST_RETRY = 10_000;
const NAMES_SHOWN = 5;

export class Registrar {
  /** By the offer's keys. */
  readonly #held = new Map<string, Region>();
  #working: Promise<void> | undefined;
  #retry: NodeJS.Timeout | undefined;
  #retryDelay = FIRST_RETRY;

  constructor(
    private readonly session: Session,
    private readonly offer: () => Offer,
    private readonly report: (status: AgentxStatus) => void,
  ) {
    void session.ended.then(() => clearTimeout(this.#retry));
  }

  /** Resolves once the master has answered for all that is served. */
  update(): Promise<void> {
    // Put off, so that many calls of `serve` in a row make one offer.
    return (this.#working ??= Promise.resolve().then(() => this.#work()));
  }

  async #work(): Promise<void> {
    clearTimeout(this.#retry);
    let offer: Offer;
    let refusals: Map<Region, string>;
    do {
      offer = this.offer();
      await this.#unregisterOthers(offer);
      refusals = await this.#registerMissing(offer);
    } while (offer !== this.offer());
    this.#working = undefined;
    if (!this.session.isOpen) return;

    if (refusals.size === 0) {
      this.#retryDelay = FIRST_RETRY;
      this.report({ state: "connected" });
    } else {
      this.#retry = setTimeout(() => void this.update(), this.#retryDelay);
      this.#retryDelay = Math.min(this.#retryDelay * 2, SLOWEST_RETRY);
      this.report(refusalOf(refusals));
    }
  }

  async #unregisterOthers({ regions }: Offer): Promise<void> {
    for (const [key, region] of this.#held) {
      if (regions.has(key)) continue;
      this.#held.delete(key);
      await this.#ask(Type.Unregister, region);
    }
  }

  /** Returns the master's reason for each region that it refused. */
  async #registerMissing({ regions }: Offer): Promise<Map<Region, string>> {
    const refusals = new Map<Region, string>();
    for (const [key, region] of regions) {
      if (this.#held.has(key)) continue;
      const status = await this.#ask(Type.Register, region);
      if (status === "noError") this.#held.set(key, region);
      else if (status !== undefined) refusals.set(region, status);
    }
    return refusals;
  }

  /** The two PDUs have one layout: no timeout of the region's own, and no range. */
  #ask(type: number, { context, oid }: Region): Promise<string | undefined> {
    return this.session.ask(type, context, (writer) => writer.word(0, PRIORITY).oid(oid));
  }
}

function refusalOf(refusals: ReadonlyMap<Region, string>): AgentxStatus {
  const objects = [...refusals.keys()].map(({ name, context }) =>
    context ? `${name}@${context}` : name,
  );
  const more = objects.length > NAMES_SHOWN ? ` and ${objects.length - NAMES_SHOWN} more` : "";
  const names = objects.slice(0, NAMES_SHOWN).join(", ") + more;
  const errors = [...new Set(refusals.values())].join(", ");
  return { state: "refused", reason: `the master refused ${names}: ${errors}`, objects };
}
