import { existsSync, readdirSync } from "node:fs";
import { basename, delimiter, dirname, join } from "node:path";
import { expect } from "chai";
import { needs, shared } from "../../support/environment.js";
import { FUZZ_SCALE } from "../../support/fuzz.js";
import { started } from "../recording/support.js";
import { judged } from "./judge.js";

const FOLDER = shared("mibs", "vendor");
/** The others take minutes, and wait for `npm run fuzz`. */
const QUICK = [
  "mikrotik/mikrotik.mib",
  "3com/a3com-huawei-acl.mib",
  "rfc/IP-MIB.txt",
  "rfc/RMON-MIB.txt",
];
/** net-snmp drops the labels that are STATUS keywords, and columns whose type was not imported. */
const MISREAD =
  /^(?:appc\w+Crypto\w*|tpmCurReportCompletion|dot3adIPPDebugDRCPRxState|h3cRprMacLearnRowStatus|rlDot3adAggPortLacpRxState|flowDataStatus|mdmLineCapabilitiesEnableGranted)\b/;

const everyFile = () =>
  readdirSync(FOLDER).flatMap((vendor) =>
    readdirSync(join(FOLDER, vendor)).map((name) => `${vendor}/${name}`),
  );

describe("vendors' modules as devices", () => {
  needs("shared", "snmpbulkwalk", "snmptranslate");

  const names = FUZZ_SCALE > 1 && existsSync(FOLDER) ? everyFile() : QUICK;
  for (const name of names.filter((each) => basename(each) !== "README")) {
    it(`${name} obeys its MIB, and takes writes`, async () => {
      const file = join(FOLDER, name);
      const mibPath = [dirname(file), join(FOLDER, "rfc"), join(FOLDER, "net-snmp")];
      const { port } = await started(file, { mibPath });
      const { violations, seen } = await judged(port, ["-M", mibPath.join(delimiter), "-m", file]);
      expect(violations.filter((violation) => !MISREAD.test(violation))).to.deep.equal([]);
      if (QUICK.includes(name)) expect(seen.writes).to.be.above(0);
    });
  }
});
