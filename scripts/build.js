// Builds dist/. `npm run typecheck` does the checking, so that installs are quick.
import { readFileSync, rmSync } from "node:fs";
import { bundle, writeCommonJs, writeLicences } from "./build/code.js";
import { buildPage } from "./build/page.js";
import { writeTypes } from "./build/types.js";

const { bin, exports } = JSON.parse(readFileSync("package.json"));
const stemOf = (file) => /^(?:\.\/)?dist\/(.*)\.js$/.exec(file)[1];
const entries = Object.values(exports).flatMap((each) => (each.import ? stemOf(each.import) : []));

rmSync("dist", { recursive: true, force: true });
const { inputs, chunks } = await bundle([...entries, ...Object.values(bin).map(stemOf)]);
writeLicences([...inputs, ...(await buildPage())]);
await writeCommonJs(entries, chunks);
await writeTypes(entries);
