import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect } from "chai";
import { simulate } from "mibwright/simulator";
import { Tag } from "../../../agent/ber/tag.js";
import { afterTest, compile, RawManager, serving } from "../../support/agents.js";
import { needs, scratchFolder } from "../../support/environment.js";
import { text, verdict } from "../sample.js";
import { printed } from "./net-snmp.js";

const file = fileURLToPath(new URL("../fixtures/VAULT-MIB.txt", import.meta.url));
const vaultMib = compile(file);
const VAULT = "1.3.6.1.4.1.32473.98";
const [PASSWORD, INDEX, KEY] = ["1.0", "2.1.1.1", "2.1.2.1"].map((end) => `${VAULT}.${end}`);
const communities = [{ name: "private", write: "all" }];
const data = { vaultPassword: "first", vaultTable: [{ vaultIndex: 1, vaultKey: "first" }] };

async function expectWriteOnly(manager) {
  const writes = [PASSWORD, KEY].map((oid) => [oid, text("hunter2")]);
  expect(verdict(await manager.set(writes))).to.equal("noError");
  const { tags } = await manager.get([PASSWORD, KEY]);
  expect(tags).to.deep.equal([Tag.NoSuchObject, Tag.NoSuchObject]);
  expect(verdict(await manager.get([PASSWORD], { version: 0 }))).to.equal("noSuchName@1");
  expect((await manager.next([VAULT])).oids).to.deep.equal([INDEX]);
  const walked = (await manager.walk(VAULT)).map(([oid]) => oid);
  expect(walked).to.include(INDEX).and.not.include(PASSWORD).and.not.include(KEY);
}

describe("a write-only object", () => {
  it("is written but never read as kept data, which the program still gets", async () => {
    const { manager, served } = await serving(vaultMib, data);
    await expectWriteOnly(manager);
    expect(served.get("vaultPassword")).to.equal("hunter2");
    expect(served.list("vaultTable")[0].vaultKey).to.equal("hunter2");
  });

  it("needs no get handler, and is not read from live rows", async () => {
    const written = [];
    const { manager } = await serving(vaultMib, {
      vaultPassword: { set: (value) => written.push(value) },
      vaultTable: { rows: () => data.vaultTable, set: (row) => written.push(row.vaultKey) },
    });
    await expectWriteOnly(manager);
    expect(written).to.deep.equal(["hunter2", "hunter2"]);
  });

  it("is not read from a device that is simulated from its module", async () => {
    const device = await simulate(file, { communities });
    afterTest(() => device.close());
    await expectWriteOnly(new RawManager(device.port));
  });

  it("keeps its recorded value in a writable recording", async () => {
    const recording = join(scratchFolder(), "vault.snmprec");
    writeFileSync(recording, `${PASSWORD}|4|\n`);
    const device = await simulate(recording, { communities, mibs: [file], writable: true });
    afterTest(() => device.close());
    const manager = new RawManager(device.port);
    expect(verdict(await manager.set([[PASSWORD, text("hunter2")]]))).to.equal("noError");
    expect(String((await manager.get([PASSWORD])).values)).to.equal("");
  });

  it("is not quoted in an error", async () => {
    const { served } = await serving(vaultMib, data);
    expect(() => served.put("vaultPassword", "hunter2hunter2")).to.throw(
      /^vaultPassword: the value does not fit: it has 14 octets/,
    );
  });

  describe("as net-snmp sees it", () => {
    needs("snmpwalk", "snmpbulkwalk");

    it("is missing from a walk", async () => {
      const { agent } = await serving(vaultMib, data);
      for (const walk of ["snmpwalk", "snmpbulkwalk"]) {
        expect(await printed(walk, agent, VAULT)).to.deep.equal(["2.1.1.1 = INTEGER: 1"]);
      }
    });
  });
});
