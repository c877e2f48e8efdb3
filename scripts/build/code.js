// The package's JavaScript. It is bundled, because hundreds of separate modules load
// slowly and take more memory. Entry points share chunks, so each class exists once.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { build, transform } from "esbuild";
import { mergeChunks } from "./chunks.js";
import { embedShippedModules, embedShippedNames } from "./shipped.js";

const { resolve } = createRequire(import.meta.url);
const { dependencies, peerDependencies } = JSON.parse(readFileSync("package.json"));

/**
 * Bundled because they load faster so, because only a part of them is used, or because `require` or
 * a user's bundler cannot load them as they are.
 */
const BUNDLED = [
  "@exodus/bytes",
  "commander",
  "dgram-as-promised",
  "fastest-levenshtein",
  "fflate",
  "jsonc-parser",
  "seek-bzip",
  "yaml",
  "zod",
];

/** seek-bzip requires JSON, which Rollup refuses, and in a bundle Node warns of its `new Buffer`. */
const patchBzip = {
  name: "seek-bzip",
  setup(build) {
    build.onLoad({ filter: /seek-bzip[\\/]lib[\\/]/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8")
        .replace("require('../package.json')", "{}")
        .replaceAll("new Buffer(", "Buffer.alloc("),
    }));
  },
};

/** An ES module has no `require` for Node's own modules. */
const patchCommander = {
  name: "commander",
  setup(build) {
    build.onLoad({ filter: /commander[\\/]lib[\\/]/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replaceAll(
        "require('node:",
        "globalThis.process.getBuiltinModule('node:",
      ),
    }));
  },
};

/** One wide character in a dependency's comment makes V8 keep the whole chunk at two bytes each. */
const withAsciiComments = (code) =>
  code.replace(/^ *\/\/ .*/gm, (comment) => comment.replace(/\P{ASCII}/gu, "?"));

/** Returns the source files that went in, and the chunks that came out. */
export async function bundle(stems) {
  const { metafile, outputFiles } = await build({
    entryPoints: stems.map((stem) => `${stem}.ts`),
    external: Object.keys({ ...dependencies, ...peerDependencies }).filter(
      (name) => !BUNDLED.includes(name),
    ),
    // Their builds for Node call `require`, which fails in a user's bundle that is an ES module.
    alias: {
      yaml: join(dirname(resolve("yaml/package.json")), "browser/index.js"),
      "jsonc-parser": "jsonc-parser/lib/esm/main.js",
      fflate: "fflate/browser",
    },
    plugins: [embedShippedModules, embedShippedNames, patchBzip, patchCommander],
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    outdir: "dist",
    chunkNames: "chunks/[name]-[hash]",
    metafile: true,
    write: false,
    logLevel: "warning",
  });
  const chunks = await mergeChunks(stems, metafile.outputs, outputFiles);
  for (const { fileName, code } of chunks) {
    mkdirSync(dirname(join("dist", fileName)), { recursive: true });
    const mode = code.startsWith("#!") ? 0o755 : 0o644;
    writeFileSync(join("dist", fileName), withAsciiComments(code), { mode });
  }
  return { inputs: Object.keys(metafile.inputs), chunks };
}

/** Writes a CommonJS copy of each chunk that the entry points reach, for loaders such as Jest's. */
export async function writeCommonJs(stems, chunks) {
  const byName = new Map(chunks.map((chunk) => [chunk.fileName, chunk]));
  const files = new Set(stems.map((stem) => `${stem}.js`));
  for (const file of files) {
    const { imports, dynamicImports, code: module } = byName.get(file);
    for (const other of [...imports, ...dynamicImports]) if (byName.has(other)) files.add(other);
    const text = module
      .replace(/((?:from |import |import\()["']\.[^"']*)\.js(?=["'])/g, "$1.cjs")
      .replaceAll("import.meta.url", 'require("node:url").pathToFileURL(__filename).href');
    const { code } = await transform(text, {
      format: "cjs",
      platform: "node",
      target: "node20",
      banner: '"use strict";',
      supported: { "dynamic-import": false },
    });
    writeFileSync(join("dist", file.replace(/\.js$/, ".cjs")), code);
  }
}

/** Writes the licence of every package that has code in the bundle. */
export function writeLicences(inputs) {
  const folders = inputs.flatMap(
    (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  const texts = [...new Set(folders)].sort().map((folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return `# ${folder.split("node_modules/").at(-1)}\n\n${readFileSync(join(folder, file), "utf8")}`;
  });
  writeFileSync("dist/bundled.LICENSE", texts.join("\n"));
}
