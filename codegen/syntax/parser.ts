// A file's text to its modules. Nothing here throws: a fault is reported, then repaired or skipped.
import { Findings, quoted } from "../diagnostics.js";
import type { Macro } from "../model.js";
import {
  blankDefinition,
  type Definition,
  type Detail,
  type ModuleSyntax,
  type Name,
  type Report,
} from "./ast.js";
import { atBareOid, readClauses } from "./clauses.js";
import { Cursor } from "./cursor.js";
import { findHeader, type Header, withoutPageBreaks } from "./headers.js";
import { CLAUSES, MACROS } from "./keywords.js";
import { checkLanguage, languageOf } from "./language.js";
import { Lexer } from "./lexer.js";
import { detached, Source } from "./source.js";
import { Kind, LOOKAHEAD } from "./tokens.js";
import { readType } from "./types.js";
import { readOid } from "./values.js";

const SECTIONS = ["IMPORTS", "EXPORTS", "Imports"];

/** Parses every module in a text. */
export function parseModules(path: string, fileText: string, detail: Detail): ModuleSyntax[] {
  const { text, breaks } = withoutPageBreaks(fileText);
  const source = new Source(path, text);
  const modules = [];
  breaks.reverse();
  for (let header = findHeader(text, 0); header;) {
    const module = emptyModule(source, header);
    const { report } = module;
    if (!header.exact)
      report("syntax", header.at, `this is taken as "${header.name} DEFINITIONS ::= BEGIN"`);
    const lexer = new Lexer(text, header.body, report);
    const { tokens } = lexer;
    readBody(new Cursor(source, lexer, report, detail), module);
    if (!tokens.closed) report("module-end-missing", tokens.end, `${header.name} has no END`);
    while ((breaks.at(-1) ?? Infinity) < tokens.end) {
      const at = breaks.pop()!;
      if (at > header.at) report("page-break", at, "this page break of a document is skipped");
    }
    module.language = languageOf(module);
    if (detail !== "outline") checkLanguage(module);
    modules.push(module);
    header = findHeader(text, tokens.end);
  }
  return modules;
}

function emptyModule(source: Source, { name, at }: Header): ModuleSyntax {
  const findings = new Findings(source.path);
  const report: Report = (code, offset, message) =>
    findings.add(code, source.locate(offset), message);
  return {
    name: detached(name),
    at,
    source,
    findings,
    report,
    language: "SMIv1",
    imports: [],
    macros: [],
    definitions: [],
  };
}

function readBody(cursor: Cursor, module: ModuleSyntax): void {
  const atSection = () => SECTIONS.includes(cursor.text());
  while (cursor.kind() !== Kind.End) {
    if (cursor.take("EXPORTS")) {
      while (!cursor.take(";") && !atSection() && !atEndOfImports(cursor)) cursor.next();
    } else if (cursor.text(1) === "MACRO") {
      module.macros.push(cursor.next());
      cursor.next();
    } else if (!atSection() && (cursor.atDefinition() || atUntypedOid(cursor))) {
      const definition = readDefinition(cursor);
      module.definitions.push(cursor.detail === "outline" ? outlineOf(definition) : definition);
    } else if (atSection() || atImport(cursor)) {
      readImports(cursor, module);
    } else {
      const resumes = () => cursor.atDefinition() || atSection() || atUntypedOid(cursor);
      cursor.skipUntil(resumes, "a definition");
    }
  }
}

/** Whether `name ::= { parent 1 }` stands on one line here. */
function atUntypedOid(cursor: Cursor): boolean {
  if (cursor.text(1) !== "::=" || cursor.text(2) !== "{" || cursor.kind() !== Kind.Word)
    return false;
  return cursor.startsLine() && !cursor.startsLine(1) && !CLAUSES.has(cursor.text());
}

/** Whether imports go on here, after a semicolon that came too early. */
function atImport(cursor: Cursor): boolean {
  for (let ahead = 0; ahead < LOOKAHEAD && cursor.kind(ahead) === Kind.Word; ahead += 2) {
    if (cursor.text(ahead + 1) !== ",") return cursor.text(ahead + 1) === "FROM";
  }
  return false;
}

/** Macros' names are imported too, so a name before one starts a definition only if a clause follows. */
function atEndOfImports(cursor: Cursor): boolean {
  if (cursor.kind() === Kind.End) return true;
  return cursor.atDefinition() && (!MACROS.has(cursor.text(1)) || CLAUSES.has(cursor.text(2)));
}

function readImports(cursor: Cursor, module: ModuleSyntax): void {
  const start = cursor.at();
  const keyword = cursor.text().toUpperCase() === "IMPORTS" ? cursor.next() : "";
  if (keyword !== "IMPORTS" || module.imports.length + module.definitions.length > 0) {
    cursor.report("syntax", start, "a module has one IMPORTS, at its start; these are added to it");
  }
  let names: Name[] = [];
  while (!cursor.take(";")) {
    if (atEndOfImports(cursor)) {
      cursor.report("semicolon", cursor.at(-1), 'the ";" after the imports is missing');
      break;
    }
    if (cursor.text().toUpperCase() === "FROM" && cursor.kind(1) === Kind.Word) {
      cursor.next();
      const from = readModuleName(cursor);
      for (const { name, at } of names) module.imports.push({ name: detached(name), at, from });
      names = [];
    } else if (cursor.kind() === Kind.Word) {
      if (names.length > 0 && cursor.text(-1) !== ",") {
        cursor.report("comma", cursor.at(), `a comma is missing before ${quoted(cursor.text())}`);
      }
      names.push(cursor.name());
      if (cursor.text(1) !== "FROM") cursor.take(",");
    } else {
      cursor.skipUntil(
        () => cursor.kind() === Kind.Word || cursor.text() === ";",
        "a name to import",
      );
    }
  }
  if (names[0])
    cursor.report("syntax", names[0].at, `FROM is missing after ${quoted(names[0].name)}`);
}

function readModuleName(cursor: Cursor): Name {
  const from = cursor.name();
  while (
    cursor.text() === "." &&
    cursor.at() === from.at + from.name.length &&
    !cursor.startsLine(1)
  ) {
    from.name += cursor.next() + cursor.next();
  }
  if (cursor.text() === "{") readOid(cursor);
  return { name: detached(from.name), at: from.at };
}

function readDefinition(cursor: Cursor): Definition {
  const { name, at } = cursor.name();
  const definition = blankDefinition(name, at);
  if (cursor.text() !== "::=") {
    definition.macro = cursor.next() as Macro;
    const isOne = definition.macro === "OBJECT IDENTIFIER" || readClauses(cursor, definition);
    readValue(cursor, definition);
    if (!isOne) definition.oid = undefined;
  } else if (cursor.text(1) === "{") {
    cursor.report("syntax", at, `OBJECT IDENTIFIER is missing after ${name}`);
    readValue(cursor, definition);
  } else {
    cursor.next();
    definition.macro = cursor.take("TEXTUAL-CONVENTION") ? "TEXTUAL-CONVENTION" : "type";
    if (definition.macro === "type") definition.syntax = readType(cursor);
    else readClauses(cursor, definition);
  }
  return definition;
}

/** What it takes to tell a node's OID and kind. Memory is most of the cost of a large load. */
function outlineOf(definition: Definition): Definition {
  const { name, at, macro, oid, syntax, accessKeyword, elements, augments, lastUpdated } =
    definition;
  if (oid?.anchor) oid.anchor.name = detached(oid.anchor.name);
  if (augments) augments.name = detached(augments.name);
  const bare = syntax && { name: detached(syntax.name), at: syntax.at };
  return {
    name: detached(name),
    at,
    macro,
    oid,
    syntax: bare,
    accessKeyword,
    elements: elements && [],
    augments,
    lastUpdated: lastUpdated && detached(lastUpdated),
  };
}

function readValue(cursor: Cursor, definition: Definition): void {
  if (!cursor.take("::=")) {
    cursor.report("syntax", cursor.at(), `the "::=" of ${definition.name} is missing`);
    if (!atBareOid(cursor)) return;
  }
  if (definition.macro !== "TRAP-TYPE" || (cursor.text() === "{" && cursor.text(2) !== "}")) {
    definition.oid = readOid(cursor);
    return;
  }
  const number =
    cursor.kind() === Kind.Number ? { arcs: [Number(cursor.next())] } : readOid(cursor);
  const { enterprise } = definition;
  if (enterprise && number?.arcs.length === 1) {
    // RFC 3584 section 2.1.2
    definition.oid = { ...enterprise, arcs: [...enterprise.arcs, 0, ...number.arcs] };
  }
}
