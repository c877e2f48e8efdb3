// Puts several agents under the same load, and prints how they compare.
import { load, median } from "./load.js";

export const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 21);
const WARM_UP_ROUNDS = 4;
const ROUND_MS = 250;

const cpuPerReply = (results) =>
  median(results.map(({ peerBusy, rate }) => (1e6 * peerBusy) / rate));

/** Takes the contestants in turn, round after round, so that other load on the machine affects all alike. */
export async function contest(title, contestants) {
  const rounds = Object.fromEntries(Object.keys(contestants).map((name) => [name, []]));
  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    for (const [name, [peer, work]] of Object.entries(contestants)) {
      const result = await load(peer, work, ROUND_MS);
      if (round >= 0) rounds[name].push(result);
    }
  }
  console.log(
    `${title}\n${"".padEnd(16)}replies/s  p50 µs  p99 µs  CPU µs  peer busy  generator busy`,
  );
  const rates = {};
  for (const [name, results] of Object.entries(rounds)) {
    const of = (key) => median(results.map((result) => result[key]));
    const percent = (key) => `${Math.round(of(key) * 100)}%`;
    rates[name] = of("rate");
    const cells = [
      [Math.round(of("rate")), 9],
      [of("p50"), 8],
      [of("p99"), 8],
      [cpuPerReply(results).toFixed(1), 8],
      [percent("peerBusy"), 11],
      [percent("generatorBusy"), 16],
    ];
    console.log(
      `  ${name.padEnd(14)}${cells.map(([cell, width]) => String(cell).padStart(width)).join("")}`,
    );
  }
  const [ours, ...others] = Object.keys(rounds);
  for (const other of others) {
    const ratios = rounds[ours].map(({ rate }, round) => rate / rounds[other][round].rate);
    const [least, middle, most] = [Math.min(...ratios), median(ratios), Math.max(...ratios)].map(
      (ratio) => ratio.toFixed(2),
    );
    const byCpu = (cpuPerReply(rounds[other]) / cpuPerReply(rounds[ours])).toFixed(2);
    console.log(
      `  ${ours} / ${other}: ${middle} (rounds from ${least} to ${most}); by CPU time ${byCpu}`,
    );
  }
  console.log();
  return rates;
}
