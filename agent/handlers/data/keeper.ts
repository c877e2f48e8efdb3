// What data that the agent keeps needs from its surroundings: the disk, and the program's watchers.
import { messageOf } from "../../../support/errors.js";
import { BerReader } from "../../ber/reader.js";
import { readValue, writeValue } from "../../ber/value.js";
import { sharedWriter } from "../../ber/writer.js";
import type { Events, Listener } from "../../ground/events.js";
import type { Requester } from "../../ground/requester.js";
import type { Store, StoredChange, Update } from "../../state/store.js";
import type { Row } from "../values/codec.js";
import type { MibObject } from "../values/mib-object.js";
import type { Persistence } from "./handlers.js";

export interface KeeperHost {
  readonly events: Events;
  readonly store: Store | undefined;
}

export class Keeper {
  readonly #watchers = new Set<Listener<never>>();

  /** `section` is the name under which the store holds this scalar or table. */
  constructor(
    readonly host: KeeperHost,
    readonly object: string,
    readonly section: string,
    readonly persistence: Persistence = "managers",
  ) {}

  /** What is on disk, by index. */
  get stored(): ReadonlyMap<string, unknown> {
    const store = this.persistence === "none" ? undefined : this.host.store;
    return store?.section(this.section) ?? NOTHING_STORED;
  }

  /** For a manager's write, which waits for the disk. */
  toStore(key: string, update: Update): StoredChange | undefined {
    if (this.persistence === "none" || !this.host.store) return undefined;
    return { section: this.section, key, update };
  }

  /** Whether a change by the program could touch what is stored, or what is on its way there. */
  get mayStore(): boolean {
    const { store } = this.host;
    if (!store || this.persistence === "none") return false;
    return this.persistence === "all" || store.isBusy || this.stored.size > 0;
  }

  /** For the program's change, which does not wait. */
  storeSoon(key: string, update: Update): void {
    this.host.store?.writeSoon({ section: this.section, key, update });
  }

  watch(listener: Listener<never>): () => void {
    this.#watchers.add(listener);
    return () => this.#watchers.delete(listener);
  }

  announce(change: object, { securityName, address, context }: Requester): void {
    const event = { ...change, by: { securityName, address, context } };
    for (const watcher of [...this.#watchers]) {
      this.host.events.tell(this.object, watcher as Listener<object>, event);
    }
  }

  reportMisfit(what: string, cause: unknown): void {
    const { object } = this;
    const message = `${object}: ${what} is not served, but stays stored: ${messageOf(cause)}`;
    this.host.events.emit("problem", { kind: "state", object, message, cause });
  }
}

const NOTHING_STORED: ReadonlyMap<string, unknown> = new Map();

/** Values are stored as BER in hex: a form that no change of labels or conventions alters. */
export function toStored(object: MibObject, value: unknown, row?: Row): string {
  const encoded = object.encode(value, row);
  writeValue(sharedWriter.begin(), encoded);
  return sharedWriter.finish().toString("hex");
}

/** Throws if the MIB no longer allows the value. */
export function fromStored(object: MibObject, stored: unknown, row?: Row): unknown {
  const value = object.check(readValue(new BerReader(Buffer.from(stored as string, "hex"))), row);
  // RFC 2579: a TestAndIncr goes up by one at a restart.
  return object.written(value, value);
}
