// Keeps a session's registrations equal to what is served (RFC 2741 sections 6.2.3 and 6.2.4).
import { shortList } from "../../../support/short-list.js";
import type { AgentxStatus } from "../../base/events.js";
import type { ServedRegions, Region } from "./served-regions.js";
import { Type } from "../protocol.js";
import type { Session } from "./session.js";

/** Section 6.2.3: the priority for a subagent that knows of no other. */
const PRIORITY = 127;
/** A previous process may still hold a refused region, so it is retried with a growing delay. */
const FIRST_RETRY = 1000;
const SLOWEST_RETRY = 10_000;
const NAMES_SHOWN = 5;

type Refusal = Region & { readonly status: string };

export class Registrar {
  /** By the keys of `ServedRegions`. */
  readonly #registered = new Map<string, Region>();
  /** The master's reason for each region that it refused. */
  readonly #refused = new Map<string, Refusal>();
  /** The keys that may have changed. */
  readonly #due = new Set<string>();
  #working: Promise<void> | undefined;
  #retry: NodeJS.Timeout | undefined;
  #retryDelay = FIRST_RETRY;

  constructor(
    private readonly session: Session,
    private readonly served: ServedRegions,
    private readonly report: (status: AgentxStatus) => void,
  ) {
    void session.ended.then(() => clearTimeout(this.#retry));
  }

  /** Resolves once the master has responded for these regions. */
  update(keys: Iterable<string>): Promise<void> {
    for (const key of keys) this.#due.add(key);
    // Deferred, so that a region which is withdrawn and served again at once stays registered.
    return (this.#working ??= Promise.resolve().then(() => this.#work()));
  }

  async #work(): Promise<void> {
    clearTimeout(this.#retry);
    for (const key of this.#due) {
      this.#due.delete(key);
      await this.#settle(key);
    }
    this.#working = undefined;
    if (!this.session.isOpen) return;

    if (this.#refused.size === 0) {
      this.#retryDelay = FIRST_RETRY;
      this.report({ state: "connected" });
    } else {
      this.#retry = setTimeout(() => void this.update(this.#refused.keys()), this.#retryDelay);
      this.#retryDelay = Math.min(this.#retryDelay * 2, SLOWEST_RETRY);
      this.report(refusalOf([...this.#refused.values()]));
    }
  }

  async #settle(key: string): Promise<void> {
    const [region, registered] = [this.served.regions.get(key), this.#registered.get(key)];
    if (region && !registered) {
      const status = await this.#ask(Type.Register, region);
      if (status === "noError") this.#registered.set(key, region);
      else if (status !== undefined) return void this.#refused.set(key, { ...region, status });
    } else if (registered && !region) {
      this.#registered.delete(key);
      await this.#ask(Type.Unregister, registered);
    }
    this.#refused.delete(key);
  }

  /** Register and Unregister have the same layout. Neither a timeout nor a range is sent. */
  #ask(type: number, { context, oid }: Region): Promise<string | undefined> {
    return this.session.ask(type, context, (writer) => writer.word(0, PRIORITY).oid(oid));
  }
}

function refusalOf(refusals: readonly Refusal[]): AgentxStatus {
  const objects = refusals.map(({ name, context }) => (context ? `${name}@${context}` : name));
  const names = shortList(objects, NAMES_SHOWN);
  const errors = [...new Set(refusals.map(({ status }) => status))].join(", ");
  return { state: "refused", reason: `the master refused ${names}: ${errors}`, objects };
}
