// Faults and behaviours, handled alike.
import type { FaultConfig } from "../../simulator/device/schema.js";
import type { SimulatedDevice } from "../../simulator/device/simulated-device.js";
import { type Activity, toJson } from "../base/changes.js";

export type ActivityKind = "faults" | "behaviours";

export const kindOf = (activity: Activity): ActivityKind =>
  "fault" in activity ? "faults" : "behaviours";

/** By their IDs on the device. */
export function activitiesOf(
  device: SimulatedDevice,
  kind: ActivityKind,
): { id: number; activity: Activity; end(): void }[] {
  return device[kind].map((running) => ({
    id: running.id,
    activity: { [kind.slice(0, -1)]: running.config } as Activity,
    end: () => running.end(),
  }));
}

/** Returns its ID on the device. */
export function beginActivity(device: SimulatedDevice, activity: Activity): number {
  if ("fault" in activity) device.prepareFault(activity.fault)();
  else device.addBehaviour(activity.behaviour);
  return device.lastId;
}

/** A cycle's values are not compared, since each device fills its number into them. */
export function isSameActivity(one: Activity, other: Activity): boolean {
  const keyOf = (each: Activity): string =>
    JSON.stringify(toJson("fault" in each ? each.fault : { ...each.behaviour, values: undefined }));
  return keyOf(one) === keyOf(other);
}

/** The rest of a fault's schedule, so many milliseconds after it was given. Undefined if it is over. */
export function restOf(fault: FaultConfig, elapsed: number): FaultConfig | undefined {
  const after = Math.max(fault.after - elapsed, 0);
  const lasts = fault.for ?? (fault.type === "reboot" ? 0 : undefined);
  if (after > 0 || lasts === undefined || fault.every !== undefined) return { ...fault, after };
  const left = fault.after + lasts - elapsed;
  return left > 0 ? { ...fault, after, for: left } : undefined;
}
