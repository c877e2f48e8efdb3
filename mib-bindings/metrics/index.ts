// A service's metrics or plain values over SNMP, with their MIB written for it: `mibwright/metrics`.
import type { Agent } from "../../agent/agent.js";
import { InputError } from "../../support/errors.js";
import { parseSettings } from "../../support/settings.js";
import { MetricServer, type ServedMetrics } from "./metric-server.js";
import { type MetricsOptions, optionsSchema } from "./options.js";
import type { OpenSource } from "./source.js";
import { type MetricsRegistry, RegistrySource } from "./sources/prom-client.js";
import { checkValues, type Values } from "./values/declaration.js";
import { ValueSource } from "./values/declared-values.js";

export type { MetricsOptions, ServedMetrics, Values };

/** `SnmpMetricReader`, told by its shape, so that nothing here needs OpenTelemetry. */
interface MetricsReader {
  readonly [Symbol.toStringTag]: "SnmpMetricReader";
  /** @internal */
  readonly openSource: OpenSource;
}

/**
 * Serves the metrics of a prom-client registry or of an `SnmpMetricReader` beneath an OID, and writes
 * the MIB file that describes them. It rejects, and serves nothing, if that file is there and is damaged.
 */
export async function serveMetrics(
  agent: Agent,
  registry: MetricsRegistry | MetricsReader,
  options: MetricsOptions,
): Promise<ServedMetrics> {
  const open = sourceOf(registry);
  return MetricServer.open(agent, open, parseSettings(optionsSchema, options, "serveMetrics"));
}

/** As `serveMetrics`, for numbers, strings, booleans and tables of them, or functions that give them. */
export async function serveValues(
  agent: Agent,
  values: Values,
  options: MetricsOptions,
): Promise<ServedMetrics> {
  const checked = checkValues(values);
  const settings = parseSettings(optionsSchema, options, "serveValues");
  const open: OpenSource = (complain) => new ValueSource(checked, settings.decimals, complain);
  return MetricServer.open(agent, open, settings);
}

function sourceOf(given: Partial<MetricsRegistry & MetricsReader> | undefined): OpenSource {
  if (typeof given?.openSource === "function") return given.openSource;
  if (typeof given?.getMetricsAsArray === "function") {
    return (complain) => new RegistrySource(given as MetricsRegistry, complain);
  }
  throw new InputError(
    "serveMetrics: expected a prom-client registry, such as its `register`, or an " +
      "SnmpMetricReader; plain values are for serveValues",
  );
}
