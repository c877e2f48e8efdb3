import type { Command } from "commander";
import { Translator } from "../../codegen/render/translator.js";
import { InputError } from "../../support/errors.js";
import {
  mibPathOption,
  moduleOption,
  type NamingOptions,
  placeholderOption,
} from "../module-options.js";
import { nameLibrary } from "../names.js";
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

async function translateAll(queries: string[], options: NamingOptions): Promise<void> {
  const translator = new Translator(await nameLibrary(options, queries));
  for (const query of queries) {
    try {
      print(translate(translator, query));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      say(`mibwright: cannot translate ${query}: ${error.message}`);
      process.exitCode = 1;
    }
  }
}

function translate(translator: Translator, query: string): string {
  const oid = translator.parseSubtree(query);
  const isNumeric = /^\s*\.?(?:iso|\d+)(?:\.\d+)*\s*$/.test(query);
  return isNumeric ? translator.formatOid(oid, { qualified: true }) : oid.join(".");
}
