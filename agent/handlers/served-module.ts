import { isIPv4 } from "node:net";
import { atPlace, InputError, messageOf } from "../../support/errors.js";
import type { Delivery } from "../base/delivery.js";
import type { Listener } from "../base/events.js";
import type { Notification } from "../message/notification.js";
import type { ModuleInstance, Kept } from "./module-instance.js";
import { varbindsOf } from "./plain-oids.js";
import type { NotifyOptions, WatchOptions } from "./served.js";
import { KeptRows } from "./tables/kept-rows.js";
import { asRow } from "./tables/table-shape.js";

interface Owner {
  notify(notification: Notification, name: string): Promise<Delivery[]>;
  withdraw(instance: ModuleInstance): void;
}

/** What `serve` returns. `Served` gives it a module's types. */
export class ServedModule {
  readonly #instance: ModuleInstance;
  readonly #owner: Owner;

  constructor(instance: ModuleInstance, owner: Owner) {
    this.#instance = instance;
    this.#owner = owner;
  }

  get(name: string, index?: unknown): unknown {
    const kept = this.#kept(name);
    return kept instanceof KeptRows ? atPlace(name, () => kept.get(index)) : kept.current();
  }

  put(name: string, value: unknown): void {
    const kept = this.#kept(name);
    atPlace(name, () => kept.put(value));
  }

  delete(name: string, index?: unknown): boolean {
    const kept = this.#kept(name);
    if (kept instanceof KeptRows) return atPlace(name, () => kept.delete(index));
    const hadValue = kept.current() !== undefined;
    kept.put(undefined);
    return hadValue;
  }

  list(name: string): unknown[] {
    const kept = this.#kept(name);
    if (kept instanceof KeptRows) return kept.list();
    throw new InputError(`${name} is not a table`);
  }

  watch(name: string, listener: Listener<object>, { current }: WatchOptions = {}): () => void {
    const kept = this.#kept(name);
    const stops = [kept.keptObject.watch(listener)];
    if (current) stops.push(this.#instance.follow(kept, listener));
    return () => {
      for (const stop of stops) stop();
    };
  }

  invalidate(name: string): void {
    const rows = this.#instance.live.get(name);
    if (!rows) throw new InputError(`${name} is not served as a live table`);
    rows.invalidate?.();
  }

  notify(name: string, values: unknown = {}, options: NotifyOptions = {}): Promise<Delivery[]> {
    const sent = this.#send(name, values, options);
    // This also marks the promise as handled, so only a caller who awaits it gets the rejection.
    sent.catch((cause: unknown) => {
      const message = `${name} was not sent: ${messageOf(cause)}`;
      this.#instance.host.events.reportLimited(name, () => ({ kind: "value", message, cause }));
    });
    return sent;
  }

  withdraw(): void {
    this.#owner.withdraw(this.#instance);
  }

  async #send(
    name: string,
    values: unknown,
    { extra = {}, agentAddress }: NotifyOptions,
  ): Promise<Delivery[]> {
    if (agentAddress !== undefined && !isIPv4(agentAddress)) {
      throw new InputError("agentAddress: expected an IPv4 address, as SNMPv1 carries no other");
    }
    const { shape, context } = this.#instance;
    const { oid, varbinds } = shape.notification(name, asRow(values));
    const all = [...varbinds, ...atPlace("extra", () => varbindsOf(extra))];
    return this.#owner.notify({ oid, varbinds: all, context, agentAddress }, name);
  }

  #kept(name: string): Kept {
    const { kept, shape } = this.#instance;
    const found = kept.get(name);
    if (found) return found;
    if (!shape.scalar(name) && !shape.table(name)) throw shape.unknown(name);
    throw new InputError(`the agent does not keep ${name}: give serve its data, not a function`);
  }
}
