import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { createAgent } from "mibwright";
import { describeModule, dumpModules, generateBindings, loadMibs } from "mibwright/codegen";
import ts from "typescript";
import { root, scratchFolder } from "../support/environment.js";

export const fixture = (name) => join(root, "test", "codegen", "fixtures", `${name}.mib`);
export const SHOP = readFileSync(fixture("SHOP-MIB"), "utf8");
export const OLD_SHOP = readFileSync(fixture("OLD-SHOP-MIB"), "utf8");
export const SHOP_OID = "1.3.6.1.4.1.32473.5";

const nowhere = join(scratchFolder(), "text.mib");

export const libraryOf = (text, options = {}) =>
  loadMibs({ path: nowhere, text }, { mibdirs: "", ...options });
export const moduleOf = (text, options = {}) => libraryOf(text, options).requested[0];

/** An SMIv1 module around some definitions, with the node `top` at 1.3.6.1.4.1.32473. */
export const wrap = (body, imports = "") => `T-MIB DEFINITIONS ::= BEGIN
IMPORTS ${imports} enterprises FROM RFC1155-SMI OBJECT-TYPE FROM RFC-1212;
top OBJECT IDENTIFIER ::= { enterprises 32473 }
${body}
END`;

export const object = (name, syntax, oid, more = "") =>
  `${name} OBJECT-TYPE SYNTAX ${syntax} ACCESS read-write STATUS mandatory ${more} ::= { ${oid} }\n`;

/** A table at `top 1` with a row `entry`; each column is `[name, syntax]`. */
export const table = (index, ...columns) => `
${object("table", "SEQUENCE OF Entry", "top 1")}${object("entry", "Entry", "table 1", index)}
Entry ::= SEQUENCE { ${columns.map((column) => column.join(" ")).join(", ")} }
${columns.map(([name, syntax], at) => object(name, syntax, `entry ${at + 1}`)).join("")}`;

/** A text with one edit, which must apply. */
export function edited(text, from, to) {
  const result = text.replace(from, to);
  if (result === text) throw new Error(`${from} is not in the text`);
  return result;
}

export const codesOf = (diagnostics) => [...new Set(diagnostics.map(({ code }) => code))];

export const oidsOf = (module) =>
  Object.fromEntries(module.nodes.map(({ name, oid }) => [name, oid]));

/** All that a module says, without its imports. */
export const meaningOf = (module) => ({
  ...JSON.parse(dumpModules([module], "json")).modules[0],
  imports: [],
});

export function folderWith(files, folder = scratchFolder()) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** The errors of the strictest tsc, as `{ file, message }`. */
export function typeErrors(folder, files) {
  const options = {
    strict: true,
    exactOptionalPropertyTypes: true,
    noUnusedLocals: true,
    allowJs: true,
    checkJs: true,
    skipDefaultLibCheck: true,
    noEmit: true,
    types: [],
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2022,
  };
  const paths = files.map((file) => join(folder, file));
  const program = ts.createProgram(paths, options);
  return paths.flatMap((path, at) => {
    const source = program.getSourceFile(path);
    const found = [
      ...program.getSyntacticDiagnostics(source),
      ...program.getSemanticDiagnostics(source),
    ];
    return found.map(({ messageText }) => ({
      file: files[at],
      message: ts.flattenDiagnosticMessageText(messageText, "\n"),
    }));
  });
}

/** The handlers in a JavaScript scaffold, with each function's value in its place. */
export function handlersIn(scaffold) {
  const [, code] = /const handlers = (\{[^]*?^\});$/m.exec(scaffold);
  const entries = Object.entries(new Function(`return ${code}`)());
  return Object.fromEntries(
    entries.map(([name, value]) => [name, typeof value === "function" ? value() : value]),
  );
}

/** Serves each module with its scaffold's values. Throws if an agent refuses them. */
export function serveEach(modules) {
  for (const module of modules) {
    const { scaffold } = generateBindings(module, { js: true, scaffold: true });
    createAgent().serve(describeModule(module).mib, handlersIn(scaffold.text));
  }
}
