// Runs every *.bench.ts here, or those named: `npm run bench -- agent`.
import { readdirSync } from "node:fs";
import { cpus } from "node:os";

const all = readdirSync(new URL(".", import.meta.url)).flatMap(
  (file) => /^(.+)\.bench\.ts$/.exec(file)?.[1] ?? [],
);
const named = process.argv.slice(2).filter((word) => !word.startsWith("--"));
const unknown = named.find((name) => !all.includes(name));
if (unknown) throw new Error(`there is no benchmark "${unknown}"; there are: ${all.join(", ")}`);

console.log(`Node ${process.version} on ${cpus().length} cores of ${cpus()[0].model}`);
for (const name of named.length > 0 ? named : all) {
  console.log(`\n# ${name}\n`);
  await (await import(`./${name}.bench.js`)).run();
}
