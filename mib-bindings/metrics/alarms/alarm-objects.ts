// The alarms as managers see them: a table, two scalars and notifications, served by `agent.serve`.
import type { Delivery } from "../../../agent/base/delivery.js";
import { InputError } from "../../../support/errors.js";
import { ALARM_LIST } from "../mib/catalogue.js";
import { isNotification, type Signature } from "../mib/entry.js";
import type { AlarmRole, ValueLeaf } from "../mib/layout.js";
import { type ModuleHost, serveLayouts, type UntypedServed } from "../serve-layouts.js";
import { isActive } from "./alarm-list.js";
import type { Alarm } from "./alarm-store.js";
import { HEARTBEAT, notificationSignature } from "./declaration.js";

export class AlarmObjects {
  /** Of the last notification that was sent, so that managers see no gap that is about to close. */
  lastSequence = 0;
  readonly #served: UntypedServed;
  readonly #table: string;
  readonly #names: Readonly<Record<AlarmRole, string>>;

  /** Throws unless the catalogue has all of `signatures`. */
  constructor(
    private readonly host: ModuleHost,
    signatures: readonly Signature[],
    activeCount: () => number,
  ) {
    const { catalogue } = host;
    const missing = signatures.find((signature) => !catalogue.find(signature));
    if (missing) throw new InputError(`serveValues: the MIB file has no room for ${missing.name}`);
    const list = catalogue.layouts.find(({ entry }) => entry === catalogue.find(ALARM_LIST))!;
    const leaves = [...list.scalars, ...list.tables[0]!.columns] as ValueLeaf[];
    const names = Object.fromEntries(leaves.map(({ role, name }) => [role!, name]));
    this.#names = names as Record<AlarmRole, string>;
    this.#table = `${list.entry.stem}Table`;
    // Obsolete notifications too: an alarm that is no longer declared may have to be cleared.
    const notifications = catalogue.layouts.filter(
      ({ entry }) => isNotification(entry) && entry.type !== "event",
    );
    this.#served = serveLayouts(host, [list, ...notifications], {
      [this.#names.count]: activeCount,
      [this.#names.lastSequence]: () => this.lastSequence,
      [this.#table]: { rows: [], persist: "none" },
    });
  }

  show(alarm: Alarm): void {
    if (isActive(alarm)) this.#served.put(this.#table, this.#rowOf(alarm));
    else this.#served.delete(this.#table, { [this.#names.index]: alarm.index });
  }

  /** Whether the MIB file has the notifications of an alarm of this name. */
  defines(name: string): boolean {
    return this.host.catalogue.find(notificationSignature("clear", name)) !== undefined;
  }

  notify(alarm: Alarm): Promise<Delivery[]> {
    this.lastSequence = alarm.sequence;
    const signature = notificationSignature(isActive(alarm) ? "raise" : "clear", alarm.name);
    return this.#served.notify(this.host.catalogue.find(signature)!.stem, this.#rowOf(alarm));
  }

  heartbeat(activeCount: number): Promise<Delivery[]> {
    const { count, lastSequence } = this.#names;
    const values = { [count]: activeCount, [lastSequence]: this.lastSequence };
    return this.#served.notify(this.host.catalogue.find(HEARTBEAT)!.stem, values);
  }

  withdraw(): void {
    this.#served.withdraw();
  }

  #rowOf(alarm: Alarm): object {
    const names = this.#names;
    return {
      [names.index]: alarm.index,
      [names.name]: alarm.name,
      [names.resource]: alarm.resource,
      [names.severity]: alarm.severity,
      [names.text]: alarm.text,
      [names.time]: new Date(alarm.time),
      [names.sequence]: alarm.sequence,
    };
  }
}
