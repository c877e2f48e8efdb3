// From a lab's definition to its running devices.
import type { AgentOptions } from "../../config/schema.js";
import type { Address } from "../../transport/address.js";
import { at } from "../../tree/binding.js";
import type { Lab } from "../public.js";
import type { Warn } from "../source.js";
import { checkRoom, parseListen, type Range, stepped } from "./addresses.js";
import { startFleet } from "./fleet.js";
import { Group, type Planned } from "./group.js";
import { agentOptionsOf, type LabConfig } from "./schema.js";
import type { Shard } from "./shard.js";
import type { SourceLoader } from "./source-loader.js";

/** A state folder holds its journal and its lock open. */
const DESCRIPTORS_OF_STATE = 2;

export interface Launch {
  /** The lab file's name, for messages. */
  readonly file: string | undefined;
  /** Beneath the lab's own. They must give `listen`. */
  readonly defaults: AgentOptions;
  readonly shard: Shard;
  readonly loader: SourceLoader;
  readonly warn: Warn;
}

export async function launchLab(lab: LabConfig, launch: Launch): Promise<Lab> {
  const { file, defaults, shard, loader, warn } = launch;
  const total = lab.devices.reduce((sum, { count }) => sum + count, 0);
  // Groups without a `listen` of their own follow one another from the lab's.
  const taken = { ports: 0, addresses: 0 };
  const planned: Planned[] = [];
  let [first, descriptors] = [1, 0];

  for (const [index, config] of lab.devices.entries()) {
    const { count, range, live: isLive, writable: isWritable } = config;
    const label =
      file === undefined && lab.devices.length === 1
        ? ""
        : [file, `devices[${index}]`].filter(Boolean).join(": ");
    const options = agentOptionsOf(defaults, lab, config);
    const skipped = config.listen === undefined ? (taken[range] += count) - count : 0;
    const addresses = at(label, () => firstAddresses(options.listen!, range, skipped, count));
    const numbers = Array.from({ length: count }, (_, place) => first + place).filter(shard);
    // A shard does not read the sources that only others need.
    if (numbers.length > 0) {
      const model = {
        ...(await loader.load(config.source, config.rows)),
        isLive,
        isWritable,
        warn,
      };
      const sharesEngineId = (config.engineId === undefined ? total : count) > 1;
      const placement = { label, seed: lab.seed, isFleet: total > 1, sharesEngineId, addresses };
      const group = new Group(config, options, model, placement);
      for (const number of numbers) planned.push(group.plan(number - first, number));
    }
    descriptors += numbers.length * (addresses.length + (options.state ? DESCRIPTORS_OF_STATE : 0));
    first += count;
  }
  return startFleet(planned, descriptors);
}

function firstAddresses(
  listen: string | readonly string[],
  range: Range,
  skipped: number,
  count: number,
): Address[] {
  return parseListen(listen).map((address) => {
    checkRoom(address, range, skipped + count);
    return stepped(address, range, skipped);
  });
}
