import { expect } from "chai";
import { parseOid } from "../../../agent/ber/oid.js";
import { Tag } from "../../../agent/ber/tag.js";
import { MAX_OVERLAY_VARIABLES } from "../../../simulator/device/recorded-rows.js";
import { needs, scratchFolder } from "../../support/environment.js";
import { tool } from "../../support/processes.js";
import { ACME } from "../recording/support.js";
import { NAME, saved, started, text } from "./devices.js";

/** snmpNotifyEntry: a tag, a type, a storage type and a RowStatus, by an implied name. */
const ENTRY = "1.3.6.1.6.3.13.1.1.1";
const [TAG, STATUS] = [(row) => `${ENTRY}.2.${row}`, (row) => `${ENTRY}.5.${row}`];
const integer = (data) => ({ tag: Tag.Integer, data });

const RECORDING = [
  `${NAME}|4|core`,
  `${ACME}.1.1.2.1|4|first`,
  `${ACME}.1.1.3.1|66|5`,
  `${ACME}.2.1.1.0|2|1`,
  `${TAG(97)}|4|old`,
  `${STATUS(97)}|2|1`,
].join("\n");

const writable = (options = {}) =>
  started({ writable: true, ...options }, saved("a.snmprec", RECORDING));
const rowsOf = async (manager) =>
  (await manager.walk(ENTRY)).map(([oid, data]) => `${oid.slice(ENTRY.length + 1)}=${data}`);

describe("a writable recording", () => {
  needs("snmpset");

  it("gains a row by createAndGo, with its DEFVALs, and loses one by destroy, for good", async () => {
    const state = scratchFolder();
    const { device } = await writable({ state });
    const set = (...args) => tool("snmpset", ["-v2c", "-cpublic", device.addresses[0], ...args]);
    expect((await set(TAG(98), "s", "new", STATUS(98), "i", "4")).status).to.equal(0);
    expect((await set(STATUS(97), "i", "6")).status).to.equal(0);
    await device.close();
    expect(await rowsOf((await writable({ state })).manager)).to.deep.equal([
      "2.98=new",
      "3.98=1",
      "4.98=3",
      "5.98=1",
    ]);
  });

  it("follows RowStatus's table of states", async () => {
    const { manager } = await writable();
    const steps = [
      [TAG(98), text("early"), "inconsistentName"],
      [STATUS(98), integer(1), "inconsistentValue"],
      [STATUS(98), integer(3), "wrongValue"],
      [STATUS(98), integer(9), "wrongValue"],
      [STATUS(98), text("4"), "wrongType"],
      [STATUS(256), integer(4), "noCreation"],
      [STATUS(97), integer(4), "inconsistentValue"],
      [STATUS(98), integer(6), "noError"],
      [STATUS(98), integer(5), "noError", 2],
      [TAG(98), text("late"), "noError", 2],
      [STATUS(98), integer(1), "noError", 1],
      [STATUS(98), integer(6), "noError"],
      [STATUS(97), integer(6), "noError"],
      [STATUS(97), integer(4), "noError"],
    ];
    for (const [oid, value, status, after = null] of steps) {
      const outcome = [(await manager.set([[oid, value]])).status, await manager.read(STATUS(98))];
      expect(outcome, `${oid} ${value.data}`).to.deep.equal([status, after]);
    }
    expect(await rowsOf(manager)).to.deep.equal(["2.97=", "3.97=1", "4.97=3", "5.97=1"]);
  });

  it("creates nothing if another varbind fails", async () => {
    const { manager } = await writable();
    const { status, index } = await manager.set([
      [STATUS(98), integer(4)],
      [STATUS(97), integer(4)],
    ]);
    expect([status, index]).to.deep.equal(["inconsistentValue", 2]);
    expect(await rowsOf(manager)).to.deep.equal(["2.97=old", "5.97=1"]);
  });

  it("gains cells in a column that no MIB describes, in that column's type, and no scalars", async () => {
    const { manager } = await writable();
    const statusOf = async (oid, value) => (await manager.set([[oid, value]])).status;
    expect(await statusOf(`${ACME}.1.1.2.7`, text("second"))).to.equal("noError");
    expect(await statusOf(`${ACME}.1.1.3.7`, text("5"))).to.equal("wrongType");
    for (const oid of [`${ACME}.1.1.4.7`, `${ACME}.2.1.1.1`, `${ACME}.3.0`, "1.3.6.1.2.1.1.6.0"]) {
      expect(await statusOf(oid, integer(1)), oid).to.equal("notWritable");
    }
    expect((await manager.walk(`${ACME}.1.1.2`)).map(([, data]) => String(data))).to.deep.equal([
      "first",
      "second",
    ]);
  });

  it("creates no more once the device holds its most, and still takes writes", async () => {
    const { device, manager } = await writable();
    const column = parseOid(`${ACME}.1.1.2`);
    for (let row = 2; row < MAX_OVERLAY_VARIABLES + 2; row++)
      device.runtime.main.put([...column, row], text(""));
    expect((await manager.set([[STATUS(98), integer(4)]])).status).to.equal("resourceUnavailable");
    expect((await manager.set([[TAG(97), text("new")]])).status).to.equal("noError");
  });

  it("gains no row unless it is writable", async () => {
    const { manager } = await writable({ writable: false });
    expect((await manager.set([[STATUS(98), integer(4)]])).status).to.equal("notWritable");
  });
});
