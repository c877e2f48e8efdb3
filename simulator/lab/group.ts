// Creates the devices of one group of a lab.
import { hash } from "node:crypto";
import { join } from "node:path";
import { accessShape } from "../../agent/config/access.js";
import type { Config } from "../../agent/config/schema.js";
import { type Address, formatAddress, isWildcard } from "../../agent/base/address.js";
import { COLD_START } from "../../agent/notify/trap-forms.js";
import { atPlace, InputError } from "../../support/errors.js";
import { parseSettings, type Path } from "../../support/settings.js";
import { DeviceRuntime, type DeviceModel, type DeviceSettings } from "../device/device-runtime.js";
import { SimulatedDevice } from "../device/simulated-device.js";
import type { Variables } from "../device/variables.js";
import type { GivenValue } from "../base/public.js";
import { mix } from "../base/random.js";
import { withIdentity } from "../network/identity-content.js";
import type { Network } from "../network/network.js";
import type { Scenario } from "../network/scenario.js";
import { fileCommunities, groupConfig } from "./access.js";
import { stepped } from "./addresses.js";
import { inEntry } from "./entry-error.js";
import type { Identities } from "./identities.js";
import type { GroupLayout } from "./layout.js";
import { listOverrides, type OverrideEntry } from "./overrides.js";
import { exceptionFor } from "./schema.js";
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

/** What a group knows of its lab. */
export interface LabSummary {
  readonly seed: number;
  /** How many devices there are in all shards. */
  readonly total: number;
  readonly identities: Identities;
}

/** What a device takes part in. */
interface Participation {
  readonly network?: Network | undefined;
  readonly scenario?: Scenario | undefined;
}

/** A device that is set up but not started. */
export interface PlannedDevice {
  readonly device: SimulatedDevice;
  start(): Promise<void>;
  /** Sends coldStart and starts the faults and the scenario. */
  begin(): void;
}

export class Group {
  readonly #config: Config;
  readonly #overrides: readonly OverrideEntry[];

  constructor(
    private readonly layout: GroupLayout,
    private readonly model: DeviceModel,
    private readonly lab: LabSummary,
  ) {
    const { config: group, options } = layout;
    this.#config = this.#at("views", () => groupConfig(options, model, group.versions));
    const system = Object.entries<unknown>(options.system ?? {}).map(([key, given]) => {
      if (typeof given === "function")
        throw new InputError(`system.${key}: a device takes a value, which set() can change`);
      const name = SYSTEM_OBJECTS[key as keyof typeof SYSTEM_OBJECTS];
      return [name, given as GivenValue | undefined] as const;
    });
    this.#overrides = listOverrides([...system, ...Object.entries(group.overrides)]);
  }

  plan(number: number, { network, scenario }: Participation = {}): PlannedDevice {
    const { config } = this.layout;
    const { behaviours = config.behaviours, faults = config.faults } = exceptionFor(config, number);
    const runtime = new DeviceRuntime(this.model, this.#settingsOf(number, network));
    const device = new SimulatedDevice(runtime);
    this.#setUpOverrides(device, runtime);
    for (const [index, each] of behaviours.entries()) {
      const filled =
        each.type === "cycle"
          ? { ...each, values: each.values.map((given) => fillValue(given, number)) }
          : each;
      this.#atEntry(["behaviours", index], `behaviours[${index}]`, () =>
        device.addBehaviour(filled),
      );
    }
    const starters = faults.map((each, index) =>
      this.#atEntry(["faults", index], `faults[${index}]`, () => device.prepareFault(each)),
    );
    const steps = scenario?.prepare(device) ?? [];
    return {
      device,
      start: () => runtime.start(),
      begin() {
        runtime.conditions.hasBegun = true;
        if (runtime.settings.wiring && runtime.engine.store)
          runtime.main.ports.reportInitialChanges();
        runtime.announce(COLD_START);
        for (const start of starters) start();
        // As events, they wait for a start in the future, and run in the order of the file.
        for (const step of steps) runtime.conditions.at(0, () => step.start());
      },
    };
  }

  /** The default context and the named ones get their overrides now, so that an error stops the lab. */
  #setUpOverrides(device: SimulatedDevice, runtime: DeviceRuntime): void {
    const { number } = runtime.settings;
    const own = exceptionFor(this.layout.config, number).overrides;
    const overrides = own
      ? [...this.#overrides, ...listOverrides(Object.entries(own))]
      : this.#overrides;
    if (overrides.length === 0) return;
    const key = `overrides${this.layout.config.count > 1 ? ` of device ${number}` : ""}`;
    let isPlanned = false;
    runtime.applyOverrides = (variables: Variables): void => {
      for (const { name, given, context } of overrides) {
        if (
          context !== undefined &&
          (context || runtime.model.sources.defaultName()) !== variables.context
        )
          continue;
        try {
          this.#atEntry(["overrides", name], key, () =>
            device.set(fill(name, number), fillValue(given, number), variables.context),
          );
        } catch (error) {
          if (!isPlanned || !(error instanceof InputError)) throw error;
          this.model.warn(`${variables.context}: ${error.message}`);
        }
      }
    };
    runtime.contexts.get("");
    for (const { name, context } of overrides) {
      if (context && !runtime.contexts.get(context))
        this.#atEntry(["overrides", name], key, () => device.variablesOf(context));
    }
    isPlanned = true;
  }

  #settingsOf(number: number, network: Network | undefined): DeviceSettings {
    const { range, versions } = this.layout.config;
    const place = number - this.layout.first;
    const { state, communities, targets } = this.#config;
    const addresses = this.layout.addresses.map((first) => stepped(first, range, place));
    const hasSingleSocket = ({ protocol, host }: Address): boolean =>
      this.lab.total > 1 && protocol === "udp" && isWildcard(host);
    const seed = mix(this.lab.seed, number);
    const config = {
      ...this.#config,
      listen: addresses.filter((address) => !hasSingleSocket(address)).map(formatAddress),
      state: state === undefined ? undefined : join(state, `device-${number}`),
      engineId: this.#engineId(number, addresses),
      communities: communities.map((each) =>
        isTemplate(each.name) ? { ...each, name: fill(each.name, number) } : each,
      ),
      targets: targets.map((each) =>
        isTemplate(each.community ?? "")
          ? { ...each, community: fill(each.community!, number) }
          : each,
      ),
    };
    const { sources, router = fileCommunities(this.layout.options, sources) } = this.model;
    const identity = this.lab.identities.of(this.layout, number);
    return {
      number,
      ...(identity && {
        name: identity.name,
        wiring: network?.wiringOf(number, this.model),
        withIdentity: (content, context) =>
          withIdentity(content, context, this.model, identity, config.engineId),
      }),
      servesOwnEngine: this.#servesOwnEngine,
      seed,
      config,
      wildcardAddresses: addresses.filter(hasSingleSocket),
      versions,
      router,
    };
  }

  /** Otherwise the source is served as recorded, which snmpsim always does. */
  get #servesOwnEngine(): boolean {
    const { config, options } = this.layout;
    const hasOwnId = config.name !== undefined || options.engineId !== undefined;
    return !this.model.router && (hasOwnId || config.live || this.#config.users.length > 0);
  }

  /** Unique for each device. If it returns undefined, the engine generates an ID and stores it. */
  #engineId(number: number, addresses: readonly Address[]): string | undefined {
    const { engineId, state } = this.layout.options;
    const { config } = this.layout;
    const { seed, total } = this.lab;
    const isShared = (config.engineId === undefined ? total : config.count) > 1;
    if (engineId !== undefined) {
      const template = isShared && !isTemplate(engineId) ? `${engineId}{n:08x}` : engineId;
      return this.#at(`engineId of device ${number}`, () =>
        parseSettings(accessShape.engineId, fill(template, number), ""),
      );
    }
    // Managers cache the engine ID of an address, so a restarted lab should have the same one.
    const isGenerated = state !== undefined || addresses.some(({ port }) => port === 0);
    if (isGenerated && config.name === undefined) return undefined;
    const identity = [seed, number, ...addresses.map(formatAddress)].join();
    return ENGINE_ID_PREFIX + hash("sha256", identity).slice(0, 24);
  }

  #atEntry<Result>(path: Path, key: string, work: () => Result): Result {
    return inEntry(["devices", this.layout.index, ...path], () => this.#at(key, work));
  }

  #at<Result>(key: string, work: () => Result): Result {
    return atPlace([this.layout.label, key].filter(Boolean).join(": "), work);
  }
}
