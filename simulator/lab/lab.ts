// Starts or checks the devices of a lab.
import { InputError, withPlace } from "../../support/errors.js";
import { NotificationQueue } from "../device/notification-queue.js";
import type { DeviceModel } from "../device/device-runtime.js";
import type { Sources } from "../base/source.js";
import { type Fleet, startFleet } from "./fleet.js";
import { Group, type PlannedDevice } from "./group.js";
import { Identities } from "./identities.js";
import { type GroupLayout, numbersOf } from "./layout.js";
import type { Shard } from "./shard.js";
import { explainResourceError } from "./resource-errors.js";
import type { Loader } from "./source-loader.js";

/** This many take about a gigabyte, which fits Node's default heap. */
const MAX_DEVICES_PER_PROCESS = 100_000;

/** Identifies one of the threads that a process's devices are spread over. */
export interface ThreadShare {
  readonly index: number;
  readonly of: number;
}

export interface LaunchContext extends Pick<DeviceModel, "warn" | "onRefused"> {
  readonly seed: number;
  readonly shard: Shard;
  readonly part: ThreadShare;
  readonly loader: Loader;
}

export async function launchLab(
  layouts: readonly GroupLayout[],
  launch: LaunchContext,
): Promise<Fleet> {
  const { shard, part, loader } = launch;
  const shares = layouts.map((layout) => ({ layout, numbers: numbersOf(layout, shard) }));
  checkSize(shares.reduce((sum, { numbers }) => sum + numbers.length, 0));

  const groupAt = groupMaker(layouts, launch);
  const plans: (() => PlannedDevice)[] = [];
  let assigned = 0;
  for (const [place, { numbers }] of shares.entries()) {
    const own = numbers.filter(() => assigned++ % part.of === part.index);
    // Sources that only other shards need are not read.
    if (own.length === 0) continue;
    const group = await groupAt(place);
    for (const number of own) plans.push(() => group.plan(number));
  }
  return startFleet(plans, () => loader.files.cache.reload()).catch((error: unknown) => {
    throw explainResourceError(error, shares);
  });
}

/**
 * Reads every file, and sets up one device of each group without starting it. Returns the number of
 * sources.
 */
export async function checkLab(
  layouts: readonly GroupLayout[],
  launch: LaunchContext,
): Promise<number> {
  const groupAt = groupMaker(layouts, launch);
  const checked = new Set<Sources>();
  for (const [place, { first }] of layouts.entries()) {
    const { sources } = (await groupAt(place)).plan(first).device.runtime.model;
    if (!checked.has(sources)) sources.readAll();
    checked.add(sources);
  }
  return [...checked].reduce((sum, sources) => sum + [...sources.names()].length, 0);
}

function groupMaker(
  layouts: readonly GroupLayout[],
  { seed, loader, warn, onRefused }: LaunchContext,
): (place: number) => Promise<Group> {
  const last = layouts.at(-1)!;
  const total = last.first + last.config.count - 1;
  const identities = new Identities(layouts, seed);
  const notificationQueue = new NotificationQueue();
  return async (place) => {
    const layout = layouts[place]!;
    const { source: paths, live: isLive, writable: isWritable } = layout.config;
    const loaded = await loader.load(layout).catch((error: unknown) => {
      throw withPlace(layout.label, error);
    });
    const model = { ...loaded, paths, isLive, isWritable, notificationQueue, warn, onRefused };
    return new Group(layout, model, { seed, total, identities });
  };
}

function checkSize(count: number): void {
  if (count <= MAX_DEVICES_PER_PROCESS) return;
  const shards = Math.ceil(count / MAX_DEVICES_PER_PROCESS);
  throw new InputError(
    `one process serves at most ${MAX_DEVICES_PER_PROCESS} devices: split these ${count} among ${shards} or more with --shard`,
  );
}
