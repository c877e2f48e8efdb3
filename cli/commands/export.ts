import { type Command, Option } from "commander";
import { EXPORT_TARGETS, exportModules, type ExportTarget } from "../../codegen/export/export.js";
import {
  loadModules,
  mibPathOption,
  MODULE_ARGUMENT,
  type ModuleOptions,
  placeholderOption,
  reportOmissions,
  reportPlaceholders,
  reportUnusedFiles,
  SEARCH_HELP,
} from "../modules.js";
import { print } from "../output.js";

interface Options extends ModuleOptions {
  to: ExportTarget;
  subtree?: string[];
  legacy?: boolean;
}

const TARGETS_HELP = `Systems:
  zabbix         a template in YAML, for Zabbix 6.0 and later
  snmp-exporter  a module for Prometheus's snmp_exporter
  snmptt         an event for each notification`;

export function define(command: Command): void {
  command
    .summary("write a monitoring system's configuration from a MIB")
    .description("Prints the configuration with which a monitoring system watches a MIB's objects.")
    .argument("<module...>", MODULE_ARGUMENT)
    .addOption(
      new Option("--to <system>", "the monitoring system")
        .choices(EXPORT_TARGETS)
        .makeOptionMandatory(),
    )
    .option(
      "--subtree <name>",
      "export only what lies beneath this name or OID; may be repeated",
      (name: string, earlier?: string[]) => [...(earlier ?? []), name],
    )
    .option("--legacy", "the format of snmp_exporter 0.22 and earlier, which Debian 12 has")
    .addOption(mibPathOption())
    .addOption(placeholderOption())
    .addHelpText(
      "after",
      `\n${TARGETS_HELP}\n\n${SEARCH_HELP}\n\nExample:\n  mibwright export SHOP-MIB.txt --to zabbix > shop.yaml`,
    )
    .action(exportMibs);
}

function exportMibs(sources: string[], options: Options): void {
  const { to, subtree: subtrees, legacy } = options;
  const library = loadModules(sources, options, "prose");
  reportUnusedFiles(library);
  reportPlaceholders(library, options);
  for (const module of library.requested) reportOmissions(library, module, module.unplaced);
  const { text, omitted } = exportModules(library, { to, subtrees, legacy });
  for (const module of library.requested) {
    const own = omitted.filter((each) => each.module === module.name);
    reportOmissions(library, module, own);
  }
  print(text.slice(0, -1));
}
