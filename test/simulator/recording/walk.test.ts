// The real snmpwalk saves a device, and what is served from that is compared with the device.
import { join } from "node:path";
import { expect } from "chai";
import { needs } from "../../support/environment.js";
import { ACME, contentOf, printedBy, refusalOf, saved, started } from "./support.js";
import { FIXTURES, SAMPLE, WITH_MIBS } from "./walk-sample.js";

async function servedFrom(content, options = { mibPath: [FIXTURES] }) {
  const file = saved(content, "device.txt");
  const { port, warnings } = await started(file, options);
  return {
    content: await contentOf(port),
    warnings: warnings.map((each) => each.replace(file, "")),
  };
}

async function walked(flags, lines = SAMPLE) {
  const { port } = await started(saved(lines));
  const [text, original] = await Promise.all([
    printedBy("snmpwalk", ["-v2c", "-cpublic", ...flags, `127.0.0.1:${port}`, ".1"]),
    contentOf(port),
  ]);
  expect(original).to.have.length(lines.length);
  return { text, original };
}

/** For an index in quotes, or for types that are not printed. */
const isCaveat = (warning) => /a dot in a quoted index|types are guessed/.test(warning);

describe("a saved walk", () => {
  needs("snmpwalk", "snmpbulkwalk");

  const MODES = [
    "",
    "-On",
    "-Of",
    "-Os",
    "-Ou",
    "-Oe",
    "-Ot",
    "-Ox",
    "-OU",
    "-Ob",
    "-OX",
    "-OE",
    "-OT",
    "-O0",
    "-OQ",
    "-Oq",
    "-OQn",
    "-OneUt",
  ];
  for (const mode of MODES) {
    it(`gives back the device, from snmpwalk ${mode} with MIBs`, async () => {
      const { text, original } = await walked([...WITH_MIBS, mode || []].flat());
      const { content, warnings } = await servedFrom(text);
      expect(warnings.filter((warning) => !isCaveat(warning))).to.deep.equal([]);
      expect(content).to.deep.equal(original);
    });
  }

  for (const mode of ["", "-On", "-Of", "-Ot", "-Ox", "-OT"]) {
    it(`gives back the device, from snmpwalk ${mode} without MIBs`, async () => {
      const { text, original } = await walked([mode || []].flat());
      expect(await servedFrom(text, {})).to.deep.equal({ content: original, warnings: [] });
    });
  }

  it("is not read by the hints of a MIB that snmpwalk did not have", async () => {
    const { text, original } = await walked(WITH_MIBS.with(-1, "SNMPv2-MIB"));
    const mibs = [join(FIXTURES, "ACME-WALK-MIB.mib")];
    expect(await servedFrom(text, { mibs })).to.deep.equal({ content: original, warnings: [] });
  });

  it("has the dots that -Oa printed for octets that are not text", async () => {
    const fields = ["4|text", "4x|41ff42", "2|1"];
    const { text, original } = await walked(
      ["-Oa"],
      fields.map((field, at) => `${ACME}.9.${at}|${field}`),
    );
    const { content } = await servedFrom(text, {});
    expect(content).to.deep.equal(original.with(1, `${ACME}.9.1 = Hex-STRING: 41 2E 42`));
  });

  it("has its types guessed, with a warning, if neither it nor a MIB has them", async () => {
    const fields = [
      "2|-5",
      "4|text",
      "4x|00ff",
      "6|1.3.6.1",
      "64|192.0.2.1",
      "67|8640001",
      "70|5000000000",
    ];
    const { text, original } = await walked(
      ["-OQ"],
      fields.map((field, at) => `${ACME}.9.${at}|${field}`),
    );
    expect(await servedFrom(text, {})).to.deep.equal({
      content: original,
      warnings: [":1: types are guessed where neither the walk nor a MIB gives them"],
    });
  });

  it("keeps what the device sent against its MIB, and the other types in an Opaque", async () => {
    const lines = [
      ...["2.1|2|5", "4.1|4|up", "7.1|65|3", "10.1|66|9", "11.1|4x|c0000201", "12.1|5|"],
      ...["16.1|68x|9f79083ff8000000000000", "16.2|68x|9f760105", "16.3|68x|0102ff"],
    ].map((line) => `${ACME}.1.1.${line}`);
    const { text, original } = await walked(WITH_MIBS, lines);
    expect(text).to.include("Wrong Type");
    expect(await servedFrom(text)).to.deep.equal({ content: original, warnings: [] });
  });

  const command = "snmpwalk -v2c -c public 192.0.2.1";
  const crlf = (text) => text.replaceAll("\n", "\r\n");
  for (const [form, save] of Object.entries({
    "between a shell's prompts": (text) => `ops@lab:~$ ${command}\n${text}ops@lab:~$ \n`,
    "after a banner, and with the end of a v1 walk": (text) =>
      `Last login: today\n\n${text}End of MIB\n`,
    "with CRLF": (text) => crlf(`C:\\Users\\ops> ${command}\n${text}`),
    "by PowerShell": (text) =>
      Buffer.from(crlf(`\ufeffPS C:\\> ${command}\n${text}PS C:\\> `), "utf16le"),
  })) {
    it(`is the same when saved ${form}`, async () => {
      for (const flags of [WITH_MIBS, []]) {
        const { text, original } = await walked(flags);
        const { content, warnings } = await servedFrom(save(text));
        expect(warnings.filter((warning) => !isCaveat(warning))).to.deep.equal([]);
        expect(content).to.deep.equal(original);
      }
    });
  }

  it("has each broken line reported with its place, and a missing module once", async () => {
    const { content, warnings } = await servedFrom([
      "IF-MIB::ifIndex.1 = INTEGER: 1",
      "--More--",
      "IF-MIB::ifType.1 = INTEGER: nonsense",
      "IF-MIB::ifPhysAddress.1 = Hex-STRING: 00 1",
      "IF-MIB::ifInOctets.1 = Counter32: 4294967296",
      "IF-MIB::ifInErrors.1 = No Such Instance currently exists at this OID",
      "OTHER-MIB::one.0 = INTEGER: 1",
      "OTHER-MIB::two.0 = INTEGER: 2",
      'ACME-WALK-MIB::peerCount.ipv4."192.0.2.99999999999".192.0.2.2 = Counter32: 1',
    ]);
    expect(content).to.deep.equal(["1.3.6.1.2.1.2.2.1.1.1 = INTEGER: 1"]);
    expect(warnings).to.deep.equal([
      ':2: skipped: "--More--" is not part of a variable',
      ':3: skipped: "nonsense" is not a whole number',
      ':4: skipped: "00 1" is not pairs of hex digits',
      ":5: skipped: 4294967296 is outside 0..4294967295",
      ':9: skipped: "192.0.2.99999999999" is not a value of peerAddress',
      ":7: skipped, with 1 more: the module OTHER-MIB is not on the MIB path; give its MIB, or walk again with -On",
    ]);
  });

  it("is refused if nothing in it is usable", async () => {
    const file = saved(["OTHER-MIB::one.0 = INTEGER: 1"]);
    expect(await refusalOf(file)).to.equal(`${file}: no line of it holds a usable value`);
  });
});
