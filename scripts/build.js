// Builds dist/. `npm run typecheck` does the checking, so that installs are quick.
//
// The code is bundled, with the part of zod that it uses: as 220 separate modules, importing it took
// twice the time and a third more memory. Entry points share chunks, so each class exists once.
import { execFileSync } from "node:child_process";
import { copyFileSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { build } from "esbuild";

const { resolve } = createRequire(import.meta.url);
const { bin, exports, dependencies, peerDependencies } = JSON.parse(readFileSync("package.json"));
const BUNDLED = "zod";

rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: Object.values({ ...bin, ...exports })
    .filter((file) => file.endsWith(".js"))
    .map((file) => file.replace(/^(\.\/)?dist\/(.*)\.js$/, "$2.ts")),
  external: Object.keys({ ...dependencies, ...peerDependencies }).filter(
    (name) => name !== BUNDLED,
  ),
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  logLevel: "warning",
});
copyFileSync(
  join(dirname(resolve(`${BUNDLED}/package.json`)), "LICENSE"),
  `dist/${BUNDLED}.LICENSE`,
);

const tsc = resolve("typescript/bin/tsc");
execFileSync(process.execPath, [tsc, "--project", "tsconfig.build.json"], { stdio: "inherit" });
