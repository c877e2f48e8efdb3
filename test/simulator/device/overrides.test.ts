import { expect } from "chai";
import { startLab } from "mibwright/simulator";
import { Tag } from "../../../agent/ber/tag.js";
import { scratchFolder } from "../../support/environment.js";
import {
  CONTACT,
  NAME,
  refusalOf,
  saved,
  SPEED,
  started,
  startedLab,
  STATUS,
  SWITCH,
  text,
} from "./devices.js";

const IF_TABLE = "1.3.6.1.2.1.2.2";
const oidsOf = async ({ manager }) => (await manager.walk("1.3.6.1")).map(([oid]) => oid);

describe("an override of null", () => {
  for (const [kind, source] of Object.entries({ "a recording": SWITCH, "a MIB": "IF-MIB" })) {
    for (const [name, root] of [
      ["ifTable", IF_TABLE],
      ["ifSpeed", `${IF_TABLE}.1.5`],
      ["1.3.6.1.2.1.31", "1.3.6.1.2.1.31"],
    ]) {
      it(`removes the subtree ${name} from ${kind}, and nothing else`, async () => {
        const all = await oidsOf(await started({}, source));
        const [gone] = all.filter((oid) => oid.startsWith(`${root}.`));
        const changed = await started({ overrides: { [name]: null } }, source);
        expect(await oidsOf(changed)).to.eql(all.filter((oid) => !oid.startsWith(`${root}.`)));
        expect((await changed.manager.get([gone])).tags).to.eql([Tag.NoSuchInstance]);
      });
    }
  }

  it("removes earlier overrides in the subtree, and keeps later ones", async () => {
    const overrides = { ifDescr: null, "ifSpeed.1": 5, ifTable: null, "ifOperStatus.2": "down" };
    const { manager } = await started({ overrides });
    expect((await manager.walk(IF_TABLE)).map(([oid]) => oid)).to.eql([STATUS]);
  });

  it("removes only the variable, if another OID starts with its OID", async () => {
    const file = saved("a.snmprec", "1.3.6.1.9.1|2|1\n1.3.6.1.9.1.1|2|2\n");
    const device = await started({ overrides: { "1.3.6.1.9.1": null } }, file);
    device.device.set("1.3.6.1.9.1", null);
    expect(await oidsOf(device)).to.eql(["1.3.6.1.9.1.1"]);
  });

  it("refuses a SET in a MIB's removed table, which would not show", async () => {
    const { manager } = await started({ overrides: { ifTable: null } }, "IF-MIB");
    const { status } = await manager.set([[`${IF_TABLE}.1.7.1`, { tag: Tag.Integer, data: 2 }]]);
    expect(status).to.equal("notWritable");
  });

  const labWith = (line) =>
    saved("lab.yaml", `devices:\n  - source: ${SWITCH}\n    overrides:\n      ${line}\n`);

  it("must be written out in a lab file", async () => {
    for (const line of ["sysName.0:", "sysName.0: # none", "{ sysName.0 }", "{ sysName.0: }"]) {
      expect(await refusalOf(startLab(labWith(line))), line).to.match(
        /lab\.yaml:4\b.* has no value.*write null/,
      );
    }
    for (const line of ["sysName.0: null", "sysName.0: ~"]) {
      expect((await startedLab(labWith(line))).devices[0].get(NAME)).to.equal(undefined);
    }
    expect((await startedLab(labWith('sysName.0: ""'))).devices[0].get(NAME)).to.equal("");
  });
});

describe("an override with a value", () => {
  it("is refused at a table's own OID", async () => {
    const { device } = await started();
    for (const name of ["ifTable", IF_TABLE, "ifStackTable"]) {
      expect(() => device.set(name, { type: "Gauge32", value: 5 })).to.throw(
        `${name} is a subtree`,
      );
    }
    expect(device.get(SPEED)).to.equal(1000);
  });

  for (const source of [SWITCH, "SNMPv2-MIB"]) {
    it(`wins over a stored write once it is changed, in ${source.split("/").at(-1)}`, async () => {
      const state = scratchFolder();
      const contactWith = async (contact, written?) => {
        const { device, manager } = await started({ state, system: { contact } }, source);
        if (written) await manager.set([[CONTACT, text(written)]]);
        const read = await manager.read(CONTACT);
        await device.close();
        return read;
      };
      expect(await contactWith("one", "me")).to.equal("me");
      expect(await contactWith("one")).to.equal("me");
      expect(await contactWith("two")).to.equal("two");
      expect(await contactWith("one")).to.equal("one");
      expect(await contactWith("two", "you")).to.equal("you");
      expect(await contactWith("two")).to.equal("you");
    });
  }
});
