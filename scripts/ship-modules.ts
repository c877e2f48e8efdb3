// Prints modules into mib-bindings/mibs/ as bare definitions, without their authors' prose.
// Usage: tsx scripts/ship-modules.ts FILE...   (then `npm run generate`)
import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { SHIPPED_FOLDER } from "../codegen/find/files.js";
import { Finder } from "../codegen/find/finder.js";
import { loadWith } from "../codegen/load/load.js";
import { printModule } from "../codegen/print/smi.js";

const files = process.argv.slice(2);
const finder = new Finder([...new Set(files.map(dirname))], "definitions");

for (const module of loadWith(finder, files).requested) {
  const comment = [
    `The definitions of ${module.name}, printed by mibwright.`,
    "Descriptions and contact details are left out: see the published module.",
  ];
  const text = printModule(module, comment).replace(/^ +REFERENCE +""\n/gm, "");
  writeFileSync(join(SHIPPED_FOLDER, `${module.name}.txt`), text);
  console.log(module.name);
}
