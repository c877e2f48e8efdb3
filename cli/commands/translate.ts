import type { Command } from "commander";
import type { MibLibrary } from "../../codegen/model/library.js";
import { parseOid, renderOid } from "../../codegen/render/render.js";
import { InputError } from "../../support/errors.js";
import { mibPathOption, placeholderOption } from "../modules.js";
import { loadForNaming, moduleOption, type NamingOptions } from "../naming.js";
import { print, say } from "../output.js";

const HELP = `
The modules that ship are always known. Any other is named with --module, or before "::".

Examples:
  mibwright translate IF-MIB::ifDescr.3 1.3.6.1.2.1.1.5.0
  mibwright translate 'vacmGroupName.3."ops"'
  mibwright translate --module ACME-QUEUE-MIB.mib acmeJobsDone.0`;

export function define(command: Command): void {
  command
    .summary("turn names into OIDs, and OIDs into names")
    .description(
      "Turns names into OIDs and OIDs into names, a line for each. Indexes are shown as labels and strings.",
    )
    .argument("<name-or-oid...>", "such as IF-MIB::ifDescr.3, ifDescr.3 or 1.3.6.1.2.1.2.2.1.2.3")
    .addOption(moduleOption())
    .addOption(mibPathOption())
    .addOption(placeholderOption())
    .addHelpText("after", HELP)
    .action(translateAll);
}

function translateAll(queries: string[], options: NamingOptions): void {
  const library = loadForNaming(options, queries);
  for (const query of queries) {
    try {
      print(translate(library, query));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      say(`mibwright: cannot translate ${query}: ${error.message}`);
      process.exitCode = 1;
    }
  }
}

function translate(library: MibLibrary, query: string): string {
  const oid = parseOid(library, query);
  const isNumeric = /^\s*\.?(?:iso|\d+)(?:\.\d+)*\s*$/.test(query);
  return isNumeric ? renderOid(library, oid, { qualified: true }) : oid;
}
