// The console of `serve`: it reads, and moves the chassis's cards.
import { expect } from "chai";
import { NAME, saved } from "../simulator/device/devices.js";
import { needs } from "../support/environment.js";
import { tool } from "../support/processes.js";
import { openConsole } from "./consoles.js";

const STATE = "1.3.6.1.4.1.415.1.1.2.7.1.8";

describe("the console of serve", () => {
  needs("snmpget", "snmpset");
  let agent;
  before(async () => {
    const modules = ["01", "0a"].map((address) => ({ address, type: "combo", version: 3 }));
    const config = {
      communities: [
        { name: "public" },
        { name: "Secret-1", read: "admin" },
        { name: "private", write: "all" },
      ],
      system: { name: "rack" },
    };
    const files = [
      "--jtec",
      saved("chassis.json", JSON.stringify({ modules })),
      "--config",
      saved("agent.json", JSON.stringify(config)),
    ];
    agent = await openConsole(["serve", "--listen", "0", ...files]);
  });
  after(() => agent?.stop());

  it("reads the agent as device 1, without its communities, and logs its requests", async () => {
    expect((await agent.get("/devices")).devices[0]).to.include({ number: 1, name: "rack" });
    expect((await agent.get("/devices/1/table?oid=ifTable")).rows).to.not.have.length(0);
    const own = JSON.stringify(await agent.get("/devices/1/values?oid=snmpModules"));
    expect(own).to.include("snmpEngineBoots.0").and.not.include("Secret-1").and.not.include("vacm");
    await agent.snmpget(1, NAME, "1.3.6.1.2.1.2.2.1.2.999999");
    expect((await agent.get("/log")).entries.at(-1).answer[0].value).to.equal("rack");
    expect((await agent.get("/devices/1/missing")).missing[0].name).to.equal("ifDescr.999999");
  });

  it("changes no value, and begins no fault", async () => {
    expect(
      (await agent.attempt("PUT", "/devices/1/values/sysName.0", { value: "x" })).status,
    ).to.equal(405);
    expect((await agent.attempt("POST", "/devices/1/faults", { type: "silence" })).status).to.equal(
      405,
    );
    expect(await agent.snmpget(1, NAME)).to.equal('"rack"');
    expect((await agent.get("/openapi.json")).paths).to.not.have.property(
      "/api/devices/{device}/faults",
    );
  });

  it("pulls a card, puts it back and fails it", async () => {
    const states = async () => (await agent.get("/chassis")).cards.map(({ state }) => state);
    const active = await agent.snmpget(1, `${STATE}.2`);
    await agent.call("POST", "/chassis/A/pull");
    expect(await states()).to.deep.equal(["active", "pulled"]);
    expect(await agent.snmpget(1, `${STATE}.2`)).to.include("No Such Instance");
    expect((await agent.attempt("POST", "/chassis/0a/fail")).body.error).to.include("is pulled");
    await agent.call("POST", "/chassis/0a/insert");
    expect(await agent.snmpget(1, `${STATE}.2`)).to.equal(active);
    expect(await agent.call("POST", "/chassis/0a/fail", { reason: "smoke" })).to.include({
      state: "failed",
      reason: "smoke",
      softwareVersion: 3,
    });
    expect(await agent.snmpget(1, `${STATE}.2`))
      .to.match(/^\d$/)
      .and.not.equal(active);
    for (const [slot, status] of [
      ["77", 404],
      ["zz", 400],
    ]) {
      expect((await agent.attempt("POST", `/chassis/${slot}/pull`)).status).to.equal(status);
    }
  });

  it("shows the history that a manager has turned on", async () => {
    const history = `${STATE.replace(/8$/, "22")}.1`;
    const set = ["-v2c", "-c", "private", await agent.addressOf(1), history, "i", "1"];
    expect((await tool("snmpset", set)).stderr).to.equal("");
    await agent.call("POST", "/chassis/01/fail", { reason: "smoke" });
    const { events } = await agent.get("/chassis/history");
    expect(events).to.have.length(1);
    expect(events[0]).to.include({
      address: "01",
      state: "failed",
      text: "combo-01 is failed: smoke",
    });
    expect(Date.parse(events[0].time)).to.be.closeTo(Date.now(), 60_000);
  });
});
