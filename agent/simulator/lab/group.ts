// From a group in a lab to its devices.
import { hash } from "node:crypto";
import { join } from "node:path";
import { parseSettings } from "../../../support/settings.js";
import { accessShape } from "../../config/access.js";
import type { AgentOptions, Config } from "../../config/schema.js";
import { COLD_START } from "../../notify/trap-forms.js";
import { type Address, formatAddress } from "../../transport/address.js";
import { at } from "../../tree/binding.js";
import { DeviceRuntime, type Model, type Station } from "../device/device-runtime.js";
import { SimulatedDevice } from "../device/simulated-device.js";
import { SNMP_ENGINE_ID } from "../oids.js";
import type { GivenValue } from "../public.js";
import { mix } from "../random.js";
import { Tag } from "../../ber/tag.js";
import { groupConfig } from "./access.js";
import { stepped } from "./addresses.js";
import type { GroupConfig } from "./schema.js";
import { fill, fillValue, isTemplate } from "./template.js";

/** RFC 3411's form for octets chosen locally, under the enterprise number kept for examples. */
const ENGINE_ID_PREFIX = "80007ed905";
const SYSTEM_OBJECTS = {
  description: "sysDescr.0",
  objectId: "sysObjectID.0",
  contact: "sysContact.0",
  name: "sysName.0",
  location: "sysLocation.0",
  services: "sysServices.0",
};

/** A group's place in its lab. */
export interface Placement {
  /** For messages, such as `lab.yaml: devices[0]`. */
  readonly label: string;
  readonly seed: number;
  /** Whether the lab has other devices than one. */
  readonly isFleet: boolean;
  /** Whether other devices have the same `engineId` in their options. */
  readonly sharesEngineId: boolean;
  /** Those of its first device. */
  readonly addresses: readonly Address[];
}

/** A device that is set up, and has opened nothing yet. */
export interface Planned {
  readonly device: SimulatedDevice;
  start(): Promise<void>;
}

export class Group {
  readonly #config: Config;
  readonly #overrides: readonly (readonly [name: string, given: GivenValue])[];

  constructor(
    private readonly group: GroupConfig,
    private readonly options: AgentOptions,
    private readonly model: Model,
    private readonly placement: Placement,
  ) {
    this.#config = this.#at("views", () =>
      groupConfig(options, [...model.sources.keys()], model.names),
    );
    const system = Object.entries(options.system ?? {}).map(
      ([key, given]) => [SYSTEM_OBJECTS[key as keyof typeof SYSTEM_OBJECTS], given] as const,
    );
    this.#overrides = [...system, ...Object.entries(group.overrides)].flatMap(([name, given]) =>
      given === undefined ? [] : [[name, given] as const],
    );
  }

  /** `place` counts within the group from 0, and `number` within the lab from 1. */
  plan(place: number, number: number): Planned {
    const runtime = new DeviceRuntime(this.model, this.#station(place, number));
    const device = new SimulatedDevice(runtime);
    this.#at("overrides", () => this.#override(device, runtime));
    this.#at("behaviours", () => this.group.behaviours.map((each) => device.addBehaviour(each)));
    const faults = this.#at("faults", () =>
      this.group.faults.map((each) => device.prepareFault(each)),
    );
    return {
      device,
      async start() {
        await runtime.start();
        runtime.announce(COLD_START);
        for (const setGoing of faults) setGoing();
      },
    };
  }

  #override(device: SimulatedDevice, { contexts, station }: DeviceRuntime): void {
    const { engineId } = station.config;
    for (const [context, variables] of contexts) {
      if (isTemplate(this.options.engineId ?? "") && variables.peek(SNMP_ENGINE_ID)) {
        variables.put(SNMP_ENGINE_ID, {
          tag: Tag.OctetString,
          data: Buffer.from(engineId!, "hex"),
        });
      }
      for (const [name, given] of this.#overrides) {
        device.set(fill(name, station.number), fillValue(given, station.number), context);
      }
    }
  }

  #station(place: number, number: number): Station {
    const { range } = this.group;
    const { state, communities } = this.#config;
    const addresses = this.placement.addresses.map((first) => stepped(first, range, place));
    const isPlain = ({ protocol, host }: Address): boolean =>
      this.placement.isFleet && protocol === "udp" && (host === "0.0.0.0" || host === "::");
    const seed = mix(this.placement.seed, number);
    const config = {
      ...this.#config,
      listen: addresses.filter((address) => !isPlain(address)).map(formatAddress),
      state: state === undefined ? undefined : join(state, `device-${number}`),
      engineId: this.#engineId(number, addresses),
      communities: communities.map((each) =>
        isTemplate(each.name) ? { ...each, name: fill(each.name, number) } : each,
      ),
    };
    const ownAddress = range === "addresses" ? addresses[0]?.host : undefined;
    return { number, seed, config, plainAddresses: addresses.filter(isPlain), ownAddress };
  }

  /** No two devices have the same. Where it is undefined, the engine makes one up and stores it. */
  #engineId(number: number, addresses: readonly Address[]): string | undefined {
    const { engineId, state } = this.options;
    const { seed, sharesEngineId, label } = this.placement;
    if (engineId !== undefined) {
      const template = sharesEngineId && !isTemplate(engineId) ? `${engineId}{n:08x}` : engineId;
      return parseSettings(
        accessShape.engineId,
        fill(template, number),
        `${label}: engineId of device ${number}`,
      );
    }
    // A manager remembers the engine at an address, so a lab that starts again should bring it back.
    if (state !== undefined || addresses.some(({ port }) => port === 0)) return undefined;
    const identity = [seed, number, ...addresses.map(formatAddress)].join();
    return ENGINE_ID_PREFIX + hash("sha256", identity).slice(0, 24);
  }

  #at<Result>(key: string, work: () => Result): Result {
    return at([this.placement.label, key].filter(Boolean).join(": "), work);
  }
}
