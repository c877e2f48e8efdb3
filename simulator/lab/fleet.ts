// Starts and stops the devices of a lab.
import type { SimulatedDevice } from "../device/simulated-device.js";
import type { PlannedDevice } from "./group.js";

/** Small enough that the state files of a batch can be open at once. */
const BATCH_SIZE = 64;

/** Devices that are listening, and have not sent a notification yet. */
export interface Fleet {
  readonly devices: readonly SimulatedDevice[];
  /** The names of the first device's files, if it serves several. */
  readonly contexts: readonly string[];
  /** Sends coldStart and starts the faults. */
  begin(): void;
  /** Reloads changed files now, without waiting for saves to finish. */
  reload(): void;
  close(): Promise<void>;
}

/** If it rejects, nothing is left open. Devices are created batch by batch, so it fails early. */
export async function startFleet(
  plans: readonly (() => PlannedDevice)[],
  reload: () => void,
): Promise<Fleet> {
  const planned: PlannedDevice[] = [];
  const close = async (): Promise<void> => {
    for (const batch of batchesOf(planned)) {
      await Promise.all(batch.map(({ device }) => device.close()));
    }
  };
  try {
    for (const batch of batchesOf(plans)) {
      const made = batch.map((plan) => plan());
      planned.push(...made);
      const results = await Promise.allSettled(made.map((each) => each.start()));
      const failure = results.find((result) => result.status === "rejected");
      if (failure) throw failure.reason;
    }
  } catch (error) {
    await close();
    throw error;
  }
  const sources = planned[0]?.device.runtime.model.sources;
  return {
    devices: planned.map(({ device }) => device),
    contexts: sources?.hasNames ? [...sources.names()] : [],
    reload,
    begin() {
      for (const each of planned) each.begin();
    },
    close,
  };
}

function* batchesOf<Item>(items: readonly Item[]): Iterable<Item[]> {
  for (let at = 0; at < items.length; at += BATCH_SIZE) yield items.slice(at, at + BATCH_SIZE);
}
