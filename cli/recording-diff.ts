// `mibwright diff` for two recordings or walks.
import { Translator } from "../codegen/render/translator.js";
import {
  compareRecordings,
  type InstanceChange,
  type ObjectChanges,
  type ShownValue,
} from "../simulator/compare/compare.js";
import { OWN_DIALECT } from "../simulator/recording/dialect.js";
import { readSourceFile } from "../simulator/recording/file.js";
import { RecordingReader } from "../simulator/recording/reader.js";
import { withoutControls } from "../support/one-line.js";
import { groupBy } from "../support/group-by.js";
import type { NamingOptions } from "./module-options.js";
import { nameLibrary } from "./names.js";
import { counted, print, say } from "./output.js";

export interface RecordingDiffOptions extends NamingOptions {
  format: "text" | "json";
  counters?: true;
}

const VERBS = { added: "added", removed: "removed", type: "changed type", value: "changed" };

export async function diffRecordings(
  old: string,
  now: string,
  options: RecordingDiffOptions,
): Promise<void> {
  const { mibPath = [], module = [] } = options;
  const mibs = module.filter((name) => name !== "ALL");
  const reader = new RecordingReader({ mibs, mibPath, dialect: OWN_DIALECT });
  await reader.expectWalks();
  const [before, after] = [old, now].map((path) => reader.read(path, readSourceFile(path), say));
  const translator = new Translator(await nameLibrary(options));
  const { objects, ignored } = compareRecordings(before!, after!, translator, options);
  if (objects.length > 0) process.exitCode = 1;
  if (options.format === "json") printJson(objects);
  else printText(objects, ignored);
}

function printText(objects: readonly ObjectChanges[], ignored: number): void {
  for (const object of objects)
    print([headingOf(object), ...object.changes.map(lineOf)].join("\n"));
  const count = objects.reduce((sum, { changes }) => sum + changes.length, 0);
  const rest = ignored > 0 ? `; --counters shows ${ignored} more in counters and times` : "";
  say(`${counted(count, "difference")} in ${counted(objects.length, "object")}${rest}`);
}

/** An object a line, since the whole list may be longer than a string can be. */
function printJson(objects: readonly ObjectChanges[]): void {
  print("[");
  for (const [at, object] of objects.entries())
    print(`  ${JSON.stringify(object)}${at < objects.length - 1 ? "," : ""}`);
  print("]");
}

function headingOf({ name, changes }: ObjectChanges): string {
  const kinds = [...groupBy(changes, ({ change }) => [VERBS[change]])];
  return `${name}: ${kinds.map(([verb, { length }]) => `${length} ${verb}`).join(", ")}`;
}

function lineOf({ change, name, old, new: now }: InstanceChange): string {
  const show = ({ type, text = "(hidden)" }: ShownValue): string =>
    (change === "type" ? `${type}: ` : "") + (text === "" ? '""' : text);
  const sign = old && now ? "~" : old ? "-" : "+";
  const values = [old, now].flatMap((value) => (value ? show(value) : []));
  return withoutControls(`  ${sign} ${name} = ${values.join(" -> ")}`);
}
