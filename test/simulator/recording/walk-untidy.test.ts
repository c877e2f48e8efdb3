// Walks as people have them: edited, pasted, or saved by other tools.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { needs, scratchFolder } from "../../support/environment.js";
import { ACME, contentOf, refusalOf, saved, started } from "./support.js";

const OID = `.${ACME}.9.1`;
const NEXT = `.${ACME}.9.2 = INTEGER: 7`;
const IF_ENTRY = "1.3.6.1.2.1.2.2.1";
const GUESSED = "types are guessed where neither the walk nor a MIB gives them";

const hex = (digits) => `Hex-STRING: ${digits.toUpperCase().match(/../g).join(" ")}`;
const text = (string) => (string === "" ? '""' : hex(Buffer.from(string).toString("hex")));
const MAC = hex("001b2c030405");

async function served(lines) {
  const file = saved(Buffer.from(`${[lines].flat().join("\n")}\n`), "device.txt");
  const { port, warnings } = await started(file);
  const content = await contentOf(port);
  return {
    content,
    values: content.map((line) => line.replace(/^\S+ = /, "")),
    warnings: warnings.map((each) => each.replace(file, "")),
  };
}

/** Each is the text after an OID. They are all put in one walk. */
async function expectServed(cases) {
  const { values, warnings } = await served(cases.map(([given], at) => `${OID}.${at} = ${given}`));
  expect(warnings).to.deep.equal([]);
  expect(values.map((value, at) => [cases[at][0], value])).to.deep.equal(cases);
}

describe("an untidy walk", () => {
  needs("snmpbulkwalk");

  it("may spell hex in any way", () =>
    expectServed([
      ["Hex-STRING: c4:7:4f:a6:0:1", hex("c4074fa60001")],
      ...[
        "0:1b:2c:3:4:5",
        "001B2C030405",
        "001B 2C03 0405",
        "00-1B-2C-03-04-05",
        "001b.2c03.0405",
        "0x001b2c030405",
        "0x00 0x1B 0x2C 0x03 0x04 0x05",
        "0 1b 2c 3 4 5",
        '"00 1B 2C 03 04 05 "',
        "00 1B 2C\n   03 04 05",
        "001B2C\n030405",
        "00 1B 2C\n\n03 04 05",
        "00 1B 2C 03 04 05 # uplink",
        "00 1B 2C 03 04 05  octets",
      ].map((written) => [`Hex-STRING: ${written}`, MAC]),
      ["HEX-STRING: 000000000000", hex("000000000000")],
      ["Hex-STRING:", '""'],
      ["BITS: 80 00", hex("8000")],
      ["BITS: 90 up(0) 3 # two", hex("90")],
      ["BITS: 00 20 10", hex("0020")],
    ]));

  it("may spell types and numbers in other ways", () =>
    expectServed([
      ["IpAddress: 010.001.002.003", "IpAddress: 10.1.2.3"],
      ["IPADDRESS: C0 00 02 01", "IpAddress: 192.0.2.1"],
      ["NULL:", "NULL"],
      ["Counter32::  5", "Counter32: 5"],
      ["INTEGER:5", "INTEGER: 5"],
      ['INTEGER: "5"', "INTEGER: 5"],
      ["INTEGER: up (1)", "INTEGER: 1"],
      ["Gauge32: 0x1F", "Gauge32: 31"],
      ["INTEGER: -31 0.1 dBm", "INTEGER: -31"],
      ["INTEGER: 7 100 ms", "INTEGER: 7"],
      ["Timeticks: 2 days, 0:00:01", "17280100"],
      ["OID:: 1.3.6.1. # none", "OID: .1.3.6.1"],
    ]));

  it("has the quotes taken off its strings", async () => {
    await expectServed([
      ['STRING:: "one"', text("one")],
      ['STRING:: ""', '""'],
      ['STRING:  "two" ', text("two")],
      ['STRING: "three" # the third', text("three")],
      ['STRING: "C:\\"', text("C:\\")],
      ['STRING: rack of 19"', text('rack of 19"')],
      ['STRING: "\\\\server\\share"', text("\\\\server\\share")],
      ['STRING: "a "b" c"', text('a "b" c')],
      ['STRING:\n"wrapped"', text("wrapped")],
      ["STRING: “four”", text("four")],
      ["STRING: &quot;five&quot;", text("five")],
      ['STRING: "six" End of MIB', text("six")],
    ]);
    const column = ["bare", '"quoted"', "", '"D:\\"'];
    const { values, warnings } = await served(
      column.map((each, at) => `.${IF_ENTRY}.2.${at} = STRING: ${each}`),
    );
    expect(values).to.deep.equal(["bare", "quoted", "", "D:\\"].map(text));
    expect(warnings).to.deep.equal([]);
  });

  it("keeps quotes that snmpwalk cannot have added, and says so", async () => {
    const { values, warnings } = await served([
      "IF-MIB::ifAlias.1 = STRING: bare",
      'IF-MIB::ifAlias.2 = STRING: "uplink"',
    ]);
    expect(values).to.deep.equal(["bare", '"uplink"'].map(text));
    expect(warnings).to.have.length(1);
    expect(warnings[0]).to.match(/^:2: the quotes are served/);
  });

  it("has comments and empty lines kept out of the string above them", () =>
    expectServed([
      ["STRING: one\n# a comment", text("one")],
      [`STRING: two\nlines\n\n  # a comment\n#${NEXT}\n`, text("two\nlines")],
      ['STRING: "three"\n# a "comment"', text("three")],
      ['STRING: "four\n# its own"', text("four\n# its own")],
      ["STRING: ####\n# banner\n####", text("####\n# banner\n####")],
      ["STRING: 0:1b:2c:3:4:5\n# a comment", MAC],
      ["INTEGER: 5\n", "INTEGER: 5"],
      ["STRING: six\n", text("six")],
      ["STRING: late\nsnmpwalk: Timeout", text("late")],
      [
        "STRING: joined\nMIB search path: /mibs\nCannot find module (A-MIB): At line 0",
        text("joined"),
      ],
      ["STRING: seven\n```", text("seven")],
    ]));

  it("keeps what may be a note below a string without quotes, and says so", async () => {
    const strings = ["a\n=== ports ===", "b\nthe other switch:", "c\nits own line"];
    const { values, warnings } = await served(
      strings.map((each, at) => `${OID}.${at} = STRING: ${each}`),
    );
    expect(values).to.deep.equal(strings.map(text));
    expect(warnings).to.deep.equal([
      ':2: "=== ports ===" is served as part of the string on line 1; if it is a note, start it with #',
      ':4: "the other switch:" is served as part of the string on line 3; if it is a note, start it with #',
    ]);
  });

  it("ends an address or a date with its line, and reports prose that joins other strings", async () => {
    const { values, warnings } = await served([
      "SNMPv2-MIB::sysName.0 = STRING: core",
      "we replaced this switch in May",
      "IF-MIB::ifPhysAddress.1 = STRING: 0:1b:2c:3:4:5",
      "uplink",
    ]);
    expect(values).to.deep.equal([
      text("core\nwe replaced this switch in May"),
      "Hex-STRING: 00 1B 2C 03 04 05",
    ]);
    expect(warnings).to.deep.equal([
      ':2: "we replaced this switch in May" is served as part of the string on line 1; if it is a note, start it with #',
      ':4: skipped: "uplink" is not part of a variable',
    ]);
  });

  it("has the MIB's type for a named object's bare number, as UCD-SNMP prints it", async () => {
    const { values, warnings } = await served([
      "system.sysUpTime.0 = Timeticks: (5) 0:00:00.05",
      "system.sysServices.0 = 72",
      "interfaces.ifTable.ifEntry.ifLastChange.1 = 9",
    ]);
    expect([values, warnings]).to.deep.equal([["5", "INTEGER: 72", "9"], []]);
  });

  const CLEAN = [
    "SNMPv2-MIB::sysDescr.0 = STRING: Acme OS à la carte",
    "SNMPv2-MIB::sysUpTime.0 = Timeticks: (100) 0:00:01.00",
    `${OID} = Hex-STRING: 00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F `,
    "10 11 ",
    `${OID}.1 = STRING: "a b"`,
    NEXT,
  ];
  for (const [form, respell] of Object.entries({
    "no-break spaces": (line) => line.replaceAll(" ", "\u00a0"),
    "no-break spaces after its types and lines": (line) =>
      line.replace(": ", ":\u00a0").replace(/(?<=["\d])$/, "\u00a0"),
    "HTML's spaces": (line) => line.replaceAll(" ", "&nbsp;"),
    colours: (line) => `\x1b[01;32m\x1b[K${line.replace(" = ", "\x1b[m = \x1b[38;5;9m")}\x1b[0m`,
    "a pager's wiped prompts": (line) => `---(more 12%)---\r${" ".repeat(40)}\r${line}`,
    "a remote shell's line ends": (line) => `${line}\r\r`,
    "lines padded to a screen's width": (line) => line.padEnd(132),
    "an indent": (line) => `    ${line}`,
    tabs: (line) => line.replace(" = ", "\t=\t"),
    "no spaces around its equals signs": (line) => line.replace(" = ", "="),
    "no equals signs": (line) => line.replace(" = ", " "),
    "byte-order marks": (line) => `\ufeff${line}`,
  })) {
    it(`is the same with ${form}`, async () => {
      const [clean, untidy] = await Promise.all([served(CLEAN), served(CLEAN.map(respell))]);
      expect(clean.values).to.have.length(5);
      expect(untidy).to.deep.equal({ ...clean, warnings: [] });
    });
  }

  it("keeps a no-break space that is only within a string", () =>
    expectServed([
      ['STRING: "5\u00a0V"', text("5\u00a0V")],
      ["STRING: 5\u00a0V", text("5\u00a0V")],
    ]));

  const LONG = `1.3${".1".repeat(127)}`;
  const TOO_LONG = "is not an OID: it has more than 128 numbers, which is the limit";
  for (const [line, cause] of [
    [`${OID} = Hex-STRING: 00 1B XX XX`, "is not pairs of hex digits"],
    [`${OID} = Hex-STRING: 00 1B ...`, "is not pairs of hex digits"],
    [`${OID} = Hex-STRING: 00 1B hidden`, "is not pairs of hex digits"],
    [`${OID} = Hex-STRING: 001B2`, "is not pairs of hex digits"],
    [`${OID} = Hex-STRING: 00 1B\n--More--\n2C 03`, '"--More--" is not pairs of hex digits'],
    [`${OID} = STRING: "cut sho`, "has no closing quote"],
    [`${OID} = STRING: "one" two`, "goes on after its closing quote"],
    [`${OID} = Counter32: 1 234 567`, "is not a whole number"],
    [`${OID} = Counter32: 1 234 567 bytes`, "is not a whole number"],
    [`${OID} = INTEGER: 1 ${OID}.1`, "is not a whole number"],
    [`${OID} = Timeticks: 12 weeks, 1 day`, "is not a whole number"],
    [`${OID} = Timeticks: 5 seconds`, "is not a whole number"],
    [`${OID} = BITS: 80 0G 01`, '"0G" is not a hex byte or a bit name'],
    [`${OID} = BITS: 80 1`, '"1" is not a hex byte or a bit name'],
    [`${OID} = STRING: "a"${OID}.1 = STRING: "b"`, "goes on after its closing quote"],
    [`${OID} = STRING: a${OID}.1 = INTEGER: 2`, "runs into the next variable"],
    [`${OID} = STRING: aIF-MIB::ifMtu.1 = INTEGER: 2`, "runs into the next variable"],
    [`${OID} = Counter64: 12345\n6789`, "seems to go on in the next line"],
    [`${OID} = OID: .1.3.6.1.4\n.1.32473`, "seems to go on in the next line"],
    [`${OID} = Gauge32: 12 345 V`, "is not a whole number"],
    [`${OID} 5`, "is not NAME = VALUE"],
    [`${OID}|2|5`, "is not NAME = VALUE"],
    [`${OID} = Counter32: 1.5`, "is not a whole number"],
    [`${OID} = INTEGER: 1 ${OID}.1 = INTEGER: 2`, "is not a whole number"],
    [`${OID} = Timeticks: 5 hours 3 minutes`, "is not a whole number"],
    [`${OID} = IpAddress: none`, '"none" is not an IPv4 address'],
    [`${OID} = INTEGER:`, "it has no value"],
    ["SNMPv2-MIB::sysName.0 = STRNG: name", "has no type that snmpwalk prints"],
    [`> ${OID} = INTEGER: 1`, "is not NAME = VALUE"],
    [OID, "is not NAME = VALUE"],
    [`.${LONG} = INTEGER: 1`, TOO_LONG],
    [`${OID} = OID: .${LONG}`, TOO_LONG],
    [`IF-MIB::ifIndex.${LONG} = INTEGER: 1`, TOO_LONG],
  ]) {
    it(`skips ${JSON.stringify(line.replace(OID, "OID").slice(0, 50))}, with its line and cause`, async () => {
      const { values, warnings } = await served([`.${ACME}.8 = STRING: above`, line, NEXT]);
      expect(values).to.deep.equal([text("above"), "INTEGER: 7"]);
      expect(warnings[0])
        .to.match(/^:2: skipped: /)
        .and.include(cause);
    });
  }

  it("finds the modules beside it, and not those beside another walk", async () => {
    const folder = scratchFolder();
    for (const [name, arc] of [["a", 1], ["b", 2], ["c"]]) {
      mkdirSync(join(folder, name));
      saved(["OWN-MIB::own.0 = INTEGER: 1", NEXT], "device.walk", join(folder, name));
      const module = `OWN-MIB DEFINITIONS ::= BEGIN own OBJECT IDENTIFIER ::= { iso 3 ${arc} } END`;
      if (arc) saved(module, "own.mib", join(folder, name));
    }
    const { port } = await started(folder, { communities: undefined });
    const firstOf = async (name) => (await contentOf(port, { community: `${name}/device` }))[0];
    expect([await firstOf("a"), await firstOf("b"), await firstOf("c")]).to.deep.equal([
      "1.3.1.0 = INTEGER: 1",
      "1.3.2.0 = INTEGER: 1",
      NEXT.slice(1),
    ]);
  });
});

describe("another tool's walk", () => {
  needs("snmpbulkwalk");

  const DEVICE = [
    `1.3.6.1.2.1.1.1.0 = ${text('Acme "OS" 1.0')}`,
    `1.3.6.1.2.1.1.2.0 = OID: .${ACME}`,
    "1.3.6.1.2.1.1.3.0 = 64461",
    '1.3.6.1.2.1.1.4.0 = ""',
    `1.3.6.1.2.1.1.5.0 = ${text("42")}`,
    `${IF_ENTRY}.5.1 = Gauge32: 1000`,
    `${IF_ENTRY}.6.1 = ${MAC}`,
    `${IF_ENTRY}.10.1 = Counter32: 9`,
    "1.3.6.1.2.1.4.20.1.1.192.0.2.1 = IpAddress: 192.0.2.1",
  ];
  const oids = DEVICE.map((line) => line.split(" ")[0]);
  const names = [
    "sysDescr.0",
    "sysObjectID.0",
    "sysUpTime.0",
    "sysContact.0",
    "sysName.0",
    "ifSpeed.1",
    "ifPhysAddress.1",
    "ifInOctets.1",
    "ipAdEntAddr.192.0.2.1",
  ];
  const shown = ({ oid = `.${ACME}`, ticks = "64461", mac = "00 1B 2C 03 04 05" }) => [
    'Acme "OS" 1.0',
    oid,
    ticks,
    "",
    "42",
    "1000",
    mac,
    "9",
    "192.0.2.1",
  ];
  const TYPES = [
    "OctetString",
    "OID",
    "TimeTicks",
    "OctetString",
    "OctetString",
    "Gauge",
    "OctetString",
    "Counter32",
    "IpAddress",
  ];
  const ASN_TYPES = [
    "OCTET_STR",
    "OBJECT_ID",
    "TIMETICKS",
    "OCTET_STR",
    "OCTET_STR",
    "UNSIGNED",
    "OCTET_STR",
    "COUNTER",
    "IPADDRESS",
  ];
  const paessler = (time) =>
    shown({ oid: ACME }).map(
      (value, at) => `${time}${oids[at]} = "${value}" [ASN_${ASN_TYPES[at]}]`,
    );
  const flaw = (line) =>
    `:${line}: Paessler's SNMP Tester may print other octets than a binary string had, such as 20 for 00`;
  const browsed = shown({ ticks: "10 minutes 44 seconds (64461)", mac: "00-1B-2C-03-04-05" });

  for (const [tool, lines, warnings = []] of [
    ["Checkmk", shown({ mac: '"00 1B 2C 03 04 05 "' }).map((value, at) => `.${oids[at]} ${value}`)],
    [
      "JunOS",
      [
        "ops@edge> show snmp mib walk 1",
        ...shown({ oid: "enterprises.32473", mac: "00 1b 2c 03  04 05 " }).map(
          (value, at) => `${names[at].padEnd(13)} = ${value}`,
        ),
        "",
        "{master:0}",
        "ops@edge> ",
      ],
    ],
    [
      "Paessler's SNMP Tester",
      [
        "----------------------- New Test -----------------------",
        "1/2/2026 9:05:01 AM (3 ms) : Walk 1.3.6.1",
        ...paessler("1/2/2026 9:05:01 AM (12 ms) : "),
        "1/2/2026 9:05:02 AM (90 ms) : Done",
      ],
      [flaw(9)],
    ],
    ["Paessler's SNMP Tester, with the times cut off", paessler(""), [flaw(7)]],
    [
      "SnmpSoft's SnmpWalk",
      [
        ...shown({ oid: ACME, ticks: "0:10:44.61" }).map(
          (value, at) => `OID=.${oids[at]}, Type=${TYPES[at]}, Value=${value}`,
        ),
        "Total: 9",
      ],
    ],
    [
      "iReasoning's MIB Browser",
      browsed.map((value, at) => `Name/OID: ${names[at]}; Value (${TYPES[at]}): ${value}`),
    ],
    [
      "iReasoning's table of results",
      browsed.map((value, at) => [names[at], value, TYPES[at], "192.0.2.1:161"].join("\t")),
    ],
  ]) {
    it(`gives back the device, from ${tool}`, async () => {
      for (const end of ["", "\r"]) {
        expect(await served(lines.map((line) => line + end))).to.deep.include({
          content: DEVICE,
          warnings,
        });
      }
    });
  }

  it("has types guessed so that each value prints as it did", async () => {
    const cases = [
      ["5", "INTEGER: 5"],
      ["007", text("007")],
      ["-5000000000", text("-5000000000")],
      ["15.1.300.2", text("15.1.300.2")],
      ["Counter: 5", text("Counter: 5")],
      ["10 20", text("10 20")],
      ["12:30:00", text("12:30:00")],
      ["", '""'],
      [`"${"0A FF ".repeat(20)}"`, hex("0aff".repeat(20))],
      ["07 ea 01 02 ", hex("07ea0102")],
    ];
    const { values, warnings } = await served(cases.map(([given], at) => `${OID}.${at} ${given}`));
    expect(values).to.deep.equal(cases.map(([, value]) => value));
    expect(warnings).to.deep.equal([`:1: ${GUESSED}`]);
  });

  it("has JunOS's names that stand alone taken for empty strings", async () => {
    const { values, warnings } = await served([
      "sysDescr.0    = Acme",
      "v1.2",
      "sysContact.0 ",
      "sysName.0     = edge",
      "sysLocation.0",
      "sysServices.0 = 4",
      ...Array.from({ length: 20 }, (_, at) => `ifPhysAddress.${at + 1}`),
    ]);
    const first = [text("Acme\nv1.2"), '""', text("edge"), '""', "INTEGER: 4"];
    expect(values).to.deep.equal([...first, ...Array(20).fill('""')]);
    expect(warnings).to.deep.equal([]);
  });

  it("has JunOS's indexes read, and its unknown names reported", async () => {
    const { content, warnings } = await served([
      "ops@edge> show snmp mib walk 1 ascii",
      'vacmGroupName.2."ab" = ops',
      'snmpNotifyTag."ab" = all',
      "jnxBoxDescr.0 = Acme",
    ]);
    expect(content).to.deep.equal([
      `1.3.6.1.6.3.13.1.1.1.2.97.98 = ${text("all")}`,
      `1.3.6.1.6.3.16.1.2.1.3.2.2.97.98 = ${text("ops")}`,
    ]);
    expect(warnings).to.deep.equal([
      ":4: skipped: no module defines jnxBoxDescr; give its MIB, as JunOS prints only names",
    ]);
  });

  it("may have strings of several lines, and a last line that was cut", async () => {
    const { values, warnings } = await served([
      `9:05:01 (1 ms) : ${ACME}.1 = "two`,
      'lines" [ASN_OCTET_STR]',
      `9:05:01 (2 ms) : ${ACME}.2 = "cut`,
    ]);
    expect(values).to.deep.equal([text("two\nlines")]);
    expect(warnings).to.deep.equal([":3: skipped: it does not end as in Paessler's SNMP Tester"]);
  });

  it("is refused by name in JunOS's XML", async () => {
    const file = saved(["<rpc-reply>", "<snmp-object-information>", "<name>sysName.0</name>"]);
    expect(await refusalOf(file)).to.include("JunOS's XML");
  });
});
