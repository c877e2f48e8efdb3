// A GETBULK reads runs of a recording at once, and a GETNEXT reads one variable. They must agree.
import { expect } from "chai";
import { randomSource } from "../../support/fuzz.js";
import { Manager, saved, startedLab, stoppedClock } from "../device/devices.js";
import { pair } from "./labs.js";

/** Resolves to all values, once walks with long and short runs have given those of single steps. */
async function agreed({ port }) {
  const walk = (maxRepetitions) => new Manager(port).walk("1.3", { maxRepetitions });
  const single = await walk(1);
  for (const repetitions of [7, 60]) expect(await walk(repetitions)).to.deep.equal(single);
  return single;
}

describe("a GETBULK of moving values", () => {
  it("gives what GETNEXT does, with identities, links, traffic, a flap and a reboot", async () => {
    const pass = stoppedClock();
    const behaviours = [
      { type: "traffic", load: 0.4, period: "1h", errors: 0.01 },
      { type: "counter", oid: "ifInDiscards", rate: 3 },
      { type: "cycle", oid: "ifAlias", values: ["a", "b"], every: 7000 },
    ];
    const scenario = [
      { at: "20s", for: "1h", device: "a-1", fault: { type: "flap", ifIndex: 1 } },
      { at: "20s", for: "1s", device: "b-1", fault: { type: "reboot" } },
    ];
    const { devices } = await pair({ a: { behaviours }, b: { live: true }, scenario });
    const seen = new Set();
    for (let round = 0; round < 3; round++) {
      pass(15);
      for (const device of devices) seen.add((await agreed(device)).join());
    }
    expect(seen.size).to.equal(6);
  });

  it("gives what GETNEXT does, for arcs and counters of every length", async () => {
    const pass = stoppedClock();
    const random = randomSource(29);
    const arc = () => [1, 2, 127, 128, 129, 16383, 16384, 16385, 2 ** 31, 2 ** 32 - 1][random(10)];
    const oids = Array.from({ length: 600 }, () =>
      ["1.3.6.1.4.1.32473", ...Array.from({ length: 1 + random(3) }, arc)].join("."),
    );
    const lines = [...new Set(oids)].map((oid) => {
      const bits = BigInt(random(65));
      return `${oid}|${bits > 32n || random(2) ? 70 : 65}|${2n ** bits - 1n}\n`;
    });
    // Their rates differ by subtree, so a wrongly decoded OID gives a wrong value.
    const behaviours = [...new Set(oids)]
      .filter(() => random(3) === 0)
      .map((oid) => ({ type: "counter", oid, rate: 1 + random(1000) }));
    const source = saved("counters.snmprec", lines.join(""));
    const { devices } = await startedLab({ devices: [{ source, live: true, behaviours }] });
    pass(100);
    expect(await agreed(devices[0])).to.have.length(lines.length);
  });
});
