import { statSync } from "node:fs";
import type { Command } from "commander";
import { Translator } from "../../codegen/render/translator.js";
import {
  anonymize,
  type Anonymized,
  MAX_BYTES,
  MAX_VARIABLES,
} from "../../simulator/anonymize/anonymize.js";
import { OWN_DIALECT } from "../../simulator/recording/dialect.js";
import { readSourceFile } from "../../simulator/recording/file.js";
import { RecordingReader } from "../../simulator/recording/reader.js";
import type { Recording } from "../../simulator/recording/recording.js";
import { formatSnmprec, SNMPREC_HEADER } from "../../simulator/recording/snmprec-writer.js";
import { toBytes } from "../../simulator/replacement/octets.js";
import { writeAtomically } from "../../support/atomic-write.js";
import { InputError } from "../../support/errors.js";
import { toPlainFile } from "../arguments.js";
import { mibPathOption, moduleOption, type NamingOptions } from "../module-options.js";
import { nameLibrary } from "../names.js";
import { counted, print, Progress, say } from "../output.js";

const VALUES_PER_UPDATE = 4096;

interface Options extends NamingOptions {
  out: string;
}

const HELP = `
Addresses, names, serial numbers, secrets and all text of unknown meaning are replaced. The model,
versions and interface names stay. All text that stays is printed: read it before you share the copy.

Examples:
  mibwright anonymize switch.snmprec --out shared.snmprec
  mibwright anonymize ups.snmpwalk -m PowerNet-MIB.txt --out shared.snmprec > kept.txt`;

export function define(command: Command): void {
  command
    .description("make a copy of a recording that is fit to share")
    .argument("<recording>", "a recording or a saved walk")
    .requiredOption("-o, --out <file>", "the .snmprec file to write", toPlainFile)
    .addOption(moduleOption())
    .addOption(mibPathOption())
    .addHelpText("after", HELP)
    .action(run);
}

async function run(file: string, options: Options): Promise<void> {
  checkOutput(file, options.out);
  const recording = await read(file, options);
  const translator = new Translator(await nameLibrary(options));
  const progress = new Progress();
  const result = anonymize(recording, translator, (count) => {
    if (count % VALUES_PER_UPDATE === 0) progress.update(`${count} of ${recording.size} values`);
  });
  progress.clear();
  writeAtomically(options.out, SNMPREC_HEADER + result.variables.map(formatSnmprec).join(""));
  const lost = recording.size - result.variables.length;
  if (lost > 0) say(`left out ${counted(lost, "value")} whose index got the substitute of another`);
  report(result, translator, options.out);
}

/** The substitutes cannot be undone, so the input must survive, also under another name or a link. */
function checkOutput(file: string, out: string): void {
  const [input, output] = [file, out].map((path) => statSync(path, { throwIfNoEntry: false }));
  if (output && output.dev === input?.dev && output.ino === input.ino)
    throw new InputError(`${out} is the recording itself: give --out another file`);
  if (output && !output.isFile())
    throw new InputError(`${out} is not a file: give --out a file's name`);
}

async function read(file: string, { module = [], mibPath = [] }: Options): Promise<Recording> {
  const mibs = module.filter((name) => name !== "ALL");
  const reader = new RecordingReader({ mibs, mibPath, dialect: OWN_DIALECT });
  await reader.expectWalks();
  const recording = reader.read(file, readSourceFile(file, MAX_BYTES), say);
  if (recording.size <= MAX_VARIABLES) return recording;
  throw new InputError(`${file} has ${recording.size} values, and the limit is ${MAX_VARIABLES}`);
}

function report(
  { variables, keptText, variations }: Anonymized,
  translator: Translator,
  out: string,
): void {
  for (const [text, oid] of keptText)
    print(`${translator.formatOid(oid)} = ${JSON.stringify(toBytes(text).toString())}`);
  if (variations > 0)
    say(`left out ${counted(variations, "variation")}, as settings may hold secrets`);
  say(`wrote ${counted(variables.length, "value")} to ${out}`);
  if (keptText.size > 0)
    say(`kept ${counted(keptText.size, "text")}: read the list before you share the file`);
}
