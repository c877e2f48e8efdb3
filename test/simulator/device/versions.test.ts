import { expect } from "chai";
import { needs } from "../../support/environment.js";
import { tool } from "../../support/processes.js";
import { NAME, refusalOf, snmptrapd, started } from "./devices.js";

describe("a device that speaks only v1", () => {
  needs("snmpget", "snmptrapd");

  it("ignores the other versions, and sends its traps in v1", async () => {
    const receiver = await snmptrapd();
    const { device, manager } = await started({
      versions: 1,
      users: [{ name: "u" }],
      communities: [{ name: "public" }],
      targets: [{ address: receiver.address, community: "public" }],
    });
    void manager.get([NAME], { version: 1 });
    await manager.get([NAME], { version: 0 });
    expect(manager.received).to.have.length(1);
    const { stderr } = await tool("snmpget", [
      "-v3",
      "-uu",
      "-t0.2",
      "-r0",
      device.addresses[0],
      NAME,
    ]);
    expect(stderr).to.include("Timeout");
    expect((await receiver.lines(1))[0]).to.match(/\|127.0.0.1\|0$/);
  });

  it("is refused with a version that there is not", async () => {
    expect(await refusalOf(started({ versions: [1, 4] }))).to.include("one or more of 1, 2c and 3");
  });
});
