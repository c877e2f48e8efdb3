// Puts the modules that ship into the code, since a user's bundle has no folder to read them from.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { deflateRawSync } from "node:zlib";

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
