// Prints plans as Zabbix templates, in the format of 6.0, which later versions convert on import.
import type { Plan } from "../plan.js";
import { type Mapping, toYaml } from "../yaml.js";
import { descriptionOf, DISCOVERY_INTERVAL, POLL_INTERVAL, TemplateContext } from "./context.js";
import { discoveryRule, graphsOf, polledItem } from "./polling.js";
import { heartbeatMacro, trapItems } from "./traps.js";

/** A group that every installation has, with the UUID that it has there. */
const GROUP = { uuid: "7df96b18c230490a9a0a9e2307226338", name: "Templates" };

function templateOf(context: TemplateContext): Mapping {
  const { name, plan } = context;
  const scalars = plan.scalars.map((item) => polledItem(context, item));
  const rules = plan.tables.map((table) => discoveryRule(context, table));
  return {
    uuid: context.uuid("template", ""),
    template: name,
    name,
    description: descriptionOf(
      `Exported from ${plan.module} by mibwright. ${plan.description}`.trim(),
    ),
    groups: [{ name: GROUP.name }],
    items: [...scalars, ...trapItems(context)],
    discovery_rules: rules,
    macros: [
      { macro: POLL_INTERVAL, value: "1m", description: "How often values are polled." },
      { macro: DISCOVERY_INTERVAL, value: "10m", description: "How often rows are looked for." },
      ...(plan.heartbeat ? [heartbeatMacro(context, plan.heartbeat)] : []),
    ],
    valuemaps: context.valueMaps,
  };
}

export function printZabbix(plans: readonly Plan[]): string {
  const contexts = plans.map((plan) => new TemplateContext(plan));
  return toYaml({
    zabbix_export: {
      version: "6.0",
      groups: [GROUP],
      templates: contexts.map(templateOf),
      graphs: contexts.flatMap((context) => graphsOf(context, context.plan.scalars)),
    },
  });
}
