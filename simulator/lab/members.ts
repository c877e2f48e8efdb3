// The devices of a lab as one thread sees them: its own, and replicas for their neighbours.
import { InputError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import type { Timeline } from "../base/timeline.js";
import { PortNames } from "../device/ports/port-names.js";
import type { SimulatedDevice } from "../device/simulated-device.js";
import { isAdvertised } from "../network/advertisement.js";
import type { Identity } from "../network/identity.js";
import type { Location, Members, Network } from "../network/network.js";
import type { Scenario } from "../network/scenario.js";
import type { Group, PlannedDevice } from "./group.js";
import type { Identities } from "./identities.js";
import type { GroupLayout } from "./layout.js";
import { exceptionFor } from "./schema.js";

/** A group, or one device of it. */
export interface Named {
  readonly layout: GroupLayout;
  readonly first: number;
  readonly count: number;
}

/** A device that is set up like those of its group, but never started. */
interface Template {
  readonly device: SimulatedDevice;
  readonly ports: PortNames;
  /** Whether the group's overrides leave alone all that a neighbour sees. */
  readonly isTypical: boolean;
}

export class LabMembers implements Members {
  /** Those whose sources are loaded. */
  readonly groups = new Map<GroupLayout, Group>();
  network: Network | undefined;
  scenario: Scenario | undefined;
  isPlanning = false;
  readonly #byName: ReadonlyMap<string | undefined, GroupLayout>;
  readonly #planned = new Map<number, PlannedDevice>();
  readonly #templates = new Map<GroupLayout, Template>();

  constructor(
    private readonly layouts: readonly GroupLayout[],
    private readonly identities: Identities,
    readonly timeline: Timeline,
    /** Whether each device of this shard is in this thread. */
    private readonly isOwn: ReadonlyMap<number, boolean>,
  ) {
    this.#byName = new Map(layouts.map((layout) => [layout.config.name, layout]));
  }

  /** The numbers of all devices. */
  get all(): Omit<Named, "layout"> {
    const [{ first }, last] = [this.layouts[0]!, this.layouts.at(-1)!];
    return { first, count: last.first + last.config.count - first };
  }

  /** Finds a group by its name, or a device by its name or number. */
  find(name: string | number): Named {
    const group = typeof name === "string" && this.#byName.get(name);
    if (group) return { layout: group, first: group.first, count: group.config.count };
    const [, stem, digits] = /^(?:(.+)-)?([1-9]\d*)$/.exec(String(name)) ?? [];
    const layout = stem === undefined ? this.#layoutOf(Number(digits)) : this.#byName.get(stem);
    const first = Number(digits) + (stem !== undefined && layout ? layout.first - 1 : 0);
    if (layout && first >= layout.first && first < layout.first + layout.config.count)
      return { layout, first, count: 1 };
    const names = [...this.#byName.keys()].flatMap((each) =>
      each === undefined ? [] : [each, `${each}-${digits ?? 1}`],
    );
    const advice =
      layout && stem !== undefined
        ? `; the group ${stem} ends at ${stem}-${layout.config.count}`
        : didYouMean(String(name), names) || (names.length > 0 ? "" : "; give a group a `name`");
    throw new InputError(`there is no device or group ${name}${advice}`);
  }

  locationOf(number: number): Location {
    const isOwn = this.isOwn.get(number);
    if (isOwn !== undefined) return isOwn ? "here" : "thread";
    return exceptionFor(this.#layoutOf(number).config, number).removed ? "removed" : "shard";
  }

  identityOf(number: number): Identity {
    return this.identities.of(this.#layoutOf(number), number)!;
  }

  portsOf(number: number): PortNames {
    return this.#templateOf(this.#layoutOf(number)).ports;
  }

  templateOf(number: number): SimulatedDevice {
    return this.#templateOf(this.#layoutOf(number)).device;
  }

  distinctDeviceAt(number: number): SimulatedDevice | undefined {
    const known = this.#planned.get(number);
    if (known) return known.device;
    const layout = this.#layoutOf(number);
    const isTypical = this.#templateOf(layout).isTypical && !layout.config.except?.[number];
    return isTypical ? undefined : this.deviceAt(number);
  }

  deviceAt(number: number): SimulatedDevice {
    return this.plan(number).device;
  }

  /** Sets a device up, once. A replica is set up late, but as of the lab's beginning. */
  plan(number: number): PlannedDevice {
    const known = this.#planned.get(number);
    if (known) return known;
    const { network, scenario } = this;
    const location = this.locationOf(number);
    const group = this.groups.get(this.#layoutOf(number))!;
    this.isPlanning = true;
    try {
      const planned = this.timeline.asOf(0, () => group.plan(number, { network, scenario }));
      const { runtime } = planned.device;
      this.#planned.set(number, planned);
      if (location === "removed") runtime.powerOff();
      if (location !== "here") runtime.conditions.hasBegun = true;
      return planned;
    } finally {
      this.isPlanning = false;
    }
  }

  /** The neighbours in other shards that have a schedule, which must then run here too. */
  scheduledReplicas(): PlannedDevice[] {
    const hasSchedule = (number: number): boolean => {
      const { config } = this.#layoutOf(number);
      const { faults = config.faults } = exceptionFor(config, number);
      return faults.length > 0 || !!this.scenario?.changes(number);
    };
    return [...(this.network?.devices() ?? [])]
      .filter((number) => this.locationOf(number) === "shard" && hasSchedule(number))
      .map((number) => this.plan(number));
  }

  /** Cancels all that is scheduled, so that closing a lab takes no link down. */
  stop(): void {
    this.network?.close();
    for (const { device } of this.#planned.values()) device.runtime.conditions.stop();
  }

  #templateOf(layout: GroupLayout): Template {
    const known = this.#templates.get(layout);
    if (known) return known;
    const group = this.groups.get(layout)!;
    const { device } = this.timeline.asOf(0, () => group.plan(layout.first));
    const { overlay, ports } = device.runtime.main;
    const isSeen =
      ports.hasChanges ||
      overlay.hasRemovals ||
      overlay.ownVariables().some(({ oid }) => isAdvertised(oid));
    const isTypical = !isSeen && !layout.config.except?.[layout.first];
    const template = { device, ports: new PortNames(overlay), isTypical };
    this.#templates.set(layout, template);
    return template;
  }

  /** The last group that starts at or before a number. */
  #layoutOf(number: number): GroupLayout {
    let [low, high] = [0, this.layouts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (this.layouts[middle]!.first <= number) low = middle;
      else high = middle - 1;
    }
    return this.layouts[low]!;
  }
}
