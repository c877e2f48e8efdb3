// Parses a file's text into modules. Nothing here throws: an error is reported, then repaired or skipped.
import { DiagnosticList, quoted } from "../model/diagnostics.js";
import type { Macro } from "../model/model.js";
import {
  blankDefinition,
  type Definition,
  type Detail,
  type ModuleSyntax,
  type ReportDiagnostic,
} from "./ast.js";
import { atBareOid, readClauses } from "./clauses.js";
import { Cursor } from "./cursor.js";
import { findHeader, guessHeader, type Header, withoutPageBreaks } from "./headers.js";
import { atImport, atSection, readSection } from "./imports.js";
import { checkLanguage, languageOf } from "./language.js";
import { Lexer } from "./lexer.js";
import { atValidOpening, damagedOpening, type Opening } from "./openings.js";
import { copyString, Source } from "./source.js";
import { Kind } from "./tokens.js";
import { readSequence, readType } from "./types.js";
import { toPlainPunctuation } from "./punctuation.js";
import { atNumber, readNumber, readOid } from "./values.js";

/** Parses every module in a text. */
export function parseModules(path: string, fileText: string, detail: Detail): ModuleSyntax[] {
  const { text: typed, breaks } = withoutPageBreaks(fileText);
  const text = toPlainPunctuation(typed);
  const source = new Source(path, text);
  const modules = [];
  breaks.reverse();
  for (let header = findHeader(text, 0) ?? guessHeader(text, path); header;) {
    const module = emptyModule(source, header);
    const { report } = module;
    if (!header.exact)
      report("syntax", header.at, `this is taken as "${header.name} DEFINITIONS ::= BEGIN"`);
    const lexer = new Lexer(text, typed, header.body, report);
    const { tokens } = lexer;
    readBody(new Cursor(source, lexer, report, detail), module);
    if (!tokens.closed) report("module-end-missing", tokens.end, `${header.name} has no END`);
    while ((breaks.at(-1) ?? Infinity) < tokens.end) {
      const at = breaks.pop()!;
      if (at > header.at) report("page-break", at, "this page break of a document is skipped");
    }
    module.language = languageOf(module);
    checkLanguage(module);
    modules.push(module);
    header = findHeader(text, tokens.end);
  }
  const stray = typed.indexOf("\uFFFD");
  if (stray >= 0) {
    const module = modules.findLast(({ at }) => at <= stray) ?? modules[0];
    module?.report("code-page", stray, "this is not valid UTF-8; save the file as UTF-8");
  }
  return modules;
}

function emptyModule(source: Source, { name, at }: Header): ModuleSyntax {
  const diagnostics = new DiagnosticList(source.path);
  const report: ReportDiagnostic = (code, offset, message) =>
    diagnostics.add(code, source.locate(offset), message);
  return {
    name: copyString(name),
    at,
    source,
    diagnostics,
    report,
    language: "SMIv1",
    imports: [],
    macros: [],
    definitions: [],
  };
}

function readBody(cursor: Cursor, module: ModuleSyntax): void {
  const add = (definition: Definition) => module.definitions.push(definition);
  while (cursor.kind() !== Kind.End) {
    if (atSection(cursor, module)) readSection(cursor, module);
    else if (cursor.text(1) === "MACRO") {
      module.macros.push(cursor.next());
      cursor.next();
    } else {
      const opening = atValidOpening(cursor) ? undefined : damagedOpening(cursor);
      if (opening) add(readRepaired(cursor, opening));
      else if (cursor.atDefinition()) add(readDefinition(cursor));
      else if (atImport(cursor)) readSection(cursor, module);
      else skipToDefinition(cursor, module);
    }
  }
}

/** A definition that is skipped keeps its name, so that nothing under it is put under another node of that name. */
function skipToDefinition(cursor: Cursor, module: ModuleSyntax): void {
  const [name, at] = [cursor.text(), cursor.at()];
  const isNamed = /^[a-z]/.test(name) && cursor.startsLine() && /^[A-Z]{2}/.test(cursor.text(1));
  let valuesSeen = 0;
  cursor.skipUntil(() => {
    if (cursor.text() === "::=" && cursor.text(1) === "{") valuesSeen++;
    return cursor.atDefinition() || atSection(cursor, module) || !!damagedOpening(cursor);
  }, "a definition");
  if (isNamed && valuesSeen > 0) module.definitions.push(blankDefinition(name, at));
}

function readDefinition(cursor: Cursor): Definition {
  const at = cursor.at();
  const definition = blankDefinition(cursor.next(), at);
  if (!cursor.take("::=")) definition.macro = cursor.next() as Macro;
  else definition.macro = cursor.take("TEXTUAL-CONVENTION") ? "TEXTUAL-CONVENTION" : "type";
  if (definition.macro === "type") definition.syntax = readType(cursor);
  else readMacro(cursor, definition);
  return definition;
}

function readRepaired(cursor: Cursor, { name, macro, length }: Opening): Definition {
  const at = cursor.at();
  const definition = blankDefinition(name, at);
  definition.macro = macro;
  for (let taken = 0; taken < length; taken++) cursor.next();
  const isNode = macro !== "type" && macro !== "TEXTUAL-CONVENTION";
  const meant = isNode ? macro : `::= ${macro === "type" ? "SEQUENCE" : macro}`;
  const hasValue = isNode && cursor.text() === "{";
  const shown = `${name} ${meant}${hasValue ? " ::=" : ""}`;
  cursor.report("syntax", at, `${quoted(cursor.textSince(at))} is taken as "${shown}"`);
  if (macro === "type") definition.syntax = readSequence(cursor);
  else if (hasValue) definition.oid = readOid(cursor);
  else readMacro(cursor, definition);
  return definition;
}

function readMacro(cursor: Cursor, definition: Definition): void {
  const { macro } = definition;
  const isOne = macro === "OBJECT IDENTIFIER" || readClauses(cursor, definition);
  if (macro === "TEXTUAL-CONVENTION") return;
  readValue(cursor, definition);
  if (!isOne) definition.oid = undefined;
}

function readValue(cursor: Cursor, definition: Definition): void {
  if (!cursor.take("::=")) {
    cursor.report("syntax", cursor.at(), `the "::=" of ${definition.name} is missing`);
    if (!atBareOid(cursor)) return;
  }
  if (cursor.take("::=")) cursor.report("syntax", cursor.at(-1), 'this second "::=" is ignored');
  if (cursor.text() === "," || cursor.text() === ";") cursor.skipUntil(() => true, "an OID");
  const { enterprise, macro, name, at } = definition;
  const isTrapNumber = (macro === "TRAP-TYPE" || enterprise) && atNumber(cursor);
  const oid = isTrapNumber ? { arcs: [Number(readNumber(cursor))] } : readOid(cursor);
  if (!oid || oid.anchor || oid.arcs.length > 1 || macro === "OBJECT IDENTIFIER") {
    definition.oid = oid;
  } else if (enterprise) {
    // RFC 3584 section 2.1.2
    definition.oid = { ...enterprise, arcs: [...enterprise.arcs, 0, ...oid.arcs] };
  } else if (macro !== "TRAP-TYPE") {
    cursor.report("oid-illegal", at, `the OID of ${name} has a number, but no parent`);
  }
}
