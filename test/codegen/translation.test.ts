import { readFileSync } from "node:fs";
import { expect } from "chai";
import { Tag } from "../../agent/ber/tag.js";
import { loadMibs } from "../../codegen/load/load.js";
import { Translator } from "../../codegen/render/translator.js";
import { Naming } from "../../console/lab/naming.js";
import { fromValue, toApiValue, toTypedValue } from "../../console/lab/values.js";
import { ACME, refusalOf, saved, started } from "../simulator/recording/support.js";
import { RawManager } from "../support/agents.js";
import { root } from "../support/environment.js";
import { cli, run } from "../support/processes.js";

const moduleText = (name, arc, objects) => `${name} DEFINITIONS ::= BEGIN
IMPORTS OBJECT-TYPE, enterprises, Integer32, Gauge32, IpAddress, TimeTicks FROM SNMPv2-SMI
  TEXTUAL-CONVENTION, DateAndTime, DisplayString, MacAddress FROM SNMPv2-TC
  InetAddress FROM INET-ADDRESS-MIB;
Tenths ::= TEXTUAL-CONVENTION DISPLAY-HINT "d-1" STATUS current DESCRIPTION "" SYNTAX Gauge32
system OBJECT IDENTIFIER ::= { enterprises 32473 ${arc} }
${Object.entries(objects)
  .map(
    ([object, syntax], at) => `${object} OBJECT-TYPE SYNTAX ${syntax} MAX-ACCESS read-write
      STATUS current DESCRIPTION "" ::= { system ${at + 1} }`,
  )
  .join("\n")}
END`;

const OVEN = moduleText("OVEN-MIB", 1, {
  heat: 'Tenths UNITS "C"',
  since: "DateAndTime",
  modes: "BITS { fan(0), grill(1), steam(10) }",
  gateway: "IpAddress",
  peer: "InetAddress",
  blob: "OCTET STRING",
  title: "DisplayString",
  door: "INTEGER { up(1), down(2), ajar(3), aJar(4) }",
  age: "TimeTicks",
  mac: "MacAddress",
});
const STOVE = moduleText("STOVE-MIB", 2, { heat: "Integer32" });

const contentOf = ({ data }) =>
  data instanceof Uint8Array ? Buffer.from(data).toString("hex") : data;

/** What is typed for an object, and what is then on the wire. */
const TYPED = [
  ["heat", "21.5", 215],
  ["heat", "21.5 C", 215],
  ["since", "2026-10-05T12:30:00Z", "07ea0a050c1e00002b0000"],
  ["since", "0-0-0,0:0:0.0", "0000000000000000"],
  ["modes", "fan steam", "8020"],
  ["modes", "grill(1), Steam", "4020"],
  ["gateway", "10.0.0.1", "0a000001"],
  ["peer", "10.0.0.1", "0a000001"],
  ["door", "Down", 2],
  ["door", "up(1)", 1],
  ["door", "aJar", 4],
  ["age", "1d 00:02:03.45", 8652345],
  ["age", "Timeticks: (100) 0:00:01.00", 100],
  ["mac", "0:1b:c:3:4:5", "001b0c030405"],
];
const REFUSED = [
  ["heat", "21.55", "in steps of 0.1"],
  ["gateway", "1234", "is not an IPv4 address"],
  ["modes", "fan gril", 'did you mean "grill"'],
  ["door", "AJAR", "one of"],
];

describe("a translator", () => {
  const sources = [{ path: "oven.mib", text: OVEN }, "IF-MIB", "RFC1213-MIB"];
  const translator = new Translator(loadMibs([...sources, "SNMP-VIEW-BASED-ACM-MIB"]));
  const oidOf = (name) => translator.parseOid(`${name}.0`);

  for (const [name, text, content] of [
    ...TYPED,
    ["heat", "21", 210],
    ["since", "2026-10-05 12:30:00", "07ea0a050c1e0000"],
    ["since", "2026-10-5,12:30:0.0,-3:30", "07ea0a050c1e00002d031e"],
    ["modes", "80 20", "8020"],
    ["peer", "2001:db8::1", "20010db8000000000000000000000001"],
    ["blob", "ff 00", "ff00"],
    ["blob", "10", "3130"],
    ["title", "ff 00", "6666203030"],
    ["title", '"a"', "226122"],
  ]) {
    it(`reads ${text} for ${name}`, () =>
      expect(contentOf(translator.parseValue(oidOf(name), text))).to.equal(content));
  }

  for (const [name, text, message] of [
    ...REFUSED,
    ["since", "2026-02-30 12:30:00", "not a date"],
    ["peer", "10.0.0.256", "not an IP address"],
    ["modes", "10", "may be hex or bit numbers"],
    ["door", "up(2)", "contradicts the MIB"],
  ]) {
    it(`refuses ${text} for ${name}`, () =>
      expect(() => translator.parseValue(oidOf(name), text)).to.throw(message));
  }

  it("keeps the octets of a value whose text is not changed", () => {
    const current = { tag: Tag.OctetString, data: Buffer.from("eth\0") };
    expect(translator.parseValue(oidOf("title"), "eth", { current })).to.equal(current);
  });

  it("shows SMIv1's PhysAddress as an address", () => {
    const value = { tag: Tag.OctetString, data: Buffer.from("@ABCDE") };
    const oid = translator.parseOid("atPhysAddress.1.1.192.0.2.1");
    expect(translator.showValue(oid, value).text).to.equal("40:41:42:43:44:45");
  });

  it("lists the modules that share a name, unless the rest of the name decides", () => {
    expect(() => translator.parseOid("system")).to.throw(/OVEN-MIB::system .* or .*-MIB::system/);
    expect(translator.parseOid("system.sysDescr.0").join(".")).to.equal("1.3.6.1.2.1.1.1.0");
    expect(translator.parseOid("system.heat.0").join(".")).to.equal(`${ACME}.1.1.0`);
    expect(translator.formatOid(oidOf("heat").slice(0, -2))).to.equal("OVEN-MIB::system");
  });
});

describe("names and values in a lab", () => {
  it("takes each form of name that commands take", async () => {
    const names = {
      "IF-MIB::ifDescr.6": "1.3.6.1.2.1.2.2.1.2.6",
      "iso.3.6.1.2.1.1.5.0": "1.3.6.1.2.1.1.5.0",
      "system.sysDescr.0": "1.3.6.1.2.1.1.1.0",
      ".iso.org.dod.internet.mgmt.mib-2.system.sysContact.0": "1.3.6.1.2.1.1.4.0",
      'vacmGroupName.3."ops"': "1.3.6.1.6.3.16.1.2.1.3.3.3.111.112.115",
    };
    const overrides = Object.fromEntries(Object.keys(names).map((name, at) => [name, `v${at}`]));
    const { device } = await started(saved([`${ACME}.1.0|2|1`]), { overrides });
    expect(Object.values(names).map((oid) => device.get(oid))).to.eql(Object.values(overrides));
    const { stdout } = await cli(["translate", ...Object.keys(names).toSpliced(1, 1)]);
    expect(stdout.trim().split("\n")).to.eql(Object.values(names).toSpliced(1, 1));
  });

  it("takes values as they are printed, and keeps the meaning of a handler's forms", async () => {
    const { device, port } = await started(saved(OVEN, "oven.mib"));
    const manager = new RawManager(port);
    const objects = [...OVEN.matchAll(/^(\w+) OBJECT-TYPE SYNTAX/gm)].map(([, name]) => name);
    for (const [name, given, content] of [
      ...TYPED,
      ["heat", 21.5, 215],
      ["heat", 21, 21],
      ["heat", "21", 21],
      ["blob", "ff 00", "6666203030"],
    ]) {
      device.set(`${name}.0`, given);
      const { values } = await manager.get([`${ACME}.1.${objects.indexOf(name) + 1}.0`]);
      expect(contentOf({ data: values[0] }), `${name} = ${given}`).to.equal(content);
    }
    for (const [name, text, message] of REFUSED)
      expect(() => device.set(`${name}.0`, text)).to.throw(message);
  });

  it("refuses a name that two of its modules share", async () => {
    const sources = [saved(OVEN, "oven.mib"), saved(STOVE, "stove.mib")];
    expect(await refusalOf(sources, { overrides: { "heat.0": 1 } })).to.match(
      /OVEN-MIB::heat .* or STOVE-MIB::heat/,
    );
  });

  it("does not load the compiler for OIDs or for the names that ship", async () => {
    const options = { overrides: { [`${ACME}.1.0`]: 2, "ifOperStatus.1": "Down" } };
    const script = `
      import { Session } from "node:inspector";
      const { simulate } = await import("mibwright/simulator");
      const file = ${JSON.stringify(saved([`${ACME}.1.0|2|1`]))};
      await (await simulate(file, ${JSON.stringify(options)})).close();
      const session = new Session();
      session.connect();
      session.on("Debugger.scriptParsed", ({ params }) => console.log(params.url));
      session.post("Debugger.enable");`;
    const { stdout } = await run(process.execPath, ["--input-type=module", "-e", script], {
      cwd: root,
    });
    // A bundle names each source file in a comment.
    const urls = stdout.split("\n").filter((url) => /^file:.*\/dist\//.test(url));
    const loaded = urls.map((url) => readFileSync(new URL(url), "utf8")).join("\n");
    expect(["render", "syntax"].map((part) => loaded.includes(`// codegen/${part}/`))).to.eql([
      true,
      false,
    ]);
  });
});

describe("values in the console's API", () => {
  const naming = new Naming({ sources: [saved(OVEN, "oven.mib")], path: [] });

  it("applies no label to a value of another type than the MIB's", () => {
    const oid = naming.oidOf("ifAdminStatus.1");
    const shown = toApiValue(naming, { oid, value: { tag: Tag.Gauge32, data: 1 } });
    expect(shown).to.include({ text: "1", label: undefined });
  });

  it("takes digits as shown in `text`, and as on the wire in `value`", () => {
    const oid = naming.oidOf("heat.0");
    expect(toTypedValue(naming.translator.parseValue(oid, "21", {}))).to.eql({
      type: "Gauge32",
      value: "210",
    });
    expect(fromValue(naming, oid, "21")).to.equal("21");
    expect(fromValue(naming, oid, "21.5")).to.eql({ type: "Gauge32", value: "215" });
  });

  it("takes hex for an empty binary value, and leaves text as text", () => {
    const oid = naming.oidOf("blob.0");
    const octets = (text) => ({ tag: Tag.OctetString, data: Buffer.from(text) });
    expect(fromValue(naming, oid, "ff 00", octets(""))).to.include({ hex: "ff00" });
    expect(fromValue(naming, oid, "ff 00", octets("text"))).to.equal("ff 00");
  });
});
