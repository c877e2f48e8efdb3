import { expect } from "chai";
import { connect } from "mibwright/manager";
import { ifMib, snmpv2Mib } from "mibwright/mibs";
import { MAX_CACHED_LISTS } from "../../../agent/handlers/tables/listed-rows.js";
import { afterTest, newAgent, serving } from "../../support/agents.js";
import { gate } from "../sample.js";

const IF_DESCR = "1.3.6.1.2.1.2.2.1.2.1";
const rowsFor = ({ securityName }) => [{ ifIndex: 1, ifDescr: securityName }];

async function servingTo(names, rows) {
  const communities = names.map((name) => ({ name, securityName: name }));
  const ifTable = { rows, maxAge: 60_000 };
  const { manager, served } = await serving(ifMib, { ifTable }, { communities });
  const read = async (community) => String((await manager.get([IF_DESCR], { community })).values);
  return { read, served, manager };
}

describe("a live table's rows", () => {
  it("are cached for each security name, and invalidated for all", async () => {
    let fetches = 0;
    const { read, served } = await servingTo(["ann", "bob"], (who) => (fetches++, rowsFor(who)));
    for (const name of ["ann", "bob", "ann", "bob"]) expect(await read(name)).to.equal(name);
    expect(fetches).to.equal(2);
    served.invalidate("ifTable");
    for (const name of ["ann", "bob"]) await read(name);
    expect(fetches).to.equal(4);
  });

  it("are not shared with another security name while they are fetched", async () => {
    const { promise, resolve } = gate();
    let fetches = 0;
    const rows = (who) => (fetches++, promise.then(() => rowsFor(who)));
    const { read, manager } = await servingTo(["ann", "bob"], rows);
    const answers = Promise.all(["ann", "bob", "ann"].map(read));
    await manager.get(["1.3.6.1.2.1.1.1.0"], { community: "ann" });
    resolve();
    expect([await answers, fetches]).to.deep.equal([["ann", "bob", "ann"], 2]);
  });

  for (const when of ["at once", "late"]) {
    it(`are cached for each address, if the handler reads it ${when}`, async () => {
      const { promise, resolve } = gate();
      let fetches = 0;
      const list = ({ address }) => (fetches++, [{ ifIndex: 1, ifDescr: address }]);
      const rows = when === "late" ? (who) => promise.then(() => list(who)) : list;
      const { agent } = newAgent({ listen: ["udp:127.0.0.1:0", "udp:[::1]:0"] });
      agent.serve(ifMib, { ifTable: { rows, maxAge: 60_000 } });
      await agent.start();
      const devices = agent.addresses.map((address) => connect(address, { community: "public" }));
      afterTest(() => Promise.all(devices.map((device) => device.close())));
      const read = async (device) => (await device.use(ifMib).list("ifTable"))[0].ifDescr;
      const answers = Promise.all(devices.map(read));
      for (const device of devices) await device.use(snmpv2Mib).get("sysDescr");
      resolve();
      expect(await answers).to.deep.equal(["127.0.0.1", "::1"]);
      expect(await Promise.all(devices.map(read))).to.deep.equal(["127.0.0.1", "::1"]);
      expect(fetches).to.equal(2);
    });
  }

  it("are cached for a limited number of security names", async () => {
    const names = Array.from({ length: MAX_CACHED_LISTS + 1 }, (_, at) => `user${at}`);
    let fetches = 0;
    const { read } = await servingTo(names, (who) => (fetches++, rowsFor(who)));
    for (const name of [...names, names.at(-1)]) await read(name);
    expect(fetches).to.equal(names.length);
    expect([await read(names[0]), fetches]).to.deep.equal([names[0], names.length + 1]);
  });
});
