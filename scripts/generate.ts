// Writes mib-bindings/generated/, mib-bindings/index.ts and examples/*/gen/ from their MIB files.
// With --check it writes nothing, and fails if any of them is stale.
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { format, resolveConfig } from "prettier";
import { GENERATED_MARK, generateBindings } from "../codegen/emit/bindings.js";
import { isCurrent, writeGenerated } from "../codegen/emit/files.js";
import { SHIPPED_FOLDER } from "../codegen/find/files.js";
import { BASE_MODULES } from "../codegen/find/finder.js";
import { type Bindings, loadMibs, type MibModule } from "../codegen/index.js";
import { groupBy } from "../support/group-by.js";
import { typeNameOf } from "../codegen/print/names.js";

const GENERATED = "mib-bindings/generated";
const INDEX = "mib-bindings/index.ts";

/** RFC1158-MIB is older than the INDEX clause, and RMON-MIB has replaced RFC1271-MIB. */
const FOR_IMPORTS_ONLY = [...BASE_MODULES, "RFC1158-MIB", "RFC1271-MIB"];

const filesIn = (folder: string) =>
  existsSync(folder)
    ? readdirSync(folder)
        .sort()
        .map((name) => join(folder, name))
    : [];

/** A module that defines only types and its identity needs no bindings. */
const needsBindings = ({ name, nodes, identity }: MibModule) =>
  !FOR_IMPORTS_ONLY.includes(name) && nodes.some((node) => node !== identity);

function bind(sources: string[]): Bindings[] {
  const { requested, unreadable } = loadMibs(sources, { mibdirs: "", placeholder: false });
  const modules = requested.filter(needsBindings);
  const bindings = modules
    .toSorted((a, b) => b.language.localeCompare(a.language))
    .map((module) => generateBindings(module));
  const errors = [
    ...unreadable.map(({ file, message }) => `${file}: ${message}`),
    ...bindings.flatMap(({ omissions }) =>
      omissions.map(({ name, reason }) => `${name}: ${reason}`),
    ),
  ];
  if (errors.length > 0) throw new Error(`cannot generate everything:\n${errors.join("\n")}`);
  return bindings;
}

/** The first module with a type name gets it, SMIv2 before SMIv1. Later ones get a prefix. */
async function indexOf(all: readonly Bindings[]): Promise<string> {
  const taken = new Set<string>();
  const lines = all.map(({ constant, types, files }) => {
    const names = types.map((type) => {
      const name = taken.has(type) ? `${type} as ${typeNameOf(constant)}${type}` : type;
      taken.add(type);
      return `type ${name}`;
    });
    const file = files[0]!.name.replace(/\.ts$/, ".js");
    return `export { ${[constant, ...names].join(", ")} } from "./generated/${file}";`;
  });
  const text = `${GENERATED_MARK} with "npm run generate". Do not edit.\n${lines.join("\n")}\n`;
  return format(text, { ...(await resolveConfig(INDEX)), filepath: INDEX });
}

/** The package's entry point imports some of these bindings, so they must not import it. */
function importingFromAgent(text: string): string {
  return text.replace(/^import type \{ (.*) \} from "mibwright";$/m, (_, list: string) => {
    const homeOf = (name: string) =>
      name === "Handlers" ? "handlers/data/handlers" : "base/descriptor";
    return [...groupBy(list.split(", "), (name) => [homeOf(name)])]
      .map(([home, names]) => `import type { ${names.join(", ")} } from "../../agent/${home}.js";`)
      .join("\n");
  });
}

async function main(isCheck: boolean): Promise<void> {
  process.chdir(fileURLToPath(new URL("..", import.meta.url)));
  const shipped = bind([SHIPPED_FOLDER]);
  const folders = new Map([[GENERATED, shipped]]);
  for (const example of filesIn("examples").filter((path) => !/\.\w+$/.test(path))) {
    const mibs = filesIn(example).filter((path) => /(\.mib|-MIB\.txt)$/.test(path));
    if (mibs.length > 0) folders.set(join(example, "gen"), bind(mibs));
  }
  const wanted = new Map([[INDEX, await indexOf(shipped)]]);
  for (const [folder, bindings] of folders) {
    for (const { name, text } of bindings.flatMap(({ files }) => files))
      wanted.set(join(folder, name), folder === GENERATED ? importingFromAgent(text) : text);
  }

  const leftOver = filesIn(GENERATED).filter((path) => !wanted.has(path));
  const stale = [...wanted].filter(([path, text]) => !isCurrent(path, text));
  for (const path of [...leftOver, ...stale.map(([path]) => path)])
    console.log(`${isCheck ? "stale" : "updated"}: ${path}`);
  if (isCheck) {
    process.exitCode = Math.sign(leftOver.length + stale.length);
    return;
  }
  for (const path of leftOver) rmSync(path);
  for (const [path, text] of stale) writeGenerated(path, text);
}

await main(process.argv.includes("--check"));
