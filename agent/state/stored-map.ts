import type { Store } from "./store.js";

/**
 * JSON values by key that are not MIB objects, in one section of the store. Without a store they are
 * held in memory. The section is read at the first use, which must come after the agent's start.
 */
export class StoredMap<Value> {
  #loaded: Map<string, Value> | undefined;

  /** Names that contain `::` are reserved for MIB objects. */
  constructor(
    private readonly owner: { readonly store: Store | undefined },
    private readonly section: string,
  ) {}

  /** In the order in which the keys were added. */
  get entries(): ReadonlyMap<string, Value> {
    return this.#values;
  }

  /** Sets a value, or deletes it if it is undefined. The disk is written soon after. */
  set(key: string, value: Value | undefined): void {
    this.#assign(key, value);
    this.owner.store?.writeSoon({ section: this.section, key, update: () => value });
  }

  /** As `set`, but waits for the disk. If it rejects, nothing has changed. */
  async commit(key: string, value: Value | undefined): Promise<void> {
    await this.owner.store?.write([{ section: this.section, key, update: () => value }]);
    this.#assign(key, value);
  }

  get #values(): Map<string, Value> {
    return (this.#loaded ??= new Map(this.owner.store?.section(this.section)) as Map<
      string,
      Value
    >);
  }

  #assign(key: string, value: Value | undefined): void {
    if (value === undefined) this.#values.delete(key);
    else this.#values.set(key, value);
  }
}
