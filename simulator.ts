// Simulated devices inside a program or a test suite: `mibwright/simulator`.
import { ignore } from "./agent/pending.js";
import { deviceSchema, labSchema } from "./agent/simulator/lab/schema.js";
import type {
  Device,
  DeviceOptions,
  Lab,
  LabDefinition,
  SharedOptions,
} from "./agent/simulator/public.js";
import { launch, readLabFile } from "./simulator-launch.js";
import { parseSettings } from "./support/settings.js";

export type {
  Behaviour,
  Device,
  Fault,
  GivenValue,
  Lab,
  LabDefinition,
} from "./agent/simulator/public.js";

interface Reporting {
  /** Hears of each line that is skipped, and of whatever else goes wrong without stopping a device. */
  readonly onWarning?: (message: string) => void;
}

export interface SimulateOptions extends SharedOptions, DeviceOptions, Reporting {}

export interface LabOptions extends Reporting {
  /** `K/N` starts only the Kth of N fixed shares of the lab. */
  readonly shard?: string;
}

const defaults = { listen: "udp:127.0.0.1:0" };

/**
 * Starts one device, by default on a free loopback port and for the community `public`. A source is
 * a recording, snmpwalk's output, a folder of those, or a MIB module's name, file or folder.
 */
export async function simulate(
  source: string | readonly string[],
  { onWarning: warn = ignore, ...options }: SimulateOptions = {},
): Promise<Device> {
  parseSettings(deviceSchema, options, "simulate");
  const { seed, mibs, mibPath, state, ...device } = options;
  const definition = { seed, mibs, mibPath, state, devices: [{ ...device, source }] };
  const lab = await launch(parseSettings(labSchema(), definition, "simulate"), {
    defaults,
    shard: undefined,
    warn,
  });
  return lab.devices[0]!;
}

/** Starts the devices of a lab file, or of what one would hold. If it rejects, nothing is left open. */
export async function startLab(
  lab: string | LabDefinition,
  { shard, onWarning: warn = ignore }: LabOptions = {},
): Promise<Lab> {
  if (typeof lab === "string")
    return launch(await readLabFile(lab, {}), { file: lab, defaults, shard, warn });
  return launch(parseSettings(labSchema(), lab, "startLab"), { defaults, shard, warn });
}
