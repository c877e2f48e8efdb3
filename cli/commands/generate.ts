import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Command, Option } from "commander";
import { type GeneratedFile, generateBindings } from "../../codegen/emit/bindings.js";
import { isCommonJsFolder, isCurrent, writeGenerated } from "../../codegen/emit/files.js";
import { guessesInImports, isGuess, affectsBindings } from "../../codegen/lint/guesses.js";
import { lintModule } from "../../codegen/lint/lint.js";
import { byPosition, type Diagnostic, formatDiagnostic } from "../../codegen/model/diagnostics.js";
import type { MibModule } from "../../codegen/model/model.js";
import {
  hasNoOids,
  loadModules,
  mibPathOption,
  MODULE_ARGUMENT,
  type ModuleOptions,
  placeholderOption,
  reportOmissions,
  reportUnusedFiles,
  SEARCH_HELP,
} from "../modules.js";
import { counted, print, say } from "../output.js";

interface Options extends ModuleOptions {
  out: string;
  js?: boolean;
  check?: boolean;
  scaffold?: boolean;
  strict?: boolean;
}

const MAX_DIAGNOSTICS_SHOWN = 5;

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
    .option("--strict", "fail if anything was left out or guessed")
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
  // Bindings are kept and served, so they never hold a placeholder for a number.
  const library = loadModules(sources, { placeholder: false, ...options }, "prose");
  reportUnusedFiles(library);
  const owners = new Map<string, string>();
  const commonjs = options.js && isCommonJsFolder(options.out);
  for (const module of library.requested) {
    const { files, scaffold, omissions, size, nodes } = generateBindings(module, {
      ...options,
      commonjs,
    });
    const found = lintModule(module);
    reportDiagnostics(module, found, library.requested.length === 1);
    reportOmissions(library, module, omissions);
    if (options.strict) {
      const guesses = [...found.filter(isGuess), ...guessesInImports(library, module, nodes)];
      failStrictly(module, omissions.length, guesses);
    }
    const owner = owners.get(files[0]!.name);
    if (owner !== undefined)
      fail(`${module.name}: not written, as ${owner} has the same file name`);
    else if (hasNoOids(module)) say(`${module.name}: nothing is left to generate`);
    else {
      owners.set(files[0]!.name, module.name);
      for (const file of files) writeOrCheck(file, options);
      if (scaffold && size > 0) writeScaffold(scaffold, options);
    }
  }
}

function fail(message: string): void {
  say(message);
  process.exitCode = 1;
}

function reportDiagnostics(
  { name, diagnostics }: MibModule,
  found: readonly Diagnostic[],
  inDetail: boolean,
): void {
  const repaired = diagnostics.filter(
    (each) =>
      each.severity === "error" && each.code !== "module-not-found" && !affectsBindings(each),
  );
  const shown = [...repaired, ...found.filter(affectsBindings)].sort(byPosition);
  if (shown.length === 0) return;
  if (inDetail)
    for (const each of shown.slice(0, MAX_DIAGNOSTICS_SHOWN)) say(formatDiagnostic(each));
  say(
    `${name} has ${counted(shown.length, "diagnostic")}; "mibwright lint" shows each, and its repair`,
  );
}

function failStrictly({ name }: MibModule, leftOut: number, guesses: readonly Diagnostic[]): void {
  if (leftOut + guesses.length === 0) return;
  const places = guesses
    .slice(0, MAX_DIAGNOSTICS_SHOWN)
    .map(({ file, line, code }) => `\n  ${file}:${line}: ${code}`);
  fail(`${name} fails --strict: ${leftOut} left out, ${guesses.length} guessed${places.join("")}`);
}

function writeOrCheck({ name, text }: GeneratedFile, { out, check }: Options): void {
  const path = join(out, name);
  if (!check) print(`${path}${writeGenerated(path, text) ? "" : " (unchanged)"}`);
  else if (!isCurrent(path, text))
    fail(`${path} is ${existsSync(path) ? "stale" : "missing"}; run generate without --check`);
}

function writeScaffold({ name, text }: GeneratedFile, { out, js }: Options): void {
  const path = join(out, name);
  if (existsSync(path)) {
    say(`${path} exists, and is kept as it is`);
    return;
  }
  writeFileSync(path, text, { flag: "wx" });
  print(path);
  // `npm init` writes that type, and under it Node strips types but takes no `import`.
  if (!js && isCommonJsFolder(out))
    say(`to run it with node alone, give package.json "type": "module"; tsx runs it as it is`);
}
