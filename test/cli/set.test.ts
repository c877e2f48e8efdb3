import { join } from "node:path";
import { expect } from "chai";
import { sample } from "../manager/client/support.js";
import { root } from "../support/environment.js";
import { cli } from "../support/processes.js";

const MIB = ["-m", join(root, "test", "agent", "fixtures", "SAMPLE-MIB.txt")];
const set = ({ port }, ...args) => cli(["set", `127.0.0.1:${port}`, "-cprivate", ...args]);

describe("mibwright set", () => {
  it("takes types, labels and indexes from the MIB, and sends one SET", async () => {
    const { agent, served } = await sample({ aColour: "red", aText: "", aGauge: 0, ruleTable: [] });
    const row = ['ruleStatus."a=b"=createAndGo', 'ruleLimit."a=b"=5'];
    const { status, stdout } = await set(agent, ...MIB, "aColour=blue", "aText=x=1", ...row);
    expect(stdout.split("\n").slice(0, 2)).to.eql([
      "SAMPLE-MIB::aColour.0 = blue(3)",
      "SAMPLE-MIB::aText.0 = x=1",
    ]);
    expect([status, served.get("aText"), agent.counters.snmpInSetRequests]).to.eql([0, "x=1", 1]);
    expect(served.get("ruleTable", { ruleName: "a=b" })).to.include({ ruleLimit: 5 });

    const json = await set(agent, "1.3.6.1.4.1.32473.99.1.4.0=Gauge32: 9", "-fjson");
    expect(JSON.parse(json.stdout)[0]).to.include({ type: "Gauge32", value: 9 });
  });

  it("says which value is wrong, and changes nothing", async () => {
    const { agent, served } = await sample({ aInteger: 1, aRanged: 1 });
    const cases = [
      ["aRanged=101", 1, "aRanged: the device answers with wrongValue"],
      ["aColour=bleu", 2, "blue"],
      ["ruleLimit=1", 2, "add the index of a row"],
      ["1.3.6.1.4.1.32473.5=1", 2, "its type is unknown"],
      ["s3cret", 2, "value 2 is not written as NAME=VALUE, such as sysName=core"],
    ];
    for (const [assignment, wanted, message] of cases) {
      const { status, stderr } = await set(agent, ...MIB, "aInteger=2", assignment);
      expect(stderr).to.include(message).and.not.include("s3cret");
      expect(status).to.equal(wanted);
    }
    expect(served.get("aInteger")).to.equal(1);
  });
});
