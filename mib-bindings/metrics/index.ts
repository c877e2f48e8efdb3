// A service's values, metrics, events and alarms over SNMP, with their MIB written for it:
// `mibwright/metrics`.
import * as z from "zod";
import type { Agent } from "../../agent/agent.js";
import { InputError } from "../../support/errors.js";
import { parseSettings } from "../../support/settings.js";
import { Alarms } from "./alarms/alarms.js";
import { alarmsSchema, intervalSchema } from "./alarms/declaration.js";
import { MetricServer } from "./metric-server.js";
import { type MetricsOptions, moduleSchema, type Selection, selectionSchema } from "./options.js";
import { problemReporter } from "./problems.js";
import { RegistryMetrics } from "./registry-metrics.js";
import type { MetricsReader, ServedMetrics, ServedValues, ValuesOptions } from "./served.js";
import type { OpenSource, ReportProblem } from "./source.js";
import { type MetricsRegistry, RegistrySource } from "./sources/prom-client.js";
import type { EventDeclarations, TypedValues, Values } from "./values/declaration.js";
import { DeclaredValues } from "./values/declared-values.js";
import { DeclaredEvents } from "./values/events.js";
import { eventsSchema } from "./values/schemas.js";

export type { ActiveAlarm, Severity } from "./alarms/declaration.js";
export type { MetricsOptions, ServedMetrics, ServedValues, Values, ValuesOptions };

const metricsOptionsSchema = moduleSchema.extend(selectionSchema.shape);
const valuesOptionsSchema = moduleSchema.extend({
  metrics: selectionSchema.extend({ from: z.unknown() }).optional(),
  events: eventsSchema.default({}),
  alarms: alarmsSchema.default({}),
  heartbeat: intervalSchema.optional(),
});

/**
 * Serves the metrics of a prom-client registry or of an `SnmpMetricReader` beneath an OID, and
 * writes the MIB file that describes them. If that file exists and is damaged, it rejects and
 * serves nothing.
 */
export async function serveMetrics(
  agent: Agent,
  from: MetricsRegistry | MetricsReader,
  options: MetricsOptions,
): Promise<ServedMetrics> {
  const settings = parseSettings(metricsOptionsSchema, options, "serveMetrics");
  const report = problemReporter(agent);
  const registry = registryMetrics({ ...settings, from }, report, "serveMetrics");
  const server = await MetricServer.open(agent, { registry }, settings, report);
  return { refresh: () => server.refresh(), withdraw: () => server.withdraw() };
}

/**
 * Serves a service's values, settings and tables, with its events and alarms, as one module, and
 * writes the MIB file that describes it. It rejects as `serveMetrics` does.
 */
export function serveValues<
  const Declared,
  const Events extends EventDeclarations = never,
  AlarmName extends string = never,
>(
  agent: Agent,
  values: TypedValues<Declared>,
  options: ValuesOptions<NoInfer<Declared>, Events, AlarmName>,
): Promise<ServedValues<Declared, Events, AlarmName>>;
export async function serveValues(agent: Agent, given: unknown, options: object): Promise<object> {
  const settings = parseSettings(valuesOptionsSchema, options, "serveValues");
  const { metrics, decimals } = settings;
  const report = problemReporter(agent);
  const values = new DeclaredValues(given as Values, decimals, report);
  const events = new DeclaredEvents(settings.events, report);
  const alarms = new Alarms(settings.alarms, settings.heartbeat, values, report);
  const selection = metrics && { ...metrics, decimals: { ...decimals, ...metrics.decimals } };
  const registry = selection && registryMetrics(selection, report, "serveValues: metrics.from");
  const server = await MetricServer.open(
    agent,
    {
      values,
      registry,
      definitions: (catalogue) => [...events.definitions(catalogue), ...alarms.definitions],
    },
    settings,
    report,
  );
  const withdraw = (): void => {
    for (const part of [alarms, events, server]) part.withdraw();
  };
  try {
    events.serve(server);
    alarms.serve(server);
  } catch (error) {
    withdraw();
    throw error;
  }
  return {
    refresh: () => server.refresh(),
    withdraw,
    get: (name: string) => values.scalar(name).get(),
    put: (name: string, value: unknown) => values.scalar(name).put(value),
    watch: (name: string, listener: () => unknown, how?: object) =>
      values.scalar(name).watch(listener, how),
    notify: events.notify.bind(events),
    raise: alarms.raise.bind(alarms),
    clear: alarms.clear.bind(alarms),
    activeAlarms: () => alarms.active(),
  };
}

function registryMetrics(
  { from, ...selection }: Selection & { from: unknown },
  report: ReportProblem,
  subject: string,
): RegistryMetrics {
  const given = from as Partial<MetricsRegistry & MetricsReader> | undefined;
  if (typeof (given?.openSource ?? given?.getMetricsAsArray) !== "function") {
    throw new InputError(
      `${subject}: expected a prom-client registry, such as its \`register\`, or an ` +
        "SnmpMetricReader; plain values are for serveValues",
    );
  }
  const openRegistry: OpenSource = (...rest) =>
    new RegistrySource(from as MetricsRegistry, ...rest);
  return new RegistryMetrics(given!.openSource ?? openRegistry, selection, report);
}
