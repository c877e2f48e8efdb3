import { once } from "node:events";
import { expect } from "chai";
import { snmpv2Mib } from "mibwright/mibs";
import { afterTest, newAgent, RawManager, serving } from "../../support/agents.js";
import { needs, scratchFolder } from "../../support/environment.js";
import { freePort } from "../../support/ports.js";
import { launch, netSnmpEnvironment } from "../../support/processes.js";
import { createRule, integer, named, oidOf, sampleMib, status, text, verdict } from "../sample.js";
import { ODD, oddMib, printed } from "./net-snmp.js";

const PLAIN = "1.3.6.1.4.1.32473.9";
const system = (arc) => `1.3.6.1.2.1.1.${arc}.0`;

describe("serveOids", () => {
  describe("as net-snmp sees it", () => {
    needs("snmpwalk", "snmpbulkwalk", "snmpget", "snmpset");

    it("serves each key as a whole instance, in order", async () => {
      const { agent } = newAgent();
      let level = 1;
      const served = agent.serveOids({
        [`${PLAIN}.10`]: { type: "Integer32", get: async () => level, set: (to) => (level = to) },
        [`.${PLAIN}.1.0`]: { type: "Gauge32", get: () => 5 },
        [`${PLAIN}.2`]: { type: "OctetString", value: "a" },
        [`${PLAIN}.2.1`]: { type: "IpAddress", value: "192.0.2.1" },
        [`${PLAIN}.3`]: { type: "Bits", hex: "0:ff" },
        [`${PLAIN}.4`]: { type: "Counter64", value: "18446744073709551615" },
        [`${PLAIN}.5`]: { type: "ObjectIdentifier", value: "1.3.6" },
        [`${PLAIN}.6`]: { type: "Counter32", get: () => null },
      });
      await agent.start();
      await printed("snmpset", agent, PLAIN, [`${PLAIN}.10`, "i", "7"]);
      for (const walk of ["snmpwalk", "snmpbulkwalk"]) {
        expect(await printed(walk, agent, PLAIN)).to.deep.equal([
          "1.0 = Gauge32: 5",
          '2 = STRING: "a"',
          "2.1 = IpAddress: 192.0.2.1",
          "3 = Hex-STRING: 00 FF",
          "4 = Counter64: 18446744073709551615",
          "5 = OID: .1.3.6",
          "10 = INTEGER: 7",
        ]);
      }
      const get = (...arcs) =>
        printed(
          "snmpget",
          agent,
          PLAIN,
          arcs.map((arc) => `${PLAIN}.${arc}`),
        );
      expect((await get("2", "2.0")).join()).to.match(/^2 = STRING: "a",2.0 = No Such Instance/);
      served.withdraw();
      expect((await get("2")).join()).to.include("No Such Object");
    });
  });

  it("is read-only without set, and no module in sysORTable", async () => {
    const { agent, manager } = await serving(sampleMib, {});
    const before = await manager.walk("1.3.6.1.2.1.1.9.1.3");
    agent.serveOids({ [`${PLAIN}.1`]: { type: "Integer32", value: 1 } });
    expect(verdict(await manager.set([[`${PLAIN}.1`, integer(2)]]))).to.equal("notWritable@1");
    expect(await manager.walk("1.3.6.1.2.1.1.9.1.3")).to.deep.equal(before);
  });

  for (const [key, entry, message] of [
    ["sysName.0", { type: "Gauge32", value: 1 }, "is not an OID"],
    [PLAIN, { type: "gauge32", value: 1 }, 'did you mean "Gauge32"'],
    [PLAIN, 5, "its type must be one of"],
    [PLAIN, { type: "Gauge32", value: -1 }, "is outside"],
    [PLAIN, { type: "Gauge32", valeu: 1 }, "got valeu"],
    [PLAIN, { type: "Gauge32", get: 1 }, "get must be a function"],
    [system(5), { type: "Gauge32", value: 1 }, "overlaps sysName"],
  ]) {
    it(`refuses an entry, and says "${message}"`, () => {
      const serve = () => newAgent().agent.serveOids({ [key]: entry });
      expect(serve).to.throw(message).with.property("message").that.includes(key);
    });
  }
});

describe("the system group", () => {
  it("takes a function for any option", async () => {
    let version = 1;
    const given = {
      description: () => `shop ${version}`,
      objectId: () => PLAIN,
      contact: async () => "c",
      name: ({ address }) => address,
      location: () => "l",
      services: () => 2,
    };
    const { agent, manager } = await serving(sampleMib, {}, { system: given });
    version = 2;
    const { values } = await manager.get([1, 2, 4, 5, 6, 7].map(system));
    const oid = PLAIN.replaceAll(".", ",");
    expect(values.map(String)).to.deep.equal(["shop 2", oid, "c", "127.0.0.1", "l", "2"]);
    expect(verdict(await manager.set([[system(6), text("x")]]))).to.equal("notWritable@1");
    agent.replaceAccess({ system: given, communities: [{ name: "other" }] });
  });

  it("is read, written and watched by the program", async () => {
    const { agent, manager } = await serving(sampleMib, {});
    const heard = [];
    agent.system.watch("sysLocation", ({ value }) => heard.push(value));
    agent.system.put("sysName", "q1");
    await manager.set([[system(6), text("hall")]]);
    expect(String((await manager.get([system(5)])).values[0])).to.equal("q1");
    expect([agent.system.get("sysLocation"), heard]).to.deep.equal(["hall", ["hall"]]);
  });

  it("is read-only in other contexts, and yields there to the program's own", async () => {
    const communities = [{ name: "private", write: "all", context: "blue" }];
    const options = { communities, system: { name: "main" } };
    const { agent, manager } = await serving(sampleMib, {}, options);
    const name = async () => String((await manager.get([system(5)])).values[0]);
    const first = agent.serve(sampleMib, { aInteger: 1 }, { context: "blue" });
    expect(verdict(await manager.set([[system(5), text("x")]]))).to.equal("notWritable@1");
    const own = agent.serve(snmpv2Mib, { sysName: "blue" }, { context: "blue" });
    expect(() => agent.serve(snmpv2Mib, { sysName: "" }, { context: "blue" })).to.throw("already");
    expect(await name()).to.equal("blue");
    own.withdraw();
    expect(await name()).to.equal("main");
    first.withdraw();
    manager.get([system(5)]);
    const { reason } = await new Promise((resolve) => agent.once("refused", resolve));
    expect(reason).to.equal("unknown-context");
  });
});

describe("watch with current", () => {
  const handlers = {
    aTruth: false,
    aInteger: 1,
    ruleTable: [{ ruleName: "own", ruleLimit: 1, ruleStatus: "active" }],
  };

  it("reports the current data, what start restores, and then what managers write", async () => {
    const state = scratchFolder();
    const first = await serving(sampleMib, handlers, { state });
    const destroy = [oidOf("ruleStatus", named("own")), status("destroy")];
    await first.manager.set([[oidOf("aTruth"), integer(1)], destroy, ...createRule("a")]);
    await first.agent.close();

    const { agent } = newAgent({ state });
    const served = agent.serve(sampleMib, handlers);
    const heard = [];
    const listener = ({ value, action, row, by }) =>
      heard.push(`${value ?? `${action} ${row.ruleName}`}${by ? " by a manager" : ""}`);
    for (const name of Object.keys(handlers)) served.watch(name, listener, { current: true });
    served.watch("aTruth", () => heard.push("stopped"), { current: true })();
    expect(heard.splice(0)).to.deep.equal(["false", "1", "create own", "stopped"]);
    await agent.start();
    expect(heard.splice(0)).to.deep.equal(["true", "destroy own", "create a"]);
    await new RawManager(agent.port).set([[oidOf("aTruth"), integer(2)]]);
    expect(heard).to.deep.equal(["false by a manager"]);
  });
});

describe("notify", () => {
  const values = { index: 1, oddName: "a" };

  describe("as snmptrapd sees it", () => {
    needs("snmptrapd");

    it("sends a repeated column, further varbinds and an agent-addr", async () => {
      const address = `udp:127.0.0.1:${await freePort()}`;
      const flags = ["-f", "-Lo", "-X", "-n", "-On", "-C", "--disableAuthorization=yes"];
      const receiver = launch("snmptrapd", [...flags, "-F", "%a %v\\n", address], {
        env: netSnmpEnvironment(),
      });
      afterTest(() => receiver.stop());
      await receiver.printed(/NET-SNMP version/);
      const targets = [{ address, community: "public", version: "1" }];
      const { served } = await serving(oddMib, {}, { targets });
      const extra = { [system(5)]: { type: "OctetString", value: "q1" } };
      const again = { index_2: "2.5", oddName_2: "b" };
      await served.notify(
        "oddMoved",
        { ...values, ...again },
        { extra, agentAddress: "192.0.2.7" },
      );
      await served.notify("oddMoved", values);
      await receiver.printed(/127\.0\.0\.1 .*"a"\t.*\.1\.1\.1 = STRING: "a"\n/);
      expect(receiver.stdout).to.include(
        `192.0.2.7 .${ODD}.10.1.1.1 = STRING: "a"\t.${ODD}.10.1.1.2.5 = STRING: "b"\t.${system(5)} = STRING: "q1"\n`,
      );
    });
  });

  it("rejects options that do not fit", async () => {
    const { served } = await serving(oddMib, {});
    const errorOf = (options) => served.notify("oddMoved", values, options).catch(String);
    expect(await errorOf({ agentAddress: "::1" })).to.include("agentAddress: expected an IPv4");
    expect(await errorOf({ extra: { [PLAIN]: { type: "Gauge32" } } })).to.include(
      `extra: ${PLAIN}:`,
    );
  });
});

describe("an unknown event name", () => {
  it("gives a process warning", async () => {
    const printers = process.listeners("warning");
    process.removeAllListeners("warning");
    afterTest(() => printers.forEach((printer) => process.on("warning", printer)));
    newAgent().agent.on("problems", () => {});
    const [{ message }] = await once(process, "warning");
    expect(message).to.equal('an agent has no event "problems"; did you mean "problem"?');
  });
});
