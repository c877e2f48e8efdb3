import type { Oid } from "../../agent/ber/oid.js";
import type { Pending } from "../../agent/base/pending.js";
import type { Varbind } from "../../agent/message/pdu.js";
import type { Runtime } from "../../agent/runtime.js";
import type { SimulatedDevice } from "../../simulator/device/simulated-device.js";

/** The first variable after an OID, with no view and no fault in the way. */
export type GetNext = (oid: Oid) => Pending<Varbind | undefined>;

/** What the console looks at: a simulated device, or the agent of `serve`. */
export interface ObservedAgent {
  readonly number: number;
  readonly addresses: readonly string[];
  readonly source: string;
  readonly runtime: Runtime;
  /** Absent if it cannot be steered. */
  readonly device?: SimulatedDevice;
  /** Its sysName. */
  readonly name: string | undefined;
  /** Beside the default one. */
  readonly contexts: readonly string[];
  /** The one that is meant where none is named. Of a folder's files, none may stand out. */
  readonly defaultContext: string | undefined;
  open(context: string): Pending<GetNext>;
  /** Whether a variable may be at an OID. It is called while a request is answered, and runs no handler. */
  has(oid: Oid, context: string): boolean;
}
