// A case is `{ name, count, most?, prepare }`. `prepare(count)` makes the input, which is not timed,
// and gives the work. `most` is the product's limit on that input.
import { heapInUse } from "../../support/fuzz.js";

const MOST_ROUNDS = 3;

/**
 * Milliseconds of CPU for one run. What the runs leave behind is theirs to pay for, so small ones
 * are timed in a row: one alone would end before its first collection.
 */
async function cpuOf(work, runs) {
  heapInUse(); // Collects what came before.
  const before = process.cpuUsage();
  for (let run = 0; run < runs; run++) await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000 / runs;
}

/**
 * The cost of one item, and beyond that those of `count` and of ten times as many: a fixed cost
 * would flatter the ratio. Noise only ever adds, so a ratio above `enough` is measured again, and
 * the least of each figure counts.
 */
export async function measure(prepare, count, enough) {
  const [one, few, many] = [await prepare(1), await prepare(count), await prepare(10 * count)];
  // Compiling is CPU too, and would be charged to whichever ran first.
  await few();
  await many();
  const least = { one: Infinity, few: Infinity, many: Infinity };
  for (let round = 1; ; round++) {
    least.many = Math.min(least.many, await cpuOf(many, 1));
    least.few = Math.min(least.few, await cpuOf(few, 10));
    least.one = Math.min(least.one, await cpuOf(one, 5));
    const fixed = least.one;
    const result = { fixed, few: least.few - fixed, many: least.many - fixed };
    if (result.few > 0 && (result.many / result.few <= enough || round === MOST_ROUNDS))
      return result;
    if (round === MOST_ROUNDS)
      throw new Error(`${count} cost no more than one: take a larger count`);
  }
}
