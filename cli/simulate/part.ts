// One thread's share of a fleet. The main thread and the workers have the same interface.
import type { AgentOptions } from "../../agent/config/schema.js";
import type { ProbeClient } from "../../console/probe/client.js";
import type { SimulatedDevice } from "../../simulator/device/simulated-device.js";
import type { Warn } from "../../simulator/base/source.js";
import type { ThreadShare } from "../../simulator/lab/lab.js";
import type { LabConfig } from "../../simulator/lab/schema.js";
import { launch } from "../../simulator/launch.js";
import type { SnmpsimRules } from "../../simulator/snmpsim/rules.js";
import { ADVICE, RefusalLog } from "../refusals.js";

/** What to serve, as plain data. */
export interface Job {
  readonly lab: LabConfig;
  readonly file: string | undefined;
  readonly defaults: AgentOptions;
  readonly shard: string | undefined;
  readonly snmpsim?: SnmpsimRules;
}

export interface Listing {
  readonly devices: readonly { readonly number: number; readonly addresses: readonly string[] }[];
  /** The names of the first device's files, if it serves several. */
  readonly contexts: readonly string[];
}

export interface Serving {
  readonly listing: Listing;
  /** Attaches the console's probe to the devices of each thread. */
  probe(): Promise<ProbeClient[]>;
  /** Sends coldStart and starts the faults. */
  begin(): void;
  /** Reloads changed files now. */
  reload(): void;
  close(): Promise<void>;
}

/** An agent's advice names keys of a configuration, and snmpsim's command line has none. */
const SNMPSIM_ADVICE: typeof ADVICE = {
  ...ADVICE,
  "unknown-community": "unknown community; no file in the data folders has that name",
  "unknown-context": "unknown context; no file in the data folders has that name",
  "unknown-user": "unknown user; correct the manager, or add it with --v3-user",
};

export async function servePart(
  { lab, ...job }: Job,
  part: ThreadShare,
  warn: Warn,
): Promise<Serving> {
  const refusals = new RefusalLog(
    (message) => warn(message),
    job.snmpsim ? SNMPSIM_ADVICE : ADVICE,
  );
  const fleet = await launch(lab, {
    ...job,
    part,
    reloads: true,
    warn,
    onRefused: (each) => refusals.note(each),
  });
  const devices = fleet.devices.map(({ number, addresses }) => ({ number, addresses }));
  const close = (): Promise<void> => fleet.close().then(() => refusals.end());
  const probe = (): Promise<ProbeClient[]> => probeHere(fleet.devices);
  return { ...fleet, close, probe, listing: { devices, contexts: fleet.contexts } };
}

async function probeHere(devices: readonly SimulatedDevice[]): Promise<ProbeClient[]> {
  const { probeDevices } = await import("../../console/probe/simulated.js");
  return [probeDevices(devices)];
}
