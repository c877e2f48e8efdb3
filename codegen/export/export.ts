// Configuration for a monitoring system, from MIB modules.
import { InputError } from "../../support/errors.js";
import type { MibLibrary } from "../model/library.js";
import type { Omission } from "../model/model.js";
import { parseOid } from "../render/render.js";
import type { Plan } from "./plan.js";
import { planModule } from "./planner.js";
import { hasMetrics, omittedByExporter, printSnmpExporter } from "./snmp-exporter.js";
import { printSnmptt } from "./snmptt.js";
import { printZabbix } from "./zabbix/template.js";

/** A monitoring system that `exportModules` writes for. */
export type ExportTarget = "zabbix" | "snmp-exporter" | "snmptt";

/** What `exportModules` is to write. */
export interface ExportOptions {
  readonly to: ExportTarget;
  /** Names or OIDs. Only what lies beneath one of them is exported. */
  readonly subtrees?: readonly string[] | undefined;
  /** For `snmp-exporter`: the format of version 0.22 and earlier, which Debian 12 has. */
  readonly legacy?: boolean | undefined;
}

/** The result of `exportModules`. */
export interface Exported {
  /** The contents of the system's file. */
  readonly text: string;
  /** The definitions that were left out though they could be read, each with the reason. */
  readonly omitted: readonly (Omission & { readonly module: string })[];
}

interface Printer {
  /** What the system can use, for the error if there is none. */
  readonly needs: string;
  readonly hasContent: (plan: Plan) => boolean;
  readonly omitted: (plan: Plan) => readonly Omission[];
  readonly print: (plans: readonly Plan[], legacy: boolean) => string;
}

const PRINTERS: Record<ExportTarget, Printer> = {
  zabbix: {
    needs: "readable objects or notifications",
    hasContent: (plan) => plan.scalars.length + plan.tables.length + plan.notifications.length > 0,
    omitted: (plan) => plan.omitted,
    print: printZabbix,
  },
  "snmp-exporter": {
    needs: "numbers to poll",
    hasContent: hasMetrics,
    omitted: (plan) => [...plan.omitted, ...omittedByExporter(plan)],
    print: printSnmpExporter,
  },
  snmptt: {
    needs: "notifications",
    hasContent: (plan) => plan.notifications.length > 0,
    omitted: () => [],
    print: printSnmptt,
  },
};

export const EXPORT_TARGETS = Object.keys(PRINTERS);

/**
 * Writes a monitoring system's configuration for the modules that were asked of `loadMibs`. They
 * must be loaded with their descriptions. Throws if they have nothing that the system can use.
 */
export function exportModules(
  library: MibLibrary,
  { to, subtrees = [], legacy = false }: ExportOptions,
): Exported {
  if (!EXPORT_TARGETS.includes(to))
    throw new InputError(`cannot export to ${to}; choose from ${EXPORT_TARGETS.join(", ")}`);
  if (legacy && to !== "snmp-exporter")
    throw new InputError(`only snmp-exporter has a legacy format, and ${to} has none`);
  const printer = PRINTERS[to];
  const roots = subtrees.map((subtree) => parseOid(library, subtree));
  const all = library.requested.map((module) => planModule(library, module, roots));
  const plans = all.filter(printer.hasContent);
  if (plans.length === 0) {
    const subject = all.length === 1 ? `${all[0]!.module} has` : "these modules have";
    const place = subtrees.length > 0 ? ` beneath ${subtrees.join(" or ")}` : "";
    throw new InputError(`nothing to export to ${to}: ${subject} no ${printer.needs}${place}`);
  }
  return {
    text: printer.print(plans, legacy),
    omitted: all.flatMap((plan) =>
      printer.omitted(plan).map((each) => ({ module: plan.module, ...each })),
    ),
  };
}
