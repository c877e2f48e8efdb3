// One thread's share of a fleet. The main thread and the workers have the same interface.
import type { Refusal } from "../../agent/base/events.js";
import type { LabSetup, StartedGroup } from "../../console/lab/additions.js";
import type { ProbeClient } from "../../console/probe/client.js";
import type { SimulatedDevice } from "../../simulator/device/simulated-device.js";
import type { Warn } from "../../simulator/base/source.js";
import type { Fleet } from "../../simulator/lab/fleet.js";
import type { ThreadShare } from "../../simulator/lab/lab.js";
import type { LabConfig } from "../../simulator/lab/schema.js";
import { launch, loaderOf } from "../../simulator/launch.js";
import type { SnmpsimRules } from "../../simulator/snmpsim/rules.js";
import { ADVICE, RefusalLog } from "../refusals.js";

/** What to serve, as plain data. */
export interface Job extends LabSetup {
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
  /** Starts further devices in this thread, which share its sources. */
  start?: (lab: LabConfig) => Promise<StartedGroup>;
  begin: Fleet["begin"];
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
  const options = {
    ...job,
    reloads: true,
    async readInBackground(path: string) {
      const { readOnThread } = await import("./reader-thread.js");
      const { mibs, mibPath } = lab;
      return readOnThread({ path, mibs, mibPath, aliases: job.snmpsim?.aliases });
    },
    warn,
    onRefused: (each: Refusal) => refusals.note(each),
  };
  const loader = await loaderOf(lab, options);
  const fleet = await withStoredChanges(await launch(lab, { ...options, part, loader }));
  const devices = fleet.present.map(({ number, addresses }) => ({ number, addresses }));
  const close = (): Promise<void> => fleet.close().then(() => refusals.end());
  const probe = (): Promise<ProbeClient[]> => probeHere(fleet);
  const start = async (added: LabConfig): Promise<StartedGroup> =>
    withStoredChanges(
      await launch(added, { ...options, file: undefined, shard: undefined, loader }),
    );
  return { ...fleet, close, probe, start, listing: { devices, contexts: fleet.contexts } };
}

/** Applies what was changed through the console before a restart. It may have removed devices. */
async function withStoredChanges(
  fleet: Fleet,
): Promise<Fleet & { present: readonly SimulatedDevice[] }> {
  const { devices } = fleet;
  if (!devices[0]?.runtime.engine.store) return { ...fleet, present: devices };
  const { findChanges, restoreChanges } = await import("../../console/probe/device-changes.js");
  const beginStored = await restoreChanges(devices);
  return {
    ...fleet,
    present: devices.filter((device) => !findChanges(device)?.isRemoved),
    begin(time) {
      fleet.begin(time);
      beginStored();
    },
  };
}

async function probeHere(fleet: Fleet): Promise<ProbeClient[]> {
  const { probeFleet } = await import("../../console/probe/simulated.js");
  return [probeFleet(fleet)];
}
