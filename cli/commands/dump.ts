import { type Command, Option } from "commander";
import { DUMP_FORMATS, type DumpFormat, dumpModules } from "../../codegen/print/dump.js";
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
  format: DumpFormat;
}

const DETAILS = {
  identifiers: "definitions",
  tree: "definitions",
  json: "prose",
  smiv2: "prose",
} as const;

const FORMATS_HELP = `Formats:
  identifiers  MODULE name kind OID, a line for each node
  tree         the nodes as a drawing, with access and type
  json         all that the modules say
  smiv2        the modules printed back; SMIv1 is converted`;

export function define(command: Command): void {
  command
    .summary("print MIB modules as a list, a tree, JSON or SMIv2")
    .description("Prints MIB modules as a list, a tree, JSON or SMIv2.")
    .argument("<module...>", MODULE_ARGUMENT)
    .addOption(
      new Option("-f, --format <format>", "what to print").choices(DUMP_FORMATS).default("tree"),
    )
    .addOption(mibPathOption())
    .addOption(placeholderOption())
    .addHelpText(
      "after",
      `\n${FORMATS_HELP}\n\n${SEARCH_HELP}\n\nExample:\n  mibwright dump IF-MIB --format identifiers`,
    )
    .action(dump);
}

function dump(sources: string[], options: Options): void {
  const { format } = options;
  const library = loadModules(sources, options, DETAILS[format]);
  reportUnusedFiles(library);
  reportPlaceholders(library, options);
  for (const module of library.requested) reportOmissions(library, module, module.unplaced);
  if (format === "identifiers") {
    // The list can be very long, so it is written module by module. Names need no escaping.
    for (const module of library.requested)
      process.stdout.write(Buffer.from(dumpModules([module], format)));
  } else {
    const text = dumpModules(library.requested, format);
    if (text !== "") print(text.slice(0, -1));
  }
}
