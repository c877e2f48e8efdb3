// A prom-client registry over SNMP: `mibwright/prometheus`.
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Agent } from "../../agent/agent.js";
import { InputError } from "../../support/errors.js";
import { parseSettings } from "../../support/settings.js";
import { decodeText, readUserFile } from "../../support/text.js";
import { Bridge, type ServedMetrics } from "./bridge.js";
import { MibFile } from "./mib-file.js";
import { type MetricsOptions, optionsSchema } from "./options.js";
import { type CompiledModule, damaged } from "./read-back.js";
import { Recorder } from "./recorder.js";
import type { MetricsRegistry } from "./registry.js";

export type { MetricsOptions, ServedMetrics };

/**
 * Serves a registry's metrics beneath an OID, and writes the MIB file that describes them. It rejects,
 * and serves nothing, if that file is there and is damaged.
 */
export async function serveMetrics(
  agent: Agent,
  registry: MetricsRegistry,
  options: MetricsOptions,
): Promise<ServedMetrics> {
  if (typeof (registry as Partial<MetricsRegistry> | undefined)?.getMetricsAsArray !== "function") {
    throw new InputError("serveMetrics: expected a prom-client registry, such as its `register`");
  }
  const settings = parseSettings(optionsSchema, options, "serveMetrics");
  const { file, oid } = settings;
  const path = file instanceof URL ? fileURLToPath(file) : resolve(file);
  const recorder = await Recorder.open(
    new MibFile(path, oid, compile),
    settings,
    (message, cause) => agent.report({ kind: "state", message, cause }),
  );
  const bridge = new Bridge(agent, registry, recorder, settings);
  try {
    await bridge.refresh();
  } catch (error) {
    bridge.withdraw();
    throw error;
  }
  return { refresh: () => bridge.refresh(), withdraw: () => bridge.withdraw() };
}

async function compile(path: string): Promise<CompiledModule> {
  const [{ loadMibs }, { MAX_FILE_BYTES }] = await Promise.all([
    import("../../codegen/load/load.js"),
    import("../../codegen/model/limits.js"),
  ]);
  const text = decodeText(readUserFile(path, MAX_FILE_BYTES));
  const { requested, duplicates, unreadable } = loadMibs({ path, text }, { mibdirs: "" });
  const [module, ...others] = [...requested, ...duplicates];
  const diagnostics = [...unreadable, ...(module?.diagnostics ?? [])];
  const fault = diagnostics.find(({ severity }) => severity === "error");
  if (fault) throw damaged(`${path}:${fault.line}`, fault.message);
  if (!module || others.length > 0) throw damaged(path, "it does not hold exactly one module");
  return module;
}
