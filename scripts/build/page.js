// The console's page: the few files that it is served from.
import { build } from "esbuild";

/** Returns the paths of what went into it. */
export async function buildPage() {
  const { metafile } = await build({
    entryPoints: [
      { in: "console/page/main.tsx", out: "page" },
      "console/page/index.html",
      "console/page/icon.svg",
    ],
    loader: { ".html": "copy", ".svg": "copy" },
    bundle: true,
    splitting: true,
    minify: true,
    format: "esm",
    target: "es2022",
    outdir: "dist/console",
    metafile: true,
    logLevel: "warning",
  });
  return Object.keys(metafile.inputs);
}
