// From a lab's definition to its running devices.
import { InputError, placed } from "../../support/errors.js";
import { Announcer } from "../device/announcer.js";
import type { Model } from "../device/device-runtime.js";
import { type Fleet, startFleet } from "./fleet.js";
import { Group, type Planned } from "./group.js";
import { type GroupLayout, numbersOf } from "./layout.js";
import type { Shard } from "./shard.js";
import { explainShortage } from "./shortage.js";
import type { SourceLoader } from "./source-loader.js";

/** So many take about a gigabyte, which Node's heap holds by default. */
const MAX_DEVICES_PER_PROCESS = 100_000;

/** One of the threads that a process's devices are dealt out to. */
export interface Part {
  readonly index: number;
  readonly of: number;
}

export interface Launch extends Pick<Model, "warn" | "onRefused"> {
  readonly seed: number;
  readonly shard: Shard;
  readonly part: Part;
  readonly loader: SourceLoader;
}

export async function launchLab(layouts: readonly GroupLayout[], launch: Launch): Promise<Fleet> {
  const { seed, shard, part, loader, warn, onRefused } = launch;
  const total = layouts.reduce((sum, { config }) => sum + config.count, 0);
  const shares = layouts.map((layout) => ({ layout, numbers: numbersOf(layout, shard) }));
  checkSize(shares.reduce((sum, { numbers }) => sum + numbers.length, 0));

  const announcer = new Announcer();
  const plans: (() => Planned)[] = [];
  let dealt = 0;
  for (const { layout, numbers } of shares) {
    const own = numbers.filter(() => dealt++ % part.of === part.index);
    // Sources that only other shards need are not read.
    if (own.length === 0) continue;
    const { source, rows, live: isLive, writable: isWritable } = layout.config;
    const loaded = await loader.load(source, rows).catch((error: unknown) => {
      throw placed(layout.label, error);
    });
    const model = { ...loaded, isLive, isWritable, announcer, warn, onRefused };
    const group = new Group(layout, model, { seed, total });
    for (const number of own) plans.push(() => group.plan(number));
  }
  return startFleet(plans).catch((error: unknown) => {
    throw explainShortage(error, shares);
  });
}

function checkSize(count: number): void {
  if (count <= MAX_DEVICES_PER_PROCESS) return;
  const shards = Math.ceil(count / MAX_DEVICES_PER_PROCESS);
  throw new InputError(
    `one process serves at most ${MAX_DEVICES_PER_PROCESS} devices: split these ${count} among ${shards} or more with --shard`,
  );
}
