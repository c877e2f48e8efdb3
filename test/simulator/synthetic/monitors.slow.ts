// Devices that are made from a MIB alone, as NUT and a Nagios plugin see them.
import { userInfo } from "node:os";
import { expect } from "chai";
import { needs, scratchFolder, shared } from "../../support/environment.js";
import { netSnmpEnvironment, run } from "../../support/processes.js";
import { started } from "../recording/support.js";

const SNMP_UPS = "/lib/nut/snmp-ups";
const CHECK_PRINTER = "/usr/lib/nagios/plugins/check_printer_health";
const mibPath = [shared("mibs", "vendor", "rfc")];

for (const seed of [1, 2, 3]) {
  describe(`a device from a standard MIB, with the seed ${seed}`, () => {
    needs("shared", SNMP_UPS, CHECK_PRINTER);

    it("is a healthy UPS to NUT", async () => {
      const { port } = await started("UPS-MIB", { mibPath, seed });
      const settings = [`port=127.0.0.1:${port}`, "mibs=ietf", "snmp_version=v2c"].flatMap(
        (each) => ["-x", each],
      );
      const { stdout } = await run(
        SNMP_UPS,
        ["-u", userInfo().username, "-s", "ups", "-d", "1", ...settings],
        {
          env: { ...netSnmpEnvironment(), NUT_STATEPATH: scratchFolder() },
        },
      );
      const ups = Object.fromEntries(stdout.split("\n").map((line) => line.split(": ")));
      expect(ups).to.include({
        "ups.status": "OL",
        "ups.timer.shutdown": "-1",
        "ups.test.result": "done and passed",
      });
      expect(ups).not.to.have.property("ups.alarm");
      const number = (name) => Number(ups[name]);
      expect(number("input.L1.frequency")).to.be.within(49, 51);
      expect(number("input.L1-N.voltage"))
        .to.be.above(number("input.transfer.low"))
        .and.below(number("input.transfer.high"));
      expect(number("battery.runtime")).to.be.above(number("battery.runtime.low"));
      expect(number("battery.charge")).to.be.within(80, 100);
    });

    it("is a healthy printer to check_printer_health", async () => {
      const { port } = await started(["Printer-MIB", "HOST-RESOURCES-MIB", "SNMPv2-MIB"], {
        mibPath,
        seed,
      });
      const device = ["--hostname", "127.0.0.1", "--port", String(port), "--community", "public"];
      for (const [mode, verdict] of [
        ["hardware-health", "hardware working fine"],
        ["supplies-status", "supplies status is fine"],
      ]) {
        const { stdout, stderr } = await run(CHECK_PRINTER, [
          ...device,
          "--statefilesdir",
          scratchFolder(),
          "--mode",
          mode,
        ]);
        expect(stdout + stderr).to.include(`OK - ${verdict}`);
      }
    });
  });
}
