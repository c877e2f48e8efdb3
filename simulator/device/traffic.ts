// The `traffic` behaviour: it sets the load of a device's ports.
import { InputError } from "../../support/errors.js";
import type { DeviceRuntime } from "./device-runtime.js";
import { IF_INDEX } from "./ports/columns.js";
import { hasSubtree, PortNames } from "./ports/port-names.js";
import type { Starter } from "./schedule.js";
import type { BehaviourConfig } from "./schema.js";
import type { Variables } from "./variables.js";

/** By the version of a source, since a whole group names the same ports. */
const portNames = new WeakMap<object, PortNames>();

/** `variables` are those of `context`, or of the default context. */
export function prepareTraffic(
  config: BehaviourConfig & { type: "traffic" },
  context: string | undefined,
  variables: Variables,
  { conditions, contexts, model }: DeviceRuntime,
): Starter {
  const ports = config.ports === undefined ? undefined : ifIndexesOf(config.ports, variables);
  const isOnlyContext = context !== undefined || !model.sources.hasNames;
  if (
    isOnlyContext &&
    !hasSubtree(variables.overlay, IF_INDEX.slice(0, -1)) &&
    namesOf(variables).isEmpty
  )
    throw new InputError("traffic moves the counters of ports, and the device has no ifTable");

  const changing = <Result>(change: () => Result): Result => {
    const opened = conditions.hasBegun ? contexts.opened() : [];
    for (const each of opened) each.ports.openAll(ports);
    const result = change();
    for (const each of opened) each.ports.updateAll();
    return result;
  };
  return () => {
    const end = changing(() => conditions.addTraffic({ config, context, ports }));
    return () => changing(end);
  };
}

function namesOf({ version, overlay }: Variables): PortNames {
  // Overrides may add or rename ports.
  if (overlay.size > 0) return new PortNames(overlay);
  if (!portNames.has(version)) portNames.set(version, new PortNames(overlay.content));
  return portNames.get(version)!;
}

function ifIndexesOf(
  ports: string | number | readonly (string | number)[],
  variables: Variables,
): Set<number> {
  const names = namesOf(variables);
  return new Set([ports].flat().map((port) => names.ifIndexOf(port, "the device")));
}
