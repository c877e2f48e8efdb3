// Groups of devices that are added while the lab runs. With a state folder they return at a restart.
import { existsSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { formatAddress } from "../../agent/base/address.js";
import type { AgentOptions } from "../../agent/config/schema.js";
import { Store } from "../../agent/state/store.js";
import type { SimulatedDevice } from "../../simulator/device/simulated-device.js";
import { checkRange, parseListen, type Range, stepped } from "../../simulator/lab/addresses.js";
import { layOut } from "../../simulator/lab/layout.js";
import {
  agentOptionsOf,
  type GroupConfig,
  type LabConfig,
  labSchema,
} from "../../simulator/lab/schema.js";
import { InputError } from "../../support/errors.js";
import { checkSettings, settingsError } from "../../support/settings.js";
import { toJson } from "../base/changes.js";
import { findChanges } from "../probe/device-changes.js";
import { allowedSource } from "./allowed-sources.js";
import type { NumberedGroup } from "./map.js";

const SECTION = "groups";
const MAX_ADDED_DEVICES = 100_000;

/** What the command line asked to serve. */
export interface LabSetup {
  readonly lab: LabConfig;
  readonly file: string | undefined;
  readonly defaults: AgentOptions;
  readonly shard: string | undefined;
  /** The flags that replace a key of every group. */
  readonly groupFlags?: object;
}

/** Devices that are listening in the main thread. */
export interface StartedGroup {
  readonly devices: readonly SimulatedDevice[];
  begin(): void;
  close(): Promise<void>;
}

/** As it is stored. */
interface AddedGroup {
  /** With the `first` and `listen` that it was given. */
  readonly group: GroupConfig & { readonly first: number };
  /** How many steps from the lab's `listen` it ends, if it had no address of its own. */
  readonly end?: number | undefined;
}

export interface Addition extends AddedGroup {
  readonly id: number;
  /** Absent if a stored group could not be started. */
  readonly started?: StartedGroup | undefined;
}

export class Additions {
  readonly #additions = new Map<number, Addition>();
  #store: Store | undefined;
  /** A number is not given twice while the process runs, as logs and clients remember it. */
  #next: number;
  readonly #own: readonly NumberedGroup[];

  constructor(
    readonly setup: LabSetup,
    private readonly start: (lab: LabConfig) => Promise<StartedGroup>,
    private readonly warn: (message: string) => void,
  ) {
    const layouts = layOut(setup.lab, setup.defaults, setup.file);
    this.#own = layouts.map(({ config, first }) => numbered(config, first));
    this.#next = this.#own.at(-1)!.last + 1;
  }

  /** That of a new group which gives none, so that it follows the lab's last group. */
  get range(): Range {
    return this.setup.lab.devices.at(-1)!.range;
  }

  /** Oldest first. */
  list(): Addition[] {
    return [...this.#additions.values()];
  }

  /** The lab's own groups and the added ones, with their numbers. */
  groups(): NumberedGroup[] {
    const added = this.list().flatMap(({ group, started }) =>
      started ? numbered(group, group.first) : [],
    );
    return [...this.#own, ...added];
  }

  /** Those that are not removed. */
  devices(): SimulatedDevice[] {
    return this.list().flatMap(({ started }) => started?.devices.filter(isPresent) ?? []);
  }

  /** Starts the stored groups. The caller lets them begin. */
  async restore(): Promise<void> {
    if (this.#folder === undefined || !existsSync(this.#folder)) return;
    for (const [key, stored] of (await this.#openStore())!.section(SECTION) ?? []) {
      const [id, added] = [Number(key), stored as AddedGroup];
      const started = await this.#start(id, added.group).catch((error: unknown) => {
        if (!(error instanceof InputError)) throw error;
        this.warn(`the added device ${added.group.first} was not started: ${error.message}`);
        return undefined;
      });
      this.#remember({ id, ...added, started });
    }
  }

  /** If it rejects, nothing was added. Calls must not overlap. */
  async add(id: number, given: GroupConfig): Promise<Addition & { started: StartedGroup }> {
    const added = this.#place(given);
    const started = await this.#start(id, added.group);
    try {
      await this.#write(id, added);
    } catch (error) {
      await started.close();
      throw error;
    }
    const addition = { id, ...added, started };
    this.#remember(addition);
    return addition;
  }

  async undo({ id, started }: Addition): Promise<void> {
    await this.#write(id, undefined);
    this.#additions.delete(id);
    await started?.close();
    const folder = this.#folderOf(id);
    if (folder !== undefined) await rm(folder, { recursive: true, force: true });
  }

  async close(): Promise<void> {
    await Promise.all(this.list().map(async ({ started }) => started?.close()));
    await this.#store?.close();
  }

  /** Shards may share a state folder, and each has additions of its own. */
  get #folder(): string | undefined {
    const { lab, defaults, shard } = this.setup;
    const { state } = agentOptionsOf(defaults, lab);
    const name = shard === undefined ? "added" : `added-${shard.trim().replace("/", "-of-")}`;
    return state === undefined ? undefined : join(state, name);
  }

  #folderOf(id: number): string | undefined {
    return this.#folder && join(this.#folder, String(id));
  }

  #remember(addition: Addition): void {
    this.#additions.set(addition.id, addition);
    this.#next = Math.max(this.#next, addition.group.first + addition.group.count);
  }

  /** Gives a group its sources, numbers and addresses. */
  #place(given: GroupConfig): AddedGroup {
    const { lab, defaults, groupFlags } = this.setup;
    const { count, range, first = this.#next } = given;
    if (first < this.#next) throw new InputError(`first: expected at least ${this.#next}`);
    if (this.list().reduce((sum, { group }) => sum + group.count, count) > MAX_ADDED_DEVICES)
      throw new InputError(`at most ${MAX_ADDED_DEVICES} devices can be added`);
    const source = given.source.map((name) => allowedSource(name, this.setup));
    const group = { ...given, ...groupFlags, source, first };
    this.#check(group);
    if (given.listen !== undefined) return { group };

    const following = lab.devices.filter((each) => !each.listen && each.range === range);
    // Both kinds of range start at the lab's `listen`, so a group of the other kind has that one.
    const isFirstTaken =
      lab.devices.some((each) => !each.listen) || this.list().some(({ end }) => end);
    const skipped = this.list().reduce(
      (most, each) => Math.max(most, each.group.range === range ? (each.end ?? 0) : 0),
      following.reduce((sum, each) => sum + each.count, 0) || Number(isFirstTaken),
    );
    const listen = parseListen(agentOptionsOf(defaults, lab).listen!).map((address) => {
      checkRange(address, range, skipped + count);
      return formatAddress(stepped(address, range, skipped));
    });
    return { group: { ...group, listen }, end: skipped + count };
  }

  /** Checks what depends on the rest of the lab: the agent's keys, and the name. */
  #check(group: GroupConfig): void {
    const { lab, defaults } = this.setup;
    const added = this.list().flatMap((each) => (isGone(each) ? [] : each.group));
    const named = [...lab.devices, ...added].filter(({ name }) => name && group.name);
    const devices = [...named, group];
    const result = checkSettings(labSchema(defaults), { ...sharedKeysOf(lab), devices });
    if (!("issues" in result)) return;
    const issues = result.issues.map(({ path, message }) => ({
      path: path.slice(path[0] === "devices" ? 2 : 0),
      message,
    }));
    throw settingsError(issues, () => "");
  }

  async #start(id: number, group: AddedGroup["group"]): Promise<StartedGroup> {
    if (group.first <= this.#own.at(-1)!.last)
      throw new InputError("the lab now has that number itself");
    const { lab, defaults } = this.setup;
    const own = { ...sharedKeysOf(lab), state: this.#folderOf(id), devices: [group] };
    return this.start(labSchema(defaults).parse(own));
  }

  async #openStore(): Promise<Store | undefined> {
    if (this.#folder === undefined) return undefined;
    return (this.#store ??= await Store.open(this.#folder, ({ message }) => this.warn(message)));
  }

  async #write(id: number, added: AddedGroup | undefined): Promise<void> {
    const update = (): unknown => added && toJson(added);
    await (await this.#openStore())?.write([{ section: SECTION, key: String(id), update }]);
  }
}

const numbered = ({ name, count }: GroupConfig, first: number): NumberedGroup => ({
  name,
  first,
  last: first + count - 1,
});

const isPresent = (device: SimulatedDevice): boolean => !findChanges(device)?.isRemoved;

/** Whether none of its devices is left. */
export const isGone = ({ started }: Addition): boolean => !started?.devices.some(isPresent);

/** Without the links and the scenario, which are about the lab's own groups. */
function sharedKeysOf(lab: LabConfig): object {
  const { seed, mibs, mibPath } = lab;
  return { ...agentOptionsOf(lab), seed, mibs, mibPath };
}
