import { expect } from "chai";
import { loadMibs } from "mibwright/codegen";
import { saved, snmptrapd } from "../simulator/device/devices.js";
import { needs, shared } from "../support/environment.js";
import { ownConsole } from "./consoles.js";

const vendor = (folder) => shared("mibs", "vendor", folder);

describe("the traps that the console offers", function () {
  this.timeout(120_000);
  needs("snmptrapd", "shared");

  for (const [folder, module, trap, overrides] of [
    [
      "fortinet",
      "FORTINET-FORTIGATE-MIB",
      "fgTrapVpnTunDown",
      { "1.3.6.1.4.1.12356.100.1.1.1.0": { type: "OctetString", value: "FG1" } },
    ],
    ["juniper", "JUNIPER-VPN-MIB", "jnxVpnIfDown", {}],
  ]) {
    it(`reach snmptrapd with the objects of their definitions, as ${trap} does`, async () => {
      const receiver = await snmptrapd(["format2 %b|%P|%v\\n", "outputOption x"]);
      const mibPath = [folder, "rfc", "net-snmp"].map(vendor);
      const lab = await ownConsole([
        "simulate",
        saved(
          "lab.json",
          JSON.stringify({
            listen: "udp:127.0.0.1:0",
            mibPath,
            targets: [{ address: receiver.address, community: "public" }],
            devices: [{ source: ["IF-MIB", module], rows: 0, overrides }],
          }),
        ),
      ]);
      const library = loadMibs(["IF-MIB", module], { path: mibPath });
      const { notifications } = await lab.get("/devices/1/notifications");
      expect(notifications.map(({ name }) => name)).to.include(trap);
      for (const [at, { oid, name }] of notifications.entries()) {
        const { values } = await lab.get(`/devices/1/notifications/${oid}`);
        await lab.call("POST", "/devices/1/notifications", { name: oid });
        const line = (await receiver.lines(at + 2))[at + 1];
        const [, trapOid, ...varbinds] = line.split("|").slice(2).join("|").split("\t");
        expect(trapOid.endsWith(` .${oid}`), line).to.equal(true);
        const sent = varbinds.map((varbind) => varbind.slice(1).split(" ")[0]);
        const defined = library.nodeAt(oid).elements?.map(({ node }) => node.oid) ?? [];
        expect(
          sent.map((each) => library.nodeAt(each).oid),
          name,
        ).to.deep.equal(defined);
        expect(values, name).to.have.length(sent.length);
      }
    });
  }
});
