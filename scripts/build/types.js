// The package's declarations. They must compile under any tsconfig of a user's, from TypeScript 5.4,
// so they hold only what the entry points reach, and name neither zod's types nor Node's.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, relative } from "node:path/posix";
import { rollup } from "rollup";
import { dts } from "rollup-plugin-dts";
import ts from "typescript";

/** A file for each source file. The API reference is made from these. */
const DECLARATIONS = "build/declarations";
const LIBRARIES = ["es2022", "esnext.disposable"];

export async function writeTypes(stems) {
  declare(stems);
  const rolled = await rollup({
    input: Object.fromEntries(stems.map((stem) => [stem, `${DECLARATIONS}/${stem}.d.ts`])),
    external: (name) =>
      /^[@a-z]/.test(name) && !name.startsWith(DECLARATIONS) && !/^\w:/.test(name),
    treeshake: { moduleSideEffects: false },
    plugins: [dts()],
    logLevel: "silent",
  });
  const { output } = await rolled.generate({
    // A type that one chunk exports to another cannot be inlined or imported in a user's declarations.
    manualChunks: { core: [`${DECLARATIONS}/index.d.ts`] },
    entryFileNames: "[name].d.ts",
    chunkFileNames: "chunks/[name]-[hash].d.ts",
    minifyInternalExports: false,
  });
  const references = LIBRARIES.map((name) => `/// <reference lib="${name}" />\n`).join("");
  for (const { fileName, code } of output) {
    // `#private` does not compile for the default target of TypeScript 5.
    const text = code.replace(/^ *#private;\n/gm, "");
    write(`dist/types/${fileName}`, references + withPrivateInterfacesAsAliases(text));
  }
  // One set of types for both kinds of module, so that a value from one is taken by the other.
  write("dist/types/package.json", '{ "type": "commonjs" }\n');
  for (const stem of stems) {
    const path = relative(dirname(stem), `types/${stem}.js`).replace(/^(?!\.)/, "./");
    // The compiler names a type only through an entry point that it has seen.
    const main = stem === "index" ? "" : 'import type {} from "mibwright";\n';
    for (const ending of ["d.ts", "d.cts"])
      write(`dist/${stem}.${ending}`, `${main}export * from "${path}";\n`);
  }
}

function declare(stems) {
  rmSync(DECLARATIONS, { recursive: true, force: true });
  const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
  const program = ts.createProgram(
    stems.map((stem) => `${stem}.ts`),
    {
      ...ts.convertCompilerOptionsFromJson(config.compilerOptions, process.cwd()).options,
      noEmit: false,
      noCheck: true,
      declaration: true,
      emitDeclarationOnly: true,
      stripInternal: true,
      rootDir: process.cwd(),
      outDir: DECLARATIONS,
    },
  );
  program.emit(undefined, (file, text, _mark, _onError, [source]) =>
    write(
      file,
      withOptionsExpanded(text, program.getSourceFile(source.fileName), program.getTypeChecker()),
    ),
  );
}

/** Replaces each `z.input<typeof schema>` by the plain type that it stands for. */
function withOptionsExpanded(text, source, checker) {
  if (!text.includes("z.input<")) return text;
  const flags = ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.InTypeAlias;
  const visit = (node) => {
    if (!ts.isTypeReferenceNode(node) || node.typeName.getText() !== "z.input") {
      return node.forEachChild(visit);
    }
    const plain = checker.typeToString(checker.getTypeFromTypeNode(node), node, flags);
    text = text.replaceAll(node.getText(), () => plain);
  };
  visit(source);
  return text;
}

/**
 * Where a user exports a value whose type we do not export, the compiler inlines an alias, but
 * gives up on an interface: it "cannot be named".
 */
function withPrivateInterfacesAsAliases(text) {
  const { statements } = ts.createSourceFile("types.d.ts", text, ts.ScriptTarget.Latest, true);
  const exported = statements
    .filter((each) => ts.isExportDeclaration(each) && !each.moduleSpecifier)
    .flatMap(({ exportClause }) => exportClause.elements)
    .map(({ propertyName, name }) => (propertyName ?? name).text);
  for (const node of statements.filter(ts.isInterfaceDeclaration).reverse()) {
    if (exported.includes(node.name.text)) continue;
    const parameters = node.typeParameters?.map((each) => each.getText()).join(", ");
    const bases = node.heritageClauses?.[0].types.map((each) => `${each.getText()} & `) ?? [];
    const head = `type ${node.name.text}${parameters ? `<${parameters}>` : ""} = ${bases.join("")}{`;
    text = `${text.slice(0, node.getStart())}${head}${text.slice(node.members.pos, node.end)};${text.slice(node.end)}`;
  }
  return text;
}

function write(file, text) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}
