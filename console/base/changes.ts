// Changes to a device, as they are stored and as they pass between threads.
import type { BehaviourConfig, FaultConfig } from "../../simulator/device/schema.js";

/** Something that runs on a device until it is ended. */
export type Activity = { readonly fault: FaultConfig } | { readonly behaviour: BehaviourConfig };

export interface ValueChange {
  readonly type: "value";
  readonly context: string;
  readonly oid: string;
  /** The new value as BER in hex. A removed variable has noSuchInstance, and a removed subtree nothing. */
  readonly ber?: string | undefined;
}

export type DeviceChange =
  | ValueChange
  | ({ readonly type: "begin" } & Activity)
  /** Only for what the API did not begin. */
  | ({ readonly type: "end" } & Activity)
  | { readonly type: "remove" };

/** JSON for what a lab file may hold, with its long numbers and octets in the forms that it accepts. */
export function toJson<Data>(data: Data): Data {
  const text = JSON.stringify(data, function (this: Record<string, unknown>, key, value: unknown) {
    const given = this[key];
    if (given instanceof Uint8Array) return { hex: Buffer.from(given).toString("hex") };
    return typeof value === "bigint" ? String(value) : value;
  });
  return JSON.parse(text) as Data;
}
