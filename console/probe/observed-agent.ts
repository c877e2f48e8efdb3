import type { Oid } from "../../agent/ber/oid.js";
import type { Pending } from "../../agent/base/pending.js";
import type { Varbind } from "../../agent/message/pdu.js";
import type { Runtime } from "../../agent/runtime.js";
import type { Network } from "../../simulator/network/network.js";
import type { ScenarioProgress } from "../../simulator/network/scenario.js";
import type { SimulatedDevice } from "../../simulator/device/simulated-device.js";

/** Gives the first variable after an OID. Views and faults do not apply. */
export type GetNext = (oid: Oid) => Pending<Varbind | undefined>;

/** What the console looks at: a simulated device, or the agent of `serve`. */
export interface ObservedAgent {
  readonly number: number;
  readonly addresses: readonly string[];
  readonly source: string;
  readonly runtime: Runtime;
  /** Absent for a real agent, which the console does not change. */
  readonly device?: SimulatedDevice;
  /** Its contexts other than the default one. */
  readonly contexts: readonly string[];
  /** The context that a call means if it names none. A folder may have no such file. */
  readonly defaultContext: string | undefined;
  sysName(context: string): string | undefined;
  open(context: string): Pending<GetNext>;
  /** Whether a variable may exist at an OID. It is called during a request, so it runs no handler. */
  has(oid: Oid, context: string): boolean;
}

/** The links and the scenario of one thread's part of a lab. */
export interface ObservedLab {
  readonly network: Network | undefined;
  readonly scenario: { progress(): ScenarioProgress } | undefined;
}
