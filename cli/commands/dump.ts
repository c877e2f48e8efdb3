import { setFlagsFromString } from "node:v8";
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
  identifiers: "outline",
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
  if (format === "identifiers") tuneForShortRun();
  const library = loadModules(sources, options, DETAILS[format]);
  reportUnusedFiles(library);
  reportPlaceholders(library, options);
  for (const module of library.requested) reportOmissions(library, module, module.unplaced);
  if (format === "identifiers") {
    // The list can be very long. It holds only names, which have no control characters to spell out.
    // While a pipe is full the pieces wait, and as bytes they take less memory.
    for (const module of library.requested)
      process.stdout.write(Buffer.from(dumpModules([module], format)));
  } else {
    const text = dumpModules(library.requested, format);
    if (text !== "") print(text.slice(0, -1));
  }
}

function tuneForShortRun(): void {
  try {
    // V8's inlining costs more time than it saves: a fifth of the whole.
    setFlagsFromString("--no-turbo-inlining");
    // Nobody waits on a pause here, and marking a heap that only grows took a thirtieth.
    setFlagsFromString("--no-incremental-marking");
  } catch {
    // Bun has no V8.
  }
}
