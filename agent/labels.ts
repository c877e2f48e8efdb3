// The names that the agent's tables give to the configuration's communities, users and targets.
import { hash } from "node:crypto";
import { MAX_NAME_BYTES } from "./config/limits.js";

type Kind = "community" | "user" | "target";

export interface Labels {
  /** `identity` is what identifies an entry from one run to the next. */
  take(kind: Kind, identity: unknown): string;
  release(label: string): void;
  /** Whether a name is reserved, so that managers may not use it. */
  has(label: string): boolean;
}

/** `user-1`, `user-2`. */
export class CountedLabels implements Labels {
  community = 0;
  user = 0;
  target = 0;

  take(kind: Kind): string {
    return `${kind}-${++this[kind]}`;
  }

  release(): void {
    // A number is not used again.
  }

  has(): boolean {
    return false;
  }
}

/** `user-ops`, `target-5e0c11d2`. Managers' rows refer to these, so they must not depend on an entry's place in its list. */
export class StableLabels implements Labels {
  readonly #taken = new Set<string>();
  readonly #duplicates = new Map<string, number>();

  take(kind: Kind, identity: unknown): string {
    const digest = `${kind}-${hash("sha256", JSON.stringify(identity)).slice(0, 8)}`;
    let label = typeof identity === "string" ? `${kind}-${identity}` : digest;
    if (Buffer.byteLength(label) > MAX_NAME_BYTES) label = digest;
    while (this.#taken.has(label)) {
      const count = (this.#duplicates.get(digest) ?? 1) + 1;
      this.#duplicates.set(digest, count);
      label = `${digest}.${count}`;
    }
    this.#taken.add(label);
    return label;
  }

  release(label: string): void {
    this.#taken.delete(label);
  }

  has(label: string): boolean {
    return this.#taken.has(label);
  }
}
