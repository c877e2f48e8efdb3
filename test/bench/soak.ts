// Mixed load for ten minutes (or SOAK_SECONDS). It must end with flat memory and no open handles.
// All runs in this process, so that its heap and its handles can be counted. To find what leaks,
// name some of the parts: `npm run soak -- proxy lab`.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { heapInUse } from "../support/fuzz.js";
import { median } from "./support/load.js";

const SECONDS = Number(process.env.SOAK_SECONDS ?? 600);
const SAMPLES = 20;
const ALLOWED_GROWTH = 2e6;
/** Each has an `open`, which gives `{ loads, close }`. A load is one step, and is run over and over. */
const PARTS = [
  "agent",
  "agentx",
  "proxy",
  "receiver",
  "remote-admin",
  "host",
  "values",
  "lab",
  "network",
  "alarms",
];

const named = process.argv.slice(2);
const unknown = named.find((name) => !PARTS.includes(name));
if (unknown) throw new Error(`there is no part "${unknown}"; there are: ${PARTS.join(", ")}`);

const handles = () => process.getActiveResourcesInfo().filter((kind) => kind !== "TTYWrap");
const count = (kinds, kind) => kinds.filter((each) => each === kind).length;

const modules = [];
for (const name of named.length > 0 ? named : PARTS)
  modules.push(await import(`./soak/${name}.js`));
// The standard streams may be pipes, as AgentX's sockets are, and exist from their first use.
void [process.stdout, process.stderr];
const handlesBefore = handles();
const parts = await Promise.all(modules.map(({ open }) => open()));

const endAt = performance.now() + SECONDS * 1000;
let steps = 0;
const loops = parts
  .flatMap(({ loads }) => Object.entries(loads))
  .map(async ([name, step]) => {
    let round = 0;
    for (; performance.now() < endAt; steps++) await Promise.all([step(round++), sleep(5)]);
    return `${round} ${name}`;
  });

const heap = [];
while (heap.length < SAMPLES) {
  await sleep(Math.max(0, endAt - performance.now()) / (SAMPLES - heap.length));
  heap.push(heapInUse());
  console.log(
    `heap ${(heap.at(-1) / 1e6).toFixed(1)} MB, resident ${(process.memoryUsage.rss() / 1e6).toFixed(0)} MB, ${handles().length} handles, ${steps} steps`,
  );
}
console.log((await Promise.all(loops)).join(", "));

await Promise.all(parts.map(({ close }) => close()));
await sleep(500);
const left = handles().filter((kind, _, all) => count(all, kind) > count(handlesBefore, kind));
// The first quarter is left out: the bounded logs and records are still filling.
const growth = median(heap.slice(-SAMPLES / 4)) - median(heap.slice(SAMPLES / 4, SAMPLES / 2));
console.log(
  `growth from the second quarter to the last: ${(growth / 1e6).toFixed(2)} MB; open handles: ${left.length}`,
);
assert.deepEqual(left, []);
assert.ok(growth < ALLOWED_GROWTH);
