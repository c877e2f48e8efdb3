// Simulated devices inside a program or a test suite: `mibwright/simulator`.
import { limitedWarnings } from "../support/process-warnings.js";
import { parseSettings } from "../support/settings.js";
import type {
  Device,
  Lab,
  LabDefinition,
  LabOptions,
  LinkStatus,
  SimulateOptions,
} from "./base/public.js";
import { deviceSchema, type LabConfig, labSchema } from "./lab/schema.js";
import { launch, readLabFile } from "./launch.js";

export type {
  Behaviour,
  Device,
  Fault,
  Lab,
  LabDefinition,
  LinkStatus,
  SimulateOptions,
} from "./base/public.js";

const defaults = { listen: "udp:127.0.0.1:0" };

/**
 * Starts one device, by default on a free loopback port and for the community `public`. A source is
 * a recording, snmpwalk's output, a folder of those, or a MIB module's name, file or folder.
 */
export async function simulate(
  source: string | readonly string[],
  { onWarning, ...options }: SimulateOptions = {},
): Promise<Device> {
  parseSettings(deviceSchema, options, "simulate");
  const { seed, mibs, mibPath, state, ...device } = options;
  const definition = { seed, mibs, mibPath, state, devices: [{ ...device, source }] };
  const lab = await start(parseSettings(labSchema(), definition, "simulate"), { onWarning });
  return lab.devices[0]!;
}

/** Starts the devices of a lab file, or of what one would hold. If it rejects, nothing is left open. */
export async function startLab(
  lab: string | LabDefinition,
  options: LabOptions = {},
): Promise<Lab> {
  return typeof lab === "string"
    ? start(await readLabFile(lab, {}), options, lab)
    : start(parseSettings(labSchema(), lab, "startLab"), options);
}

async function start(
  lab: LabConfig,
  { shard, onWarning: warn = limitedWarnings() }: LabOptions,
  file?: string,
): Promise<Lab> {
  const fleet = await launch(lab, { file, defaults, shard, warn });
  fleet.begin();
  const close = (): Promise<void> => fleet.close();
  const links = (): LinkStatus[] => fleet.network?.links() ?? [];
  return { devices: fleet.devices, links, close, [Symbol.asyncDispose]: close };
}
