// Detects edits to the MIB file, which the next write would erase. White space does not count.
import { hash } from "node:crypto";
import type { Catalogue, ModuleTexts } from "./catalogue.js";
import { mibText } from "./mib-text.js";

const CHECKSUM_LINE = /^-- Checksum: (\w+)[ \t]*\n/m;
const OWNER_CLAUSE = /^ *(ORGANIZATION|CONTACT-INFO)\s+"[^"]*"/gm;
/** A user may edit these, unless the program declares them. */
const OWNER_TEXTS = ["organization", "contact"] as const;

const collapsed = (text: string): string => text.replace(/\s+/g, " ").trim();

function checksumOf(text: string, declared: Partial<ModuleTexts>): string {
  const parts = [text.replace(OWNER_CLAUSE, ""), ...OWNER_TEXTS.map((key) => declared[key] ?? "")];
  return hash("sha256", parts.map(collapsed).join("\n")).slice(0, 16);
}

export function withChecksum(text: string, declared: Partial<ModuleTexts>): string {
  return text.replace(/END\n$/, `-- Checksum: ${checksumOf(text, declared)}\nEND\n`);
}

/** Says how to undo an edit, if there is one. `recorded` is what was read from this text. */
export function adviceOnEdit(text: string, recorded: Catalogue): string | undefined {
  const [line, checksum] = CHECKSUM_LINE.exec(text) ?? [];
  if (line === undefined) return undefined;
  const body = text.replace(line, "");
  const { organization, contact } = recorded.texts;
  const choices = [{}, { organization }, { contact }, { organization, contact }];
  if (choices.some((declared) => checksumOf(body, declared) === checksum)) return undefined;
  const place = firstDifference(body, mibText(recorded));
  return `undo the edit${place}, or delete the Checksum line to let it be overwritten`;
}

/** Format 1 has no checksum, but all its text follows from what it records. */
export function adviceOnFormat1Edit(
  text: string,
  recorded: Catalogue,
  writer: string,
): string | undefined {
  const description =
    `A service's ${writer === "prometheus" ? "Prometheus " : ""}metrics. ` +
    `Written by mibwright/${writer} in format 1, which reads this file back to keep every OID ` +
    "the same. Keep it with the service's code, and edit nothing but ORGANIZATION and CONTACT-INFO.";
  const place = firstDifference(text, mibText(recorded, { description }));
  return place === "" ? undefined : `undo the edit${place}`;
}

/** Such as ` at line 7`. It is empty if the texts have the same words. */
function firstDifference(text: string, expected: string): string {
  const words = expected.matchAll(/\S+/g);
  const lines = text.split("\n");
  for (const [at, line] of lines.entries()) {
    for (const word of line.match(/\S+/g) ?? [])
      if (word !== words.next().value?.[0]) return ` at line ${at + 1}`;
  }
  return words.next().done ? "" : ` at line ${lines.length}`;
}
