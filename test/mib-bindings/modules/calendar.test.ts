import { mock } from "node:test";
import { expect } from "chai";
import { dateToOctets } from "../../../agent/handlers/values/date-and-time.js";
import { localTime } from "../../../mib-bindings/schedule/calendar.js";
import { Scheduler } from "../../../mib-bindings/schedule/scheduler.js";

const days = Array.from({ length: 31 }, (_, at) => `d${at + 1}`);
const daily = (hour, minute, more = {}) => ({
  schedType: "calendar",
  schedWeekDay: "sunday monday tuesday wednesday thursday friday saturday".split(" "),
  schedMonth: ["february", "march", "october"],
  schedDay: days,
  schedHour: [`h${hour}`],
  schedMinute: [`m${minute}`],
  ...more,
});

describe("the scheduler's clock, in Berlin", () => {
  const zone = process.env.TZ;
  let scheduler, runs;

  function begin(time, rows) {
    mock.timers.enable({ apis: ["Date", "setInterval"], now: new Date(time) });
    runs = [];
    scheduler = new Scheduler(
      async (key) => void runs.push(`${key} ${new Date().toISOString().slice(11, 16)}`),
    );
    for (const [key, row] of Object.entries(rows)) scheduler.set(key, row);
  }
  async function pass(minutes) {
    for (let left = minutes * 2; left > 0; left--) {
      mock.timers.tick(30_000);
      await new Promise(setImmediate);
    }
  }

  beforeEach(() => (process.env.TZ = "Europe/Berlin"));
  afterEach(() => {
    scheduler.clear();
    mock.timers.reset();
    if (zone === undefined) delete process.env.TZ;
    else process.env.TZ = zone;
  });

  it("runs the actions of a skipped hour at once, in their order", async () => {
    begin("2027-03-28T00:58Z", { late: daily(2, 45), early: daily(2, 15), after: daily(3, 1) });
    await pass(70);
    expect(runs).to.eql(["early 01:00", "late 01:00", "after 01:01"]);
  });

  it("runs an action in a repeated hour only the first time", async () => {
    begin("2027-10-31T00:28Z", { twice: daily(2, 30), after: daily(3, 0) });
    await pass(100);
    expect(runs).to.eql(["twice 00:30", "after 02:00"]);
  });

  it("does not repeat it after a start within the repeated hour", async () => {
    begin("2027-10-31T01:28Z", { twice: daily(2, 30), after: daily(3, 0) });
    await pass(40);
    expect(runs).to.eql(["after 02:00"]);
  });

  it("counts days from the month's end, and needs every field to match", async () => {
    begin("2028-02-29T10:59Z", {
      last: daily(12, 0, { schedDay: ["r1"] }),
      secondLast: daily(12, 0, { schedDay: ["r2"] }),
      monday: daily(12, 0, { schedWeekDay: ["monday"] }),
      noMonth: daily(12, 0, { schedMonth: [] }),
    });
    await pass(3);
    expect(runs).to.eql(["last 11:00"]);
  });

  it("shows the local time with its offset", () => {
    begin("2027-07-01T10:00Z", {});
    expect([...dateToOctets(localTime(), true)]).to.eql([7, 235, 7, 1, 12, 0, 0, 0, 43, 2, 0]);
  });
});
