// Puts the modules that ship into the code, since a user's bundle has no folder to read them from.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deflateRawSync } from "node:zlib";
import { build } from "esbuild";

const FOLDER = "mib-bindings/mibs";

/** They are deflated to load faster. A module is unpacked only when it is imported. */
export const embedShippedModules = {
  name: "shipped modules",
  setup(build) {
    build.onLoad({ filter: /codegen[\\/]find[\\/]shipped-files\.ts$/ }, () => {
      const packed = readdirSync(FOLDER)
        .sort()
        .map((name) => [name, deflateRawSync(readFileSync(join(FOLDER, name))).toString("base64")]);
      const contents = `
        import { inflateRawSync } from "node:zlib";
        export const shippedFiles = () => new Map(${JSON.stringify(packed)}.map(
          ([name, text]) => [name, () => inflateRawSync(Buffer.from(text, "base64"))]));`;
      return { contents };
    });
  },
};

/**
 * Compiles the names of those modules now, so that `get` and `walk` need not load the compiler. Only
 * commands use them, so they can be in a JSON file, which loads faster than code.
 */
export const embedShippedNames = {
  name: "shipped names",
  setup({ onLoad }) {
    onLoad({ filter: /codegen[\\/]shipped-names\.ts$/ }, async ({ path }) => {
      const { outputFiles } = await build({
        entryPoints: [path],
        plugins: [embedShippedModules],
        alias: { fflate: "fflate/browser" },
        bundle: true,
        format: "esm",
        platform: "node",
        write: false,
      });
      const code = Buffer.from(outputFiles[0].contents).toString("base64");
      const { shippedNames } = await import(`data:text/javascript;base64,${code}`);
      mkdirSync("dist/chunks", { recursive: true });
      writeFileSync("dist/chunks/shipped-names.json", JSON.stringify(shippedNames()));
      const contents = `
        import { readFileSync } from "node:fs";
        export const shippedNames = () =>
          JSON.parse(readFileSync(new URL("shipped-names.json", import.meta.url), "utf8"));`;
      return { contents };
    });
  },
};
