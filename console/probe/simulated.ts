import { existsSync } from "node:fs";
import { basename } from "node:path";
import { type Oid, parseOid } from "../../agent/ber/oid.js";
import type { DeviceRuntime, DeviceModel } from "../../simulator/device/device-runtime.js";
import type { SimulatedDevice } from "../../simulator/device/simulated-device.js";
import type { Variables } from "../../simulator/device/variables.js";
import type { Fleet } from "../../simulator/lab/fleet.js";
import { type ProbeClient, localClient } from "./client.js";
import { type Modules, Probe } from "./probe.js";
import type { ObservedAgent, GetNext } from "./observed-agent.js";

const SYS_NAME = parseOid("1.3.6.1.2.1.1.5.0");
const MAX_NAME_OCTETS = 255;

class ObservedDevice implements ObservedAgent {
  readonly number: number;
  readonly runtime: DeviceRuntime;

  constructor(
    readonly device: SimulatedDevice,
    readonly source: string,
  ) {
    this.number = device.number;
    this.runtime = device.runtime;
  }

  get addresses(): string[] {
    return this.device.addresses;
  }

  sysName(context: string): string | undefined {
    const octets = this.#variables(context)?.peek(SYS_NAME)?.data;
    if (!(octets instanceof Uint8Array)) return undefined;
    return Buffer.from(octets.subarray(0, MAX_NAME_OCTETS)).toString();
  }

  get contexts(): string[] {
    return [...this.runtime.contexts.keys()].filter((context) => context !== "");
  }

  /** snmpsim's folder seldom has a default file, so `public` or its only file is used instead. */
  get defaultContext(): string | undefined {
    const { contexts } = this.runtime;
    const usual = contexts.get("") ?? contexts.get("public");
    if (usual) return usual.context;
    const [only, another] = contexts.keys();
    return another === undefined ? only : undefined;
  }

  open(context: string): GetNext {
    const variables = this.#variables(context);
    return (oid) => variables?.peekAfter(oid);
  }

  has(oid: Oid, context: string): boolean {
    return this.#variables(context)?.has(oid) ?? false;
  }

  #variables(context: string): Variables | undefined {
    return this.runtime.contexts.get(context || (this.defaultContext ?? ""));
  }
}

/** Leaves out those of snmpsim's standard folders that do not exist. */
function sourceOf({ paths, modules }: DeviceModel): string {
  const real = paths.filter((path) => modules.includes(path) || existsSync(path));
  return real.map((path) => basename(path)).join(", ") || "overrides";
}

export interface ObservedDevices {
  readonly agents: readonly ObservedAgent[];
  readonly modules: Modules;
}

export function observeDevices(devices: readonly SimulatedDevice[]): ObservedDevices {
  const models = [...new Set(devices.map(({ runtime }) => runtime.model))];
  const modules = {
    sources: models.flatMap((each) => each.modules),
    path: models[0]?.mibPath ?? [],
  };
  const sources = new Map(models.map((model) => [model, sourceOf(model)]));
  const agents = devices.map(
    (device) => new ObservedDevice(device, sources.get(device.runtime.model)!),
  );
  return { agents, modules };
}

export function probeFleet(fleet: Fleet): ProbeClient {
  const { agents, modules } = observeDevices(fleet.devices);
  return localClient(new Probe(agents, modules, fleet));
}
