// What ten times the input costs in CPU, for every size that a user chooses.
//   --only=WORD   the cases whose name holds the word
//   --scale=N     N times the sizes, to tell a quadratic term from noise
import { ACCESS } from "./growth/access.js";
import { DELEGATES } from "./growth/delegates.js";
import { LABS } from "./growth/labs.js";
import { measure } from "./growth/measure.js";
import { METRICS } from "./growth/metrics.js";
import { MIBS } from "./growth/mibs.js";
import { OBJECTS } from "./growth/objects.js";
import { RECORDINGS } from "./growth/recordings.js";
import { ROWS } from "./growth/rows.js";

const CASES = [
  ...OBJECTS,
  ...ROWS,
  ...ACCESS,
  ...METRICS,
  ...LABS,
  ...RECORDINGS,
  ...MIBS,
  ...DELEGATES,
];
const MOST_RATIO = 12;

const flag = (name) => process.argv.find((word) => word.startsWith(`--${name}=`))?.split("=")[1];
const printRow = (...cells) => console.log(`| ${cells.join(" | ")} |`);

export async function run() {
  const word = flag("only")?.toLowerCase() ?? "";
  const scale = Number(flag("scale") ?? 1);
  if (!(scale > 0)) throw new Error("--scale takes a number above 0");
  const chosen = CASES.filter(({ name }) => name.toLowerCase().includes(word));
  if (chosen.length === 0) throw new Error(`no case has "${word}" in its name`);

  printRow("Input", "Count", "Fixed CPU, ms", "Beyond that", "Of ten times as many", "Ratio");
  printRow(...Array(6).fill("---"));
  let marked = 0;
  for (const { name, count: usual, most = Infinity, prepare } of chosen) {
    const count = Math.min(Math.ceil(usual * scale), most / 10);
    const { fixed, few, many } = await measure(prepare, count, MOST_RATIO);
    const isMarked = many / few > MOST_RATIO;
    if (isMarked) marked++;
    const ratio = (many / few).toFixed(1) + (isMarked ? " **!**" : "");
    printRow(name, count, ...[fixed, few, many].map((ms) => ms.toFixed(1)), ratio);
  }
  console.log(`\n${marked} of ${chosen.length} are above ${MOST_RATIO}.`);
}
