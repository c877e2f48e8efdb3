import { type Command, Option } from "commander";
import type { MibChange } from "../../codegen/diff/change.js";
import { diffModuleSets } from "../../codegen/diff/diff.js";
import type { MibModule } from "../../codegen/model/model.js";
import { hasRecordingExtension } from "../../simulator/recording/dialect.js";
import { holdsRecording, refuseCaptureFile } from "../../simulator/recording/file.js";
import { InputError } from "../../support/errors.js";
import { stampOf } from "../../support/file-stamp.js";
import {
  loadModules,
  mibPathOption,
  MODULE_ARGUMENT,
  placeholderOption,
  reportOmissions,
  reportUnusedFiles,
  SEARCH_HELP,
} from "../modules.js";
import { moduleOption } from "../module-options.js";
import { counted, print, say } from "../output.js";
import type { RecordingDiffOptions } from "../recording-diff.js";

interface Options extends RecordingDiffOptions {
  strict?: boolean;
}

export function define(command: Command): void {
  command
    .summary("compare two versions of a MIB, or two recordings")
    .description(
      "Lists what changed between two versions of a MIB, and whether RFC 2578 section 10 allows it. The exit status is 1 if a change breaks managers.\n\nFor two recordings or saved walks, lists what was added, removed or changed in each MIB object. The exit status is 1 if they differ.",
    )
    .argument("<old>", `a recording, a saved walk, ${MODULE_ARGUMENT}`)
    .argument("<new>", "the same, for the new version")
    .addOption(
      new Option("-f, --format <format>", "how to print the changes")
        .choices(["text", "json"])
        .default("text"),
    )
    .option("--strict", "for MIBs: fail on every change that the RFCs do not allow")
    .option("--counters", "for recordings: also compare the values of counters and times")
    .addOption(moduleOption())
    .addOption(mibPathOption())
    .addOption(placeholderOption())
    .addHelpText(
      "after",
      `\n${SEARCH_HELP}\n\nExamples:\n  mibwright diff v1/SHOP-MIB.txt SHOP-MIB.txt\n  mibwright diff firmware-1.snmprec firmware-2.snmprec`,
    )
    .action(diff);
}

/** One recording decides, so that its reader can say what is wrong with the other file. */
async function diff(old: string, now: string, options: Options): Promise<void> {
  for (const path of [old, now]) refuseCaptureFile(path);
  const isRecording = (path: string): boolean =>
    stampOf(path)?.kind === "file" && (hasRecordingExtension(path) || holdsRecording(path));
  if (isRecording(old) || isRecording(now)) {
    const { diffRecordings } = await import("../recording-diff.js");
    await diffRecordings(old, now, options);
  } else diffMibs(old, now, options);
}

function diffMibs(old: string, now: string, options: Options): void {
  const changes = diffModuleSets(loadVersion(old, options), loadVersion(now, options));
  const breaking = changes.filter((change) => change.breaking).length;
  const forbidden = changes.filter(({ allowed }) => !allowed).length;
  if (options.format === "json") print(JSON.stringify(changes, undefined, 2));
  else {
    if (changes.length > 0) print(changes.map(lineOf).join("\n"));
    say(`${counted(changes.length, "change")}: ${breaking} breaking, ${forbidden} not allowed`);
  }
  if (breaking > 0 || (options.strict && forbidden > 0)) process.exitCode = 1;
}

/** Definitions that could not be loaded would look removed, or would hide their changes. */
function loadVersion(source: string, options: Options): readonly MibModule[] {
  const library = loadModules([source], options, "prose");
  reportUnusedFiles(library);
  for (const module of library.requested) reportOmissions(library, module, module.unplaced);
  if (process.exitCode)
    throw new InputError(`${source} did not load in full, so nothing was compared`);
  return library.requested;
}

function lineOf({ file, line, name, message, allowed, breaking }: MibChange): string {
  const verdict = `${breaking ? "breaking, " : ""}${allowed ? "allowed" : "not allowed"}`;
  return `${file}:${line}: ${name}: ${message} (${verdict})`;
}
