// Starts or checks the devices of a lab.
import { InputError, withPlace } from "../../support/errors.js";
import { NotificationQueue } from "../device/notification-queue.js";
import type { DeviceModel } from "../device/device-runtime.js";
import type { Sources } from "../base/source.js";
import { Timeline } from "../base/timeline.js";
import { type Fleet, startFleet } from "./fleet.js";
import { connect, type NetworkConfig } from "./connect.js";
import { Group } from "./group.js";
import { Identities } from "./identities.js";
import { type GroupLayout, numbersOf } from "./layout.js";
import { LabMembers } from "./members.js";
import type { Shard } from "./shard.js";
import { explainResourceError } from "./resource-errors.js";
import type { Loader } from "./source-loader.js";

/** This many take about a gigabyte, which fits Node's default heap. */
const MAX_DEVICES_PER_PROCESS = 100_000;

/** Identifies one of the threads that a process's devices are spread over. */
export interface ThreadShare {
  readonly index: number;
  readonly of: number;
  /** The name of the BroadcastChannel on which the threads share the states of links. */
  readonly channel?: string | undefined;
}

export interface LaunchContext extends Pick<DeviceModel, "warn" | "onRefused"> {
  readonly seed: number;
  readonly network: NetworkConfig;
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

  const inShard = shares.flatMap(({ numbers }) => numbers);
  const isOwn = new Map(inShard.map((number, place) => [number, place % part.of === part.index]));
  const { members, load } = membersOf(layouts, launch, isOwn);
  // Sources that only other shards need are not read.
  for (const { layout, numbers } of shares) {
    if (numbers.some((number) => isOwn.get(number))) await load(layout);
  }
  await connect(launch.network, members, load, part.channel);
  const own = inShard.filter((number) => isOwn.get(number));
  const options = { reload: () => loader.files.cache.reload(), start: launch.network.start };
  return startFleet(own, members, options).catch((error: unknown) => {
    throw explainResourceError(error, shares);
  });
}

/**
 * Reads every file, and sets up one device of each group and step without starting it. Returns the number of
 * sources.
 */
export async function checkLab(
  layouts: readonly GroupLayout[],
  launch: LaunchContext,
): Promise<number> {
  const { members, load } = membersOf(layouts, launch, new Map());
  for (const layout of layouts) await load(layout);
  const steps = await connect(launch.network, members, load, undefined);
  const checked = new Set<Sources>();
  for (const { first } of [...layouts, ...steps]) {
    const { sources } = members.deviceAt(first).runtime.model;
    if (!checked.has(sources)) sources.readAll();
    checked.add(sources);
  }
  return [...checked].reduce((sum, sources) => sum + [...sources.names()].length, 0);
}

function membersOf(
  layouts: readonly GroupLayout[],
  { seed, loader, warn, onRefused }: LaunchContext,
  isOwn: ReadonlyMap<number, boolean>,
): { members: LabMembers; load: (layout: GroupLayout) => Promise<void> } {
  const last = layouts.at(-1)!;
  const total = last.first + last.config.count - 1;
  const identities = new Identities(layouts, seed);
  const shared = { notificationQueue: new NotificationQueue(), timeline: new Timeline() };
  const members = new LabMembers(layouts, identities, shared.timeline, isOwn);
  const load = async (layout: GroupLayout): Promise<void> => {
    if (members.groups.has(layout)) return;
    const { source: paths, live: isLive, writable: isWritable } = layout.config;
    const loaded = await loader.load(layout).catch((error: unknown) => {
      throw withPlace(layout.label, error);
    });
    const model = { ...loaded, paths, isLive, isWritable, ...shared, warn, onRefused };
    members.groups.set(layout, new Group(layout, model, { seed, total, identities }));
  };
  return { members, load };
}

function checkSize(count: number): void {
  if (count <= MAX_DEVICES_PER_PROCESS) return;
  const shards = Math.ceil(count / MAX_DEVICES_PER_PROCESS);
  throw new InputError(
    `one process serves at most ${MAX_DEVICES_PER_PROCESS} devices: split these ${count} among ${shards} or more with --shard`,
  );
}
