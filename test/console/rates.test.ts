import { expect } from "chai";
import { ratesOf } from "../../console/page/values/rates.js";

/** One sample a second, of a counter that had counted so much by then. */
const samplesOf = (counts, uptimeAt = (second) => second) =>
  counts.map((count, seconds) => ({
    seconds,
    count: BigInt(count % 2 ** 32),
    uptime: uptimeAt(seconds),
  }));
const each = (length, count) => Array.from({ length }, (_, second) => count(second));

describe("a chart's rates", () => {
  it("count through the wraps of a Counter32, at any rate that can be measured", () => {
    for (const rate of [10, 1.25e9, 4e9]) {
      const samples = samplesOf(each(9, (second) => 2 ** 32 - 35 + rate * second));
      expect(ratesOf(samples, 32, 1)).to.deep.equal([null, ...each(8, () => rate)]);
    }
  });

  it("have a gap at a reboot, and where a slow counter is reset", () => {
    const rebooted = samplesOf([1e9, 2e9, 3e9, 0, 1e9], (second) => second % 3);
    expect(ratesOf(rebooted, 32, 1)).to.deep.equal([null, 1e9, 1e9, null, 1e9]);
    const reset = samplesOf([4.2e9, 4.2e9 + 10, 0, 10]);
    expect(ratesOf(reset, 32, 1)).to.deep.equal([null, 10, null, 10]);
  });

  it("are steady for a cached counter that rises in steps, and fall to 0 once it stops", () => {
    for (const step of [2, 3, 5]) {
      const counts = each(50, (second) => 100 * step * Math.floor(Math.min(second, 30) / step));
      const rates = ratesOf(samplesOf(counts), 32, 10);
      expect(rates.slice(10, 31), `steps of ${step} s`).to.deep.equal(each(21, () => 100));
      expect(rates.at(-1)).to.equal(0);
    }
  });
});
