import { basename } from "node:path";
import { type Oid, parseOid } from "../../agent/ber/oid.js";
import type { DeviceRuntime } from "../../simulator/device/device-runtime.js";
import type { SimulatedDevice } from "../../simulator/device/simulated-device.js";
import type { Variables } from "../../simulator/device/variables.js";
import { type Line, lineTo } from "./line.js";
import { Probe } from "./probe.js";
import type { Subject, Successor } from "./subject.js";

const SYS_NAME = parseOid("1.3.6.1.2.1.1.5.0");
const MAX_NAME_OCTETS = 255;

class SimulatedSubject implements Subject {
  readonly number: number;
  readonly runtime: DeviceRuntime;

  constructor(readonly device: SimulatedDevice) {
    this.number = device.number;
    this.runtime = device.runtime;
  }

  get addresses(): string[] {
    return this.device.addresses;
  }

  get source(): string {
    return this.runtime.model.paths.map((path) => basename(path)).join(", ") || "overrides";
  }

  get name(): string | undefined {
    const octets = this.runtime.main.peek(SYS_NAME)?.data;
    if (!(octets instanceof Uint8Array)) return undefined;
    return Buffer.from(octets.subarray(0, MAX_NAME_OCTETS)).toString();
  }

  get contexts(): string[] {
    return [...this.runtime.contexts.keys()].filter((context) => context !== "");
  }

  open(context: string): Successor {
    const variables = this.#variables(context);
    return (oid) => variables?.peekAfter(oid);
  }

  has(oid: Oid, context: string): boolean {
    return this.#variables(context)?.has(oid) ?? false;
  }

  #variables(context: string): Variables | undefined {
    return context === "" ? this.runtime.main : this.runtime.contexts.get(context);
  }
}

export function lineToDevices(devices: readonly SimulatedDevice[]): Line {
  const models = [...new Set(devices.map(({ runtime }) => runtime.model))];
  const modules = {
    sources: models.flatMap((each) => each.modules),
    path: models[0]?.mibPath ?? [],
  };
  const subjects = devices.map((device) => new SimulatedSubject(device));
  return lineTo(new Probe(subjects, modules));
}
