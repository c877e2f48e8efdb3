import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { loadMibs } from "mibwright/codegen";
import { needs, root, shared } from "../../support/environment.js";
import { cli, tool } from "../../support/processes.js";

const NAME = "JTEC-MODULEMANAGEMENT-MIB";
const folder = join(root, "mib-bindings", "mibs");

describe("the Jtec MIB files", () => {
  it("have no lint errors, and warn only of the original's none(0)", async () => {
    const { status, stdout } = await cli(["lint", NAME, "JTEC-CORE-MIB", "--format", "json"]);
    expect(JSON.parse(stdout).map(({ code }) => code)).to.deep.equal(["enum-zero", "enum-zero"]);
    expect(status).to.equal(0);
  });

  describe("in net-snmp", () => {
    needs("snmptranslate");
    it("load without a warning, with each name at our OID", async () => {
      const { stdout, stderr } = await tool("snmptranslate", ["-M", folder, "-m", NAME, "-Tz"]);
      expect(stderr.replace(/^Created directory.*\n/gm, "")).to.equal("");
      const theirs = [...stdout.matchAll(/"(jmo\w+)"\s+"([\d.]+)"/g)].map(([, ...pair]) => pair);
      const { nodes } = loadMibs([NAME]).requested[0];
      expect(theirs).to.have.deep.members(nodes.map(({ name, oid }) => [name, oid]));
    });
  });

  describe("beside the scan", () => {
    needs("shared");
    const definitions = (text, pattern) =>
      [...text.matchAll(pattern)].map(([, name, body]) => [name, body.replace(/\s+/g, " ")]);
    const both = (read) =>
      [join(folder, `${NAME}.txt`), shared("reference", "jtec-module-management.txt")].map((file) =>
        read(readFileSync(file, "utf8").replaceAll("ENTERPRISE itec", "ENTERPRISE jtec")),
      );

    it("have each object's place, type, access, default and variables", () => {
      const CLAUSES = [
        /Jmo\w+|$/,
        /read-only|read-write|not-accessible|$/,
        /(?<=DEFVAL \{ |" \{ )\S+(?= \})|$/,
        /(?<=::= ).*/,
      ];
      const [ours, scanned] = both((text) =>
        definitions(text, /(jmo\w+) (?:OBJECT.[A-Z]+|TRAP-TYPE)(.*?::= (?:\{.*?\}|\d+))/gs).map(
          ([name, body]) => [
            name,
            ...CLAUSES.map((clause) => clause.exec(body)[0]),
            ...(body.includes("VARIABLES") ? body.split('"')[0].match(/jmo\w+/g) : []),
          ],
        ),
      );
      expect(ours).to.have.length(79);
      expect(ours).to.deep.equal(scanned);
    });

    it("have each enumeration", () => {
      const [ours, scanned] = both((text) =>
        definitions(text, /(Jmo\w+)\s+::= INTEGER \\?\{((?:\s*[\w-]+ ?\(\d\),?)+)/g).map(
          ([name, labels]) => [name, labels.replaceAll(" ", "").replaceAll("_", "-")],
        ),
      );
      expect(ours).to.have.length(11);
      expect(ours).to.deep.equal(scanned);
    });
  });
});
