// esbuild makes a chunk for each set of entry points that share code. Many small files load
// slowly, so chunks that always load together are merged.
import { posix, relative } from "node:path";
import { rollup } from "rollup";

/** `outputs` is esbuild's metadata for `files`. */
export async function mergeChunks(stems, outputs, files) {
  const texts = new Map(
    files.map(({ path, text }) => [relative(".", path).replaceAll("\\", "/"), text]),
  );
  const reachedFrom = (source, kinds) => {
    const loaded = new Set(
      Object.keys(outputs).filter((file) => outputs[file].entryPoint === source),
    );
    for (const file of loaded) {
      for (const { path, kind, external } of outputs[file].imports) {
        if (kinds.includes(kind) && !external) loaded.add(path);
      }
    }
    return loaded;
  };
  const loadedBy = (source) => reachedFrom(source, ["import-statement"]);
  /** With the agent's optional parts, all of which go into a user's bundle. */
  const service = reachedFrom("index.ts", ["import-statement", "dynamic-import"]);
  const [agent, compiler, manager, simulator, dump, main, get] = [
    "index.ts",
    "codegen/index.ts",
    "manager/index.ts",
    "simulator/index.ts",
    "cli/commands/dump.ts",
    "cli/main.ts",
    "cli/commands/get.ts",
  ].map(loadedBy);

  /** The chunks of the short commands are grouped by who else loads them. */
  function commandGroupOf(file) {
    if (!dump.has(file) && !get.has(file)) return undefined;
    const users = Object.entries({ service, compiler, manager, simulator, dump, main, get });
    return users.flatMap(([name, loaded]) => (loaded.has(file) ? name : [])).join("-");
  }

  function groupOf(file) {
    if (outputs[file].entryPoint) return undefined;
    if (!agent.has(file)) return commandGroupOf(file);
    if (compiler.has(file) || dump.has(file) || main.has(file)) return "support";
    return get.has(file) ? "protocol" : "agent";
  }

  const bundle = await rollup({
    input: Object.fromEntries(stems.map((stem) => [stem, `dist/${stem}.js`])),
    treeshake: false,
    logLevel: "silent",
    plugins: [
      {
        name: "esbuild's chunks",
        resolveId: (name, from) =>
          from ? name.startsWith(".") && posix.join(from, "..", name) : name,
        load: (file) => texts.get(file),
      },
    ],
  });
  const { output } = await bundle.generate({
    chunkFileNames: "chunks/[name].js",
    manualChunks: groupOf,
    minifyInternalExports: false,
    hoistTransitiveImports: false,
  });
  return output;
}
