// A value that is worked out when it is asked for.
import type { Value } from "../../agent/ber/value.js";
import type { ErrorStatus } from "../../agent/message/status.js";
import type { Random } from "./random.js";

/** What a variation may know of the device that is being asked. */
export interface Surroundings {
  /** Since the device started. */
  readonly seconds: number;
  readonly random: Random;
  /** The last reading of each cumulative variation. */
  readonly totals: Map<object, { readonly total: number; readonly seconds: number }>;
}

/** `written` is the value of a SET, and is absent for a read. */
export interface Variation {
  /** The type that managers may write, if they may. */
  readonly writableTag?: number;
  /** Whether it keeps a reading in `totals`, and so must stay the same object. */
  readonly keepsTotal?: boolean;
  read?(device: Surroundings): Value;
  /** In milliseconds. Infinity means that there is no answer. */
  delay?(device: Surroundings, written?: Value): number;
  /** An error status, or an exception to give in place of the value. */
  refusal?(written?: Value): Refusal | undefined;
}

export type Refusal = ErrorStatus | Value;
