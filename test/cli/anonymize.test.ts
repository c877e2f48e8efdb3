import { existsSync, linkSync, readFileSync, symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { saved } from "../simulator/device/devices.js";
import { needs, scratchFolder } from "../support/environment.js";
import { itRuns } from "../support/pages.js";
import { cli } from "../support/processes.js";

const RECORDING = `# Recorded at Acme
1.3.6.1.2.1.1.1.0|4|Example Switch X200
1.3.6.1.2.1.1.5.0|4|acme-tokyo
1.3.6.1.2.1.1.6.0|4:writecache|value=Acme Tower
1.3.6.1.4.1.32473.1.0|4|Falcon Nine
`;
const MODULE = `ACME-MIB DEFINITIONS ::= BEGIN
IMPORTS OBJECT-TYPE, enterprises FROM SNMPv2-SMI;
acmeModel OBJECT-TYPE SYNTAX OCTET STRING MAX-ACCESS read-only STATUS current DESCRIPTION ""
  ::= { enterprises 32473 1 }
END`;

async function anonymized(file, ...more) {
  const out = join(scratchFolder(), "copy.snmprec");
  const result = await cli(["anonymize", file, "--out", out, ...more]);
  return { ...result, copy: existsSync(out) ? readFileSync(out, "latin1") : undefined };
}

describe("mibwright anonymize", () => {
  it("writes a copy without comments and variations, and lists the text that it kept", async () => {
    const { status, stdout, stderr, copy } = await anonymized(saved("a.snmprec", RECORDING));
    expect([status, stdout]).to.eql([0, 'sysDescr.0 = "Example Switch X200"\n']);
    expect(stderr).to.include("left out 1 variation").and.include("wrote 4 values");
    expect(copy).to.match(/^# mibwright recording, format 1\n/);
    expect(copy + stdout + stderr).not.to.match(/acme|tokyo|tower|falcon/i);
  });

  it("keeps a vendor's model if it is given the MIB", async () => {
    const { stdout } = await anonymized(
      saved("a.snmprec", RECORDING),
      "-m",
      saved("ACME-MIB.txt", MODULE),
    );
    expect(stdout).to.include('acmeModel.0 = "Falcon Nine"');
  });

  it("never overwrites its input, under any name", async () => {
    const file = saved("a.snmprec", RECORDING);
    symlinkSync(file, `${file}.soft`);
    linkSync(file, `${file}.hard`);
    for (const out of [file, `${file}.soft`, `${file}.hard`]) {
      const { status, stderr } = await cli(["anonymize", file, "--out", out]);
      expect([status, readFileSync(file, "latin1")]).to.eql([1, RECORDING]);
      expect(stderr).to.include("is the recording itself");
    }
  });

  it("writes nothing for a file that is too large, or is not a recording", async () => {
    const large = saved("large.snmprec", RECORDING);
    truncateSync(large, 129 * 1024 * 1024);
    for (const [file, cause] of [
      [large, "large.snmprec"],
      [saved("ACME-MIB.txt", MODULE), "is a MIB module"],
    ]) {
      const { status, stderr, copy } = await anonymized(file);
      expect([status, copy]).to.eql([1, undefined]);
      expect(stderr).to.include(cause);
    }
  });

  describe("in the manual", () => {
    needs("bash");
    itRuns("docs/anonymize.md");
  });
});
