// Finds where modules start, whatever text lies around them.
import { basename } from "node:path";
import type { Name } from "./ast.js";

export interface Header extends Name {
  /** The offset after BEGIN. */
  body: number;
  /** Whether it reads `DEFINITIONS ::= BEGIN`. */
  exact: boolean;
}

const LOOK_AROUND = 4096;
const COMMENT = /--.*?(?:--|$)/gm;
const AFTER = /^(?:\s+[A-Z]+\s+TAGS)?\s*(?:([:=][: =]*)\s*(BEGIN\b)?|BEGIN\b)/i;

const blank = (text: string) => " ".repeat(text.length);

const KEYWORD = /DEFINITIONS(?<!(?:\w|[^P]IB-|[^B]-).{11})(?=\s*(?:--|[:=]|BEGIN|[A-Z]+\s+TAGS))/gi;
const COMMENT_END = /--|$/gm;
const VALID_AFTER = /\s*::=\s*BEGIN\b/y;

/** The offset of the first DEFINITIONS outside comments. It reads each character only once. */
function nextKeyword(text: string, from: number): number | undefined {
  for (let at = from; ; at = COMMENT_END.lastIndex) {
    KEYWORD.lastIndex = at;
    const found = KEYWORD.exec(text)?.index;
    if (found === undefined) return undefined;
    const passed = text.slice(at, found);
    const dashes = passed.slice(passed.lastIndexOf("\n") + 1).split("--").length - 1;
    if (dashes % 2 === 0) return found;
    COMMENT_END.lastIndex = found;
    COMMENT_END.test(text);
  }
}

/** The first `NAME DEFINITIONS ::= BEGIN` at or after an offset. */
export function findHeader(text: string, from: number): Header | undefined {
  // Looking only as far as the previous and next DEFINITIONS keeps the cost of false headers linear.
  for (let end = from, start; (start = nextKeyword(text, end)) !== undefined;) {
    const before = text.slice(Math.max(end, start - LOOK_AROUND), start);
    end = VALID_AFTER.lastIndex = start + "DEFINITIONS".length;
    const rest = text.slice(end, end + LOOK_AROUND);
    const after = AFTER.exec(
      VALID_AFTER.test(text) ? rest : rest.slice(0, nextKeyword(rest, 0)).replace(COMMENT, blank),
    );
    const name = after && nameBefore(before);
    if (!name || (!/BEGIN$/i.test(after[0]) && after[1]?.trim() !== "::=")) continue;
    return {
      name: name.name,
      at: start - before.length + name.at,
      body: end + after[0].length,
      exact:
        text.startsWith("DEFINITIONS", start) && after[1]?.trim() === "::=" && after[2] === "BEGIN",
    };
  }
  return undefined;
}

const DAMAGED_HEADER =
  /^[ \t-]{0,80}([A-Z][\w-]{0,127}?)[ \t]{0,80}(?:DEF[A-Z]{5,10}\b(?:\s{0,80}::=)?(?:\s{0,80}BEGIN)?|::=\s{0,80}BEGIN)[ \t]{0,80}$/m;
const FIRST_IMPORTS = /^[ \t]{0,80}IMPORTS\s[\w\s,-]{1,2048}?\sFROM\s/m;

/** For a file with no header: one that is misspelt or commented out, or else the file's name. */
export function guessHeader(text: string, path: string): Header | undefined {
  const imports = FIRST_IMPORTS.exec(text);
  if (!imports) return undefined;
  const line = DAMAGED_HEADER.exec(text.slice(0, imports.index));
  const name = line?.[1] ?? /^[\w-]+/.exec(basename(path))?.[0];
  if (name === undefined) return undefined;
  return { name, at: (line ?? imports).index, body: imports.index, exact: false };
}

function nameBefore(text: string): Name | undefined {
  const isOnThisLine = /^\s*[\w-]+\s*$/.test(text.slice(text.lastIndexOf("\n") + 1));
  let code = (isOnThisLine ? text : text.replace(/--.*$/gm, blank)).trimEnd();
  if (code === "") code = text.replace(COMMENT, blank).trimEnd();
  if (code.endsWith("PIB-")) code = code.slice(0, -"PIB-".length).trimEnd();
  // ASN.1 lets a module's OID follow its name.
  if (code.endsWith("}")) code = code.slice(0, Math.max(0, code.lastIndexOf("{"))).trimEnd();
  let at = code.length;
  while (at > 0 && /[\w.-]/.test(code[at - 1]!)) at--;
  const name = /[A-Za-z0-9].*/.exec(code.slice(at))?.[0];
  return name === undefined ? undefined : { name, at: code.length - name.length };
}

export function moduleNamesIn(text: string): string[] {
  const names = [];
  for (let header = findHeader(text, 0); header; header = findHeader(text, header.body)) {
    names.push(header.name);
  }
  return names;
}

const PAGE_FOOTER = /^(?![ \t]*--)[^\n"]{0,100}[ \t]\[Page +\w+\][ \t\f]*$/gim;
/** It names the kind of document, or ends in a month and a year. */
const PAGE_HEADER =
  /\s{1,400}^\f?(?!--)(?:(?:RFC|Internet|draft|Expires)[^\n"]{0,100}|[^\n"]{0,100}[a-z,] (?:19|20))\d\d[ \t]*$/imy;

/** Blanks the page footers and headers of an RFC, so that offsets stay the same. Returns where they were. */
export function withoutPageBreaks(text: string): { text: string; breaks: number[] } {
  const breaks: number[] = [];
  if (!text.includes("[Page ")) return { text, breaks };
  let kept = "";
  for (const footer of text.matchAll(PAGE_FOOTER)) {
    if (footer.index < kept.length) continue;
    PAGE_HEADER.lastIndex = footer.index + footer[0].length;
    const page = footer[0] + (PAGE_HEADER.exec(text)?.[0] ?? "");
    kept += text.slice(kept.length, footer.index) + page.replace(/.+/g, blank);
    breaks.push(footer.index);
  }
  return { text: kept + text.slice(kept.length), breaks };
}
