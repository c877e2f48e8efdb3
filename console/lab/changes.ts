// The one list of all that was changed through the API.
import { isException } from "../../agent/ber/value.js";
import type { GroupConfig } from "../../simulator/lab/schema.js";
import { ChangeIds } from "../base/change-ids.js";
import { toJson } from "../base/changes.js";
import { NotFound } from "../base/not-found.js";
import type { ApiChange } from "../base/schemas.js";
import type { ListedChange } from "../probe/listed-changes.js";
import { observeDevices } from "../probe/simulated.js";
import type { Additions } from "./additions.js";
import type { Chassis } from "./chassis.js";
import type { Fleet } from "./fleet.js";
import type { Naming } from "./naming.js";
import { toApiValue } from "./values.js";

interface Parts {
  readonly fleet: Fleet;
  readonly naming: Naming;
  readonly options: {
    readonly additions?: Additions | undefined;
    readonly chassis?: Chassis | undefined;
  };
}

export class Changes {
  readonly #ids = new ChangeIds();
  #queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly lab: Parts) {}

  /** Takes over the groups and the changes that were restored from the state folder. */
  async open(): Promise<void> {
    const { fleet, options } = this.lab;
    for (const { started } of options.additions?.list() ?? []) {
      if (started) await fleet.attach(observeDevices(started.devices));
    }
    this.#ids.reserve(await fleet.lastStoredChange());
    for (const { id } of options.additions?.list() ?? []) this.#ids.reserve(id);
  }

  /** Changes are made one at a time, so that their IDs are in the order of their effects. */
  make<Result>(change: (id: number) => Result | Promise<Result>): Promise<[Result, id: number]> {
    return this.#inTurn(async () => {
      const id = this.#ids.next();
      return [await change(id), id];
    });
  }

  /** Resolves to the numbers of the new devices. */
  async addGroup(id: number, group: GroupConfig): Promise<number[]> {
    const { started } = await this.lab.options.additions!.add(id, group);
    await this.lab.fleet.attach(observeDevices(started.devices));
    started.begin();
    return started.devices.map(({ number }) => number);
  }

  /** Oldest first. */
  async list(): Promise<ApiChange[]> {
    const { fleet, naming, options } = this.lab;
    const added = (options.additions?.list() ?? []).map(({ id, group, started }) => ({
      id,
      type: "add" as const,
      inForce: started !== undefined,
      device: group.first,
      count: group.count,
    }));
    const ofDevices = (await fleet.changes()).map((each) => describe(each, naming));
    return [...added, ...ofDevices, ...(options.chassis?.changes() ?? [])]
      .sort((a, b) => a.id - b.id)
      .map((change) => ({ ...change, time: new Date(change.id).toISOString() }));
  }

  undo(id: number): Promise<void> {
    const { fleet, options } = this.lab;
    return this.#inTurn(async () => {
      const addition = options.additions?.list().find((each) => each.id === id);
      if (addition) {
        await options.additions!.undo(addition);
        return fleet.detach(addition.started?.devices.map(({ number }) => number) ?? []);
      }
      if (!options.chassis?.undo(id) && !(await fleet.undo(id)))
        throw new NotFound(`there is no change ${id}: it may have ended or been undone`);
    });
  }

  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#queue.then(work);
    this.#queue = result.catch(() => undefined);
    return result;
  }
}

function describe(listed: ListedChange, naming: Naming): Omit<ApiChange, "time"> {
  const { id, device, deviceName, isInForce: inForce, change } = listed;
  const common = { id, device, deviceName, inForce };
  if (change.type === "remove") return { ...common, type: "remove" };
  if (change.type !== "value") {
    const config = "fault" in change ? change.fault : change.behaviour;
    const name = naming.nameIn(config);
    return { ...common, ...toJson(change), name };
  }
  const { varbind, context } = change;
  const isRemoval = varbind.value !== undefined && isException(varbind.value);
  return {
    ...common,
    ...naming.named(varbind.oid),
    type: isRemoval ? "delete" : "set",
    context: context || undefined,
    value: isRemoval ? undefined : toApiValue(naming, varbind),
  };
}
