import { expect } from "chai";
import { FAST_PORT, HC_OCTETS, OCTETS, SPEED, started, STATUS, stoppedClock } from "./devices.js";

describe("behaviours", () => {
  let pass;
  beforeEach(() => (pass = stoppedClock()));

  async function readings(manager, oid, count, seconds) {
    const seen = [];
    for (; seen.length < count; pass(seconds)) seen.push(await manager.read(oid));
    return seen;
  }

  it("raise counters at a rate, and wrap them", async () => {
    const { manager } = await started({
      behaviours: [
        { type: "counter", oid: "ifInOctets", rate: 2 ** 31 },
        { type: "counter", oid: HC_OCTETS, rate: 10 },
      ],
    });
    expect(await readings(manager, OCTETS, 3, 1)).to.deep.equal([
      7_200_000,
      7_200_000 + 2 ** 31,
      7_200_000,
    ]);
    expect(await manager.read(HC_OCTETS)).to.equal(29n);
  });

  it("take the place of a live counter's pace, and never make it fall when they end", async () => {
    const { device, manager } = await started({ live: true, overrides: FAST_PORT });
    pass(1);
    const end = device.behave({ type: "counter", oid: OCTETS, rate: 5 });
    pass(10);
    end();
    expect(await readings(manager, OCTETS, 2, 1)).to.deep.equal([7_201_050, 7_202_050]);
  });

  it("count on from a value that is set", async () => {
    const { device, manager } = await started({
      behaviours: [{ type: "counter", oid: OCTETS, rate: 5 }],
    });
    pass(100);
    device.set(OCTETS, 1);
    expect(await readings(manager, OCTETS, 2, 2)).to.deep.equal([1, 11]);
  });

  it("let a gauge wander within its bounds, by the seed", async () => {
    const behaviours = [{ type: "wander", oid: "ifSpeed", by: 100, min: 950, every: "1s" }];
    const course = async (seed, oid = SPEED) =>
      readings((await started({ seed, behaviours })).manager, oid, 60, 0.5);
    const first = await course(7);
    expect(first[0]).to.equal(1000);
    expect(Math.min(...first)).to.equal(950);
    expect(Math.max(...first)).to.be.within(1050, 1100);
    expect(await course(7)).to.deep.equal(first);
    expect(await course(8)).to.not.deep.equal(first);
    expect(await course(7, "1.3.6.1.2.1.2.2.1.5.2")).to.not.deep.equal(first);
  });

  it("go round a cycle of values, in which a variable may be absent", async () => {
    const { device, manager } = await started();
    const end = device.behave({
      type: "cycle",
      oid: "ifOperStatus.2",
      values: ["down", 3, null],
      every: "1m",
    });
    expect(await readings(manager, STATUS, 5, 60)).to.deep.equal([2, 3, null, 2, 3]);
    expect(await manager.walk("1.3.6.1.2.1.2.2.1.8")).to.have.length(1);
    end();
    expect(await manager.read(STATUS)).to.equal(1);
  });

  it("stack, each on the result of the last", async () => {
    const { manager } = await started({
      behaviours: [
        { type: "cycle", oid: SPEED, values: [100, 500], every: 1000 },
        { type: "counter", oid: SPEED, rate: 1 },
        { type: "wander", oid: SPEED, by: 0, max: 502 },
      ],
    });
    expect(await readings(manager, SPEED, 4, 1)).to.deep.equal([100, 501, 102, 502]);
  });

  it("move only the counters and gauges of a whole table", async () => {
    const { device, manager } = await started();
    const before = new Map(await manager.walk("1.3.6.1.2.1.2.2.1"));
    device.behave({ type: "counter", oid: "ifTable", rate: 1 });
    device.behave({ type: "wander", oid: "ifTable", by: 900 });
    pass(10);
    const moved = (await manager.walk("1.3.6.1.2.1.2.2.1")).filter(
      ([oid, value]) => String(before.get(oid)) !== String(value),
    );
    expect(moved.map(([oid]) => oid.slice(18))).to.deep.equal(["5.1", "5.2", "10.1", "10.2"]);
  });

  it("are refused where they would do nothing", async () => {
    const { device } = await started();
    const adding = (behaviour) => () => device.behave(behaviour);
    expect(adding({ type: "counter", oid: "sysName", rate: 1 })).to.throw(
      "counter moves numbers, and sysName has none",
    );
    expect(adding({ type: "wander", oid: OCTETS, by: 1 })).to.throw(
      "wander moves gauges and integers",
    );
    expect(adding({ type: "wander", oid: SPEED, by: 1, min: 2, max: 1 })).to.throw(
      "max: expected at least `min`",
    );
    expect(adding({ type: "counter", oid: "ifOutOctets", rate: 1 })).to.throw(
      "the device has nothing at ifOutOctets",
    );
    expect(adding({ type: "cycle", oid: STATUS, values: ["dwon"], every: 1 })).to.throw(
      /ifOperStatus.2: .*down/,
    );
  });
});
