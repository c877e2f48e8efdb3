import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { cli } from "../../support/processes.js";
import { saved } from "../recording/support.js";

const OLD = `1.3.6.1.2.1.1.1.0|4|firmware 1
1.3.6.1.2.1.1.3.0|67|100
1.3.6.1.2.1.2.2.1.8.1|2|1
1.3.6.1.2.1.2.2.1.8.2|2|1
1.3.6.1.2.1.2.2.1.10.1|65|5
1.3.6.1.2.1.2.2.1.16.1|65|5
1.3.6.1.2.1.25.1.2.0|4x|07e8010100000000
1.3.6.1.6.3.10.2.1.3.0|2|1
1.3.6.1.6.3.18.1.1.1.2.115.51|4|old-s3cret
`;
const NEW = `1.3.6.1.2.1.1.1.0|4e|firmware\\n2
1.3.6.1.2.1.1.3.0|67|200
1.3.6.1.2.1.1.4.0|129|
1.3.6.1.2.1.2.2.1.8.1|2|2
1.3.6.1.2.1.2.2.1.8.3|2|1
1.3.6.1.2.1.2.2.1.10.1|65|6
1.3.6.1.2.1.2.2.1.16.1|66|5
1.3.6.1.2.1.25.1.2.0|4x|07e9010100000000
1.3.6.1.4.1.32473.1.1|65|1
1.3.6.1.6.3.10.2.1.3.0|2|2
1.3.6.1.6.3.18.1.1.1.2.115.51|4|new-s3cret
`;
const diff = (old, now, ...flags) => cli(["diff", saved(old, "old"), saved(now, "new"), ...flags]);

describe("mibwright diff of two recordings", () => {
  it("groups the differences by object, without counters, times and secrets", async () => {
    const { status, stdout, stderr } = await diff(OLD, NEW);
    expect(stdout.trimEnd().split("\n")).to.deep.equal([
      "sysDescr: 1 changed",
      "  ~ sysDescr.0 = firmware 1 -> firmware\\n2",
      "ifOperStatus: 1 changed, 1 removed, 1 added",
      "  ~ ifOperStatus.1 = up(1) -> down(2)",
      "  - ifOperStatus.2 = up(1)",
      "  + ifOperStatus.3 = up(1)",
      "ifOutOctets: 1 changed type",
      "  ~ ifOutOctets.1 = Counter32: 5 -> Gauge32: 5",
      "enterprises.32473.1: 1 added",
      "  + enterprises.32473.1.1 = 1",
      "snmpCommunityName: 1 changed",
      "  ~ snmpCommunityName.* = (hidden) -> (hidden)",
    ]);
    expect([status, stderr]).to.deep.equal([
      1,
      "7 differences in 5 objects; --counters shows 4 more in counters and times\n",
    ]);
  });

  it("prints JSON, and counters if it is asked", async () => {
    const { status, stdout } = await diff(OLD, NEW, "--format", "json", "--counters");
    const objects = JSON.parse(stdout);
    expect([status, objects.length]).to.deep.equal([1, 9]);
    expect(objects.find(({ name }) => name === "ifInOctets")).to.deep.equal({
      name: "ifInOctets",
      oid: "1.3.6.1.2.1.2.2.1.10",
      changes: [
        {
          change: "value",
          name: "ifInOctets.1",
          oid: "1.3.6.1.2.1.2.2.1.10.1",
          old: { type: "Counter32", text: "5" },
          new: { type: "Counter32", text: "6" },
        },
      ],
    });
    expect(stdout).not.to.match(/s3|115\.51/);
  });

  it("finds a packed recording equal to a walk of the same values", async () => {
    const recording = gzipSync("1.3.6.1.2.1.2.2.1.8.1|2|1\n1.3.6.1.2.1.1.3.0|67|1\n");
    const walk =
      "SNMPv2-MIB::sysUpTime.0 = Timeticks: (9) 0:00:00.09\r\nIF-MIB::ifOperStatus.1 = INTEGER: up(1)\r\n";
    const { status, stdout } = await diff(recording, walk, "--format", "json");
    expect([status, JSON.parse(stdout)]).to.deep.equal([0, []]);
  });

  it("does not compare a recording with a MIB", async () => {
    const { status, stderr } = await diff(OLD, "ACME-MIB DEFINITIONS ::= BEGIN\nEND\n");
    expect(status).to.equal(1);
    expect(stderr).to.include("new is a MIB module, not a recording");
  });
});
