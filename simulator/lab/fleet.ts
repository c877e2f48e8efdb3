// Starts and stops the devices of a lab.
import type { SimulatedDevice } from "../device/simulated-device.js";
import type { Network } from "../network/network.js";
import type { Scenario } from "../network/scenario.js";
import type { PlannedDevice } from "./group.js";
import type { LabMembers } from "./members.js";

/** Small enough that the state files of a batch can be open at once. */
const BATCH_SIZE = 64;
/** A process that joins a lab later than this does not send the notifications that it missed. */
const MAX_LATENESS_MS = 1000;

/** Devices that are listening, and have not sent a notification yet. */
export interface Fleet {
  readonly devices: readonly SimulatedDevice[];
  /** The names of the first device's files, if it serves several. */
  readonly contexts: readonly string[];
  /** Undefined without links. */
  readonly network: Network | undefined;
  readonly scenario: Scenario | undefined;
  /**
   * Starts the lab's clock, sends coldStart, and starts the faults and the scenario. The threads of
   * a lab pass one time, in milliseconds since 1970.
   */
  begin(time?: number): void;
  /** Reloads changed files now, without waiting for saves to finish. */
  reload(): void;
  close(): Promise<void>;
}

/** If it rejects, nothing is left open. Devices are created batch by batch, so it fails early. */
export async function startFleet(
  numbers: readonly number[],
  members: LabMembers,
  { reload, start }: { reload: () => void; start: string | undefined },
): Promise<Fleet> {
  const planned: PlannedDevice[] = [];
  const close = async (): Promise<void> => {
    members.stop();
    for (const batch of batchesOf(planned)) {
      await Promise.all(batch.map(({ device }) => device.close()));
    }
  };
  try {
    for (const batch of batchesOf(numbers)) {
      const made = batch.map((number) => members.plan(number));
      planned.push(...made);
      const results = await Promise.allSettled(made.map((each) => each.start()));
      const failure = results.find((result) => result.status === "rejected");
      if (failure) throw failure.reason;
    }
  } catch (error) {
    await close();
    throw error;
  }
  const { network, scenario, timeline } = members;
  const sources = planned[0]?.device.runtime.model.sources;
  return {
    devices: planned.map(({ device }) => device),
    contexts: sources?.hasNames ? [...sources.names()] : [],
    reload,
    network,
    scenario,
    begin(time) {
      const replicas = members.scheduledReplicas();
      timeline.begin(start === undefined ? time : Date.parse(start));
      timeline.asOf(0, () => {
        for (const each of [...planned, ...replicas]) each.begin();
      });
      if (start !== undefined)
        timeline.replaysUntil = Math.max(timeline.elapsed - MAX_LATENESS_MS, 0);
      network?.begin();
      timeline.catchUp();
    },
    close,
  };
}

function* batchesOf<Item>(items: readonly Item[]): Iterable<Item[]> {
  for (let at = 0; at < items.length; at += BATCH_SIZE) yield items.slice(at, at + BATCH_SIZE);
}
