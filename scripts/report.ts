// Writes the public API, for review in diffs: api-report.txt (types, commands and flags) and
// config.schema.json. It needs a build. With --check it writes nothing, and fails if either is stale.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { relative, resolve } from "node:path";
import { Command } from "commander";
import ts from "typescript";
import * as z from "zod";
import { configSchema } from "../agent/config/schema.js";
import { isCurrent } from "../codegen/emit/files.js";

const DECLARATIONS = "build/declarations";
const printer = ts.createPrinter({ removeComments: true });

function entryPoints(): [name: string, file: string][] {
  const { exports } = JSON.parse(readFileSync("package.json", "utf8")) as {
    exports: Record<string, { import?: string }>;
  };
  return Object.entries(exports).flatMap(([path, { import: file }]) => {
    const declarations = file?.replace(/^\.\/dist(.*)\.js$/, `${DECLARATIONS}$1.d.ts`);
    return declarations ? [[`mibwright${path.slice(1)}`, resolve(declarations)] as const] : [];
  });
}

/** Generated bindings follow from their MIB files, so their names are enough. */
function isReported(node: ts.Node): boolean {
  const file = relative(DECLARATIONS, node.getSourceFile().fileName);
  return !file.startsWith("..") && !file.includes("generated");
}

function typeReport(): string[] {
  const entries = entryPoints();
  const program = ts.createProgram(
    entries.map(([, file]) => file),
    { module: ts.ModuleKind.NodeNext, types: [] },
  );
  const checker = program.getTypeChecker();
  const printed = new Set<ts.Node>();

  /** A symbol's declarations, and those of all that they mention. */
  function* declarations(named: ts.Symbol | undefined): Iterable<string> {
    const symbol =
      named && named.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(named) : named;
    for (const node of symbol?.declarations ?? []) {
      const statement = ts.isVariableDeclaration(node) ? node.parent.parent : node;
      if (!isReported(node) || ts.isSourceFile(node) || !ts.isSourceFile(statement.parent))
        continue;
      if (printed.has(statement)) continue;
      printed.add(statement);
      const text = printer.printNode(ts.EmitHint.Unspecified, statement, node.getSourceFile());
      if (descendants(statement).some(({ kind }) => kind === ts.SyntaxKind.AnyKeyword)) {
        throw new Error(`the public API has an any:\n${text}`);
      }
      yield text.replace(/^(export )?(declare )?/, "");
      for (const name of descendants(statement).filter(ts.isIdentifier)) {
        yield* declarations(checker.getSymbolAtLocation(name));
      }
    }
  }

  return entries.flatMap(([name, file]) => {
    const exported = checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)!)!)
      .sort((a, b) => (a.name < b.name ? -1 : 1));
    const details = exported.flatMap((symbol) => [...declarations(symbol)]);
    return [`## ${name}`, exported.map((symbol) => `export ${symbol.name}`).join("\n"), ...details];
  });
}

function descendants(node: ts.Node): ts.Node[] {
  const found: ts.Node[] = [];
  node.forEachChild((child) => void found.push(child, ...descendants(child)));
  return found;
}

async function commandReport(): Promise<string[]> {
  const reports = ["## Commands"];
  for (const name of readdirSync("cli/commands")
    .map((file) => file.replace(".ts", ""))
    .sort()) {
    const { define } = (await import(`../cli/commands/${name}.js`)) as {
      define: (command: Command) => void;
    };
    const command = new Command(name);
    define(command);
    const flags = command.options.map(({ flags, argChoices }) =>
      `    ${flags} ${argChoices?.join("|") ?? ""}`.trimEnd(),
    );
    reports.push([`mibwright ${name} ${command.usage()}`, ...flags].join("\n"));
  }
  return reports;
}

const heading = '# The public API, written by "npm run report".';
const wanted = {
  "api-report.txt": [heading, ...typeReport(), ...(await commandReport())].join("\n\n"),
  "config.schema.json": JSON.stringify(
    z.toJSONSchema(configSchema, { io: "input", target: "draft-7" }),
    null,
    2,
  ),
};
for (const [file, text] of Object.entries(wanted)) {
  if (isCurrent(file, `${text}\n`)) continue;
  if (process.argv.includes("--check")) {
    console.error(`${file} is stale: run "npm run report", and review the difference`);
    process.exitCode = 1;
  } else {
    writeFileSync(file, `${text}\n`);
  }
}
