import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Command, Option } from "commander";
import { type GeneratedFile, generateBindings } from "../../codegen/emit/bindings.js";
import { isCurrent, writeGenerated } from "../../codegen/emit/files.js";
import { formatDiagnostic } from "../../codegen/model/diagnostics.js";
import type { MibModule } from "../../codegen/model/model.js";
import {
  count,
  isLost,
  loadModules,
  mibPathOption,
  MODULE_ARGUMENT,
  type ModuleOptions,
  placeholderOption,
  reportOmissions,
  reportUnusedFiles,
  SEARCH_HELP,
} from "../modules.js";
import { print, say } from "../output.js";

interface Options extends ModuleOptions {
  out: string;
  js?: boolean;
  check?: boolean;
  scaffold?: boolean;
}

const MOST_FAULTS_SHOWN = 5;

export function define(command: Command): void {
  command
    .summary("write typed bindings for MIB modules")
    .description(
      "Writes typed bindings for MIB modules: a file for each, to hand to agent.serve().",
    )
    .argument("<module...>", MODULE_ARGUMENT)
    .requiredOption("-o, --out <dir>", "the folder to write to")
    .option("--scaffold", "also write a starter program with handlers, unless it exists")
    .option("--js", "write JavaScript with declarations in place of TypeScript")
    .addOption(
      new Option("--check", "write nothing; fail if the bindings are missing or stale").conflicts(
        "scaffold",
      ),
    )
    .addOption(mibPathOption())
    .addOption(placeholderOption())
    .addHelpText(
      "after",
      `\n${SEARCH_HELP}\n\nExample:\n  mibwright generate ACME-QUEUE-MIB.mib --out gen --scaffold`,
    )
    .action(generate);
}

function generate(sources: string[], options: Options): void {
  // Bindings are kept and served, so they never hold a stand-in for a number.
  const library = loadModules(sources, { placeholder: false, ...options }, "prose");
  reportUnusedFiles(library);
  const owners = new Map<string, string>();
  for (const module of library.requested) {
    const { files, scaffold, omissions, size } = generateBindings(module, options);
    reportFaults(module, library.requested.length === 1);
    reportOmissions(library, module, omissions);
    const owner = owners.get(files[0]!.name);
    if (owner !== undefined)
      fail(`${module.name}: not written, as ${owner} has the same file name`);
    else if (isLost(module)) say(`${module.name}: nothing is left to generate`);
    else {
      owners.set(files[0]!.name, module.name);
      for (const file of files) place(file, options);
      if (scaffold && size > 0) placeScaffold(scaffold, options);
    }
  }
}

function fail(message: string): void {
  say(message);
  process.exitCode = 1;
}

function reportFaults({ name, diagnostics }: MibModule, inDetail: boolean): void {
  const errors = diagnostics.filter(
    ({ severity, code }) => severity === "error" && code !== "module-not-found",
  );
  if (errors.length === 0) return;
  if (inDetail)
    for (const error of errors.slice(0, MOST_FAULTS_SHOWN)) say(formatDiagnostic(error));
  say(`${name} has ${count(errors.length, "fault")}; "mibwright lint" shows each, and its repair`);
}

function place({ name, text }: GeneratedFile, { out, check }: Options): void {
  const path = join(out, name);
  if (!check) print(`${path}${writeGenerated(path, text) ? "" : " (unchanged)"}`);
  else if (!isCurrent(path, text))
    fail(`${path} is ${existsSync(path) ? "stale" : "missing"}; run generate without --check`);
}

function placeScaffold({ name, text }: GeneratedFile, { out }: Options): void {
  const path = join(out, name);
  if (existsSync(path)) {
    say(`${path} exists, and is kept as it is`);
    return;
  }
  writeFileSync(path, text, { flag: "wx" });
  print(path);
}
