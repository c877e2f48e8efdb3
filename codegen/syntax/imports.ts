// IMPORTS and EXPORTS.
import { quoted } from "../model/diagnostics.js";
import type { ModuleSyntax, Name } from "./ast.js";
import type { Cursor } from "./cursor.js";
import { CLAUSES, MACROS } from "./keywords.js";
import { copyString } from "./source.js";
import { Kind, LOOKAHEAD } from "./tokens.js";
import { readOid } from "./values.js";

const IMPORTS = /^imports?$/i;

/** In another spelling, the word is a keyword only before the first definition and import. */
export function atSection(cursor: Cursor, { imports, definitions }: ModuleSyntax): boolean {
  const text = cursor.text();
  if (text === "IMPORTS" || text === "EXPORTS") return true;
  return imports.length + definitions.length === 0 && IMPORTS.test(text);
}

/** Whether imports go on here, after a semicolon that came too early. */
export function atImport(cursor: Cursor): boolean {
  for (let ahead = 0; ahead < LOOKAHEAD && cursor.kind(ahead) === Kind.Word; ahead += 2) {
    if (cursor.text(ahead + 1) !== ",") return cursor.text(ahead + 1) === "FROM";
  }
  return false;
}

export function readSection(cursor: Cursor, module: ModuleSyntax): void {
  if (!cursor.take("EXPORTS")) readImports(cursor, module);
  else
    while (!cursor.take(";") && !atSection(cursor, module) && !atEndOfImports(cursor))
      cursor.next();
}

/** Macros' names are imported too, so a name before one starts a definition only if a clause follows. */
function atEndOfImports(cursor: Cursor): boolean {
  if (cursor.kind() === Kind.End) return true;
  return cursor.atDefinition() && (!MACROS.has(cursor.text(1)) || CLAUSES.has(cursor.text(2)));
}

function readImports(cursor: Cursor, module: ModuleSyntax): void {
  const start = cursor.at();
  const keyword = IMPORTS.test(cursor.text()) ? cursor.next() : "";
  if (keyword === "" || module.imports.length + module.definitions.length > 0) {
    cursor.report("syntax", start, "a module has one IMPORTS, at its start; these are added to it");
  } else if (keyword !== "IMPORTS") {
    cursor.report("keyword-spelling", start, `${quoted(keyword)} is taken as IMPORTS`);
  }
  let names: Name[] = [];
  while (!cursor.take(";")) {
    if (atEndOfImports(cursor)) {
      cursor.report("semicolon", cursor.at(-1), 'the ";" after the imports is missing');
      break;
    }
    if (cursor.text().toUpperCase() === "FROM" && cursor.kind(1) === Kind.Word) {
      cursor.next();
      if (cursor.atCertainDefinition()) continue;
      const from = readModuleName(cursor);
      for (const { name, at } of names) module.imports.push({ name: copyString(name), at, from });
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
  return { name: copyString(from.name), at: from.at };
}
