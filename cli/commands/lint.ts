import { type Command, InvalidArgumentError, Option } from "commander";
import { FileReader, kindOfPath } from "../../codegen/find/files.js";
import { lintModule } from "../../codegen/lint/lint.js";
import { SEVERITIES } from "../../codegen/model/codes.js";
import { type Diagnostic, formatDiagnostic } from "../../codegen/model/diagnostics.js";
import type { MibModule } from "../../codegen/model/model.js";
import { didYouMean } from "../../support/suggest.js";
import { printable } from "../../support/text.js";
import {
  loadModules,
  mibPathOption,
  MODULE_ARGUMENT,
  type ModuleOptions,
  placeholderOption,
  SEARCH_HELP,
} from "../modules.js";
import { counted, print, say } from "../output.js";

interface Options extends ModuleOptions {
  format: "text" | "json";
  strict?: boolean;
  ignore?: string[];
}

const EXCERPT_WIDTH = 120;
const COLOURS = { error: 31, warning: 33 };

export function define(command: Command): void {
  command
    .summary("explain what is wrong with MIB modules")
    .description(
      "Explains what is wrong with MIB modules. The exit status is 1 if there is an error.",
    )
    .argument("<module...>", MODULE_ARGUMENT)
    .addOption(
      new Option("-f, --format <format>", "how to print the diagnostics")
        .choices(["text", "json"])
        .default("text"),
    )
    .option("--strict", "fail on warnings too")
    .option(
      "-i, --ignore <codes>",
      "codes to silence, with commas between; may be repeated",
      addCodes,
    )
    .addOption(mibPathOption())
    .addOption(placeholderOption())
    .addHelpText(
      "after",
      `\n${SEARCH_HELP}\n\nExample:\n  mibwright lint ACME-QUEUE-MIB.mib --strict --ignore group-membership`,
    )
    .action(lint);
}

function addCodes(value: string, earlier: string[] = []): string[] {
  const codes = value.split(",").map((code) => code.trim());
  const unknown = codes.find((code) => !SEVERITIES.has(code));
  if (unknown === undefined) return [...earlier, ...codes];
  throw new InvalidArgumentError(
    `There is no code "${unknown}"${didYouMean(unknown, SEVERITIES.keys()) || "."}`,
  );
}

function lint(sources: string[], options: Options): void {
  const { requested, duplicates, unreadable } = loadModules(sources, options, "definitions");
  const isShown = ({ code }: Diagnostic) => !options.ignore?.includes(code);
  const reports = [...requested, ...duplicates].map((module) => ({
    module,
    found: lintModule(module).filter(isShown),
  }));
  const all = [...unreadable, ...reports.flatMap(({ found }) => found)];
  const errors = all.filter(({ severity }) => severity === "error").length;
  if (options.format === "json") print(JSON.stringify(all, undefined, 2));
  else {
    for (const diagnostic of unreadable) write(headline(diagnostic));
    for (const { module, found } of reports) if (found.length > 0) printWithSource(module, found);
    say(
      `${counted(errors, "error")} and ${counted(all.length - errors, "warning")} in ${counted(reports.length, "module")}`,
    );
  }
  if (errors > 0 || (options.strict && all.length > 0)) process.exitCode = 1;
}

/** `print` would escape the colour codes, so each piece of the user's text is escaped separately. */
const write = (text: string) => process.stdout.write(`${text}\n`);

function paint({ severity }: Diagnostic, text: string): string {
  const { NO_COLOR, FORCE_COLOR = "0", TERM } = process.env;
  const isColoured = FORCE_COLOR !== "0" || (process.stdout.isTTY && !NO_COLOR && TERM !== "dumb");
  return isColoured ? `\x1b[1;${COLOURS[severity]}m${text}\x1b[0m` : text;
}

function headline(diagnostic: Diagnostic): string {
  const label = `${diagnostic.severity} ${diagnostic.code}`;
  return printable(formatDiagnostic(diagnostic)).replace(label, paint(diagnostic, label));
}

function printWithSource(module: MibModule, diagnostics: readonly Diagnostic[]): void {
  // A pipe cannot be read again.
  const lines =
    kindOfPath(module.path) === "file" ? new FileReader().text(module.path).split("\n") : [];
  write(
    diagnostics
      .map((each) => headline(each) + excerpt(each, lines[each.line - 1] ?? ""))
      .join("\n"),
  );
}

/** The line, or the part of a long one that matters, with a caret under the place. */
function excerpt(diagnostic: Diagnostic, line: string): string {
  if (line.trim() === "") return "";
  const at = diagnostic.column - 1;
  const start = at < EXCERPT_WIDTH ? 0 : at - EXCERPT_WIDTH / 2;
  const shown = (end: number) => printable(line.slice(start, end)).replaceAll("\t", "    ");
  const number = String(diagnostic.line).padStart(6);
  const caret = " ".repeat(shown(at).length) + paint(diagnostic, "^");
  return `\n${number} | ${shown(start + EXCERPT_WIDTH).trimEnd()}\n${" ".repeat(number.length)} | ${caret}`;
}
