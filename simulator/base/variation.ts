// snmpsim's variations: values and responses that are computed for each request.
import type { Oid } from "../../agent/ber/oid.js";
import type { Value } from "../../agent/ber/value.js";
import type { TargetConfig } from "../../agent/config/access.js";
import type { Credentials } from "../../agent/config/protocols.js";
import type { Notification } from "../../agent/message/notification.js";
import type { ErrorStatus } from "../../agent/message/status.js";
import type { Random } from "./random.js";

/** The state of the device that a variation can use. */
export interface DeviceState {
  /** Since the device started. */
  readonly seconds: number;
  readonly random: Random;
  /** The last reading of each cumulative variation, by its context and OID. */
  readonly totals: Map<string, { readonly total: number; readonly seconds: number }>;
}

/** `written` is the value of a SET, and is absent for a read. */
export interface Variation {
  /** The type that managers may write, if they may. */
  readonly writableTag?: number;
  /** Whether a SET succeeds and leaves the value as it was. */
  readonly discardsWrites?: boolean;
  /** Whether GETNEXT and GETBULK skip it. */
  readonly isHiddenFromWalks?: boolean;
  read?(device: DeviceState, oid: Oid, context: string): Value;
  /** In milliseconds. Infinity means that there is no answer. */
  delay?(device: DeviceState, written?: Value): number;
  /** An error status, or an exception to give in place of the value. */
  failure?(written?: Value): VariationFailure | undefined;
  /** The notification to send when a request reaches the variable. */
  notification?(written?: Value): RecordedNotification | undefined;
}

export type VariationFailure = ErrorStatus | Value;

/** A notification from a recording, with its own target. */
export interface RecordedNotification {
  readonly notification: Notification;
  readonly target: TargetConfig;
  /** For version 3. */
  readonly user: Credentials | undefined;
  /** The address to send from; by default the device's. */
  readonly from: string | undefined;
}
