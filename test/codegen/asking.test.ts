import { expect } from "chai";
import {
  loadMibs,
  parseOid,
  renderNode,
  renderOid,
  renderType,
  renderValue,
} from "mibwright/codegen";
import { formatInteger, formatOctets } from "../../codegen/render/hints.js";
import { fixture, SHOP_OID } from "./helpers.js";

const library = loadMibs([
  fixture("SHOP-MIB"),
  "RFC1213-MIB",
  "IP-MIB",
  "BRIDGE-MIB",
  "SNMP-VIEW-BASED-ACM-MIB",
]);
const names = (items) => [...items].map(({ name }) => name);
const hex = (digits) => Buffer.from(digits, "hex");

describe("a library", () => {
  it("describes modules", () => {
    const shop = library.module("SHOP-MIB");
    expect(shop).to.include({
      language: "SMIv2",
      organization: "Example Shop",
      path: fixture("SHOP-MIB"),
      identity: library.node("shop"),
    });
    expect(shop.revisions.map(({ date }) => date)).to.deep.equal([
      "202402010000Z",
      "202301010000Z",
    ]);
    expect(shop.imports.at(-1)).to.include({ name: "ifIndex", module: "IF-MIB" });
    expect(names(library.modules())).to.include.members(["SHOP-MIB", "IF-MIB", "SNMPv2-SMI"]);
    expect(library.module("RFC1213-MIB")).to.include({ language: "SMIv1", identity: undefined });
    expect(
      [undefined, "IF-MIB", "IP-MIB"].map((from) =>
        library.isImported("SHOP-MIB", "ifIndex", from),
      ),
    ).to.deep.equal([true, true, false]);
  });

  it("finds a node by name, qualified name or longest prefix", () => {
    const node = library.node("shopName");
    for (const query of [
      "SHOP-MIB::shopName",
      "shopName.0",
      `${SHOP_OID}.1.1.0`,
      `.${SHOP_OID}.1.1`,
    ])
      expect(library.node(query)).to.equal(node);
    expect(library.nodeAt([1, 3, 6, 1, 4, 1, 9, 9]).name).to.equal("enterprises");
    expect(library.node("ifDescr", "IF-MIB").module).to.equal("IF-MIB");
    expect(library.node("ipForwarding").module).to.equal("IP-MIB");
    expect([
      library.node("shopName", "IF-MIB"),
      library.node("constructor"),
      library.nodeAt("2.5"),
    ]).to.deep.equal([undefined, undefined, undefined]);
  });

  it("walks nodes by kind, and up and down the tree", () => {
    expect(
      names(library.nodes({ module: "SHOP-MIB", kinds: ["table", "notification"] })),
    ).to.deep.equal(["shopTillStopped", "shopTillTable", "shopUseTable", "shopLinkTable"]);
    expect(names(library.children(library.node("shopTillEntry"))).slice(-2)).to.deep.equal([
      "shopTillStorage",
      "shopTillStatus",
    ]);
    expect(library.parent(library.node("shop")).name).to.equal("enterprises");
    expect(library.parent(library.node("IF-MIB::ifDescr")).module).to.equal("IF-MIB");
  });

  it("gives a node's row, type, line and elements", () => {
    const row = library.node("shopUseEntry");
    expect(row.augments.node).to.equal(library.node("shopTillEntry"));
    expect(row.augments.node).to.include({ creatable: true, implied: true, line: 83 });
    expect(names(row.elements)).to.deep.equal(["shopTillName"]);
    expect(library.node("shopTillFloat").type).to.include({
      parent: library.type("SHOP-MIB::Cents"),
      hint: "d-2",
      base: "Integer32",
    });
  });

  it("gives the options and refinements of conformance statements", () => {
    const {
      elements,
      requirements: [own, foreign],
    } = library.node("shopCompliance");
    expect(names(elements)).to.deep.equal(["shopGroup", "ifGeneralInformationGroup"]);
    expect(foreign.groups[0].node.module).to.equal("IF-MIB");
    expect(own.options[0]).to.include({ description: "For shops with tills." });
    const [{ object, access, type, writeType }] = own.refinements;
    expect([object.name, access, names(type.labels), names(writeType.labels)]).to.deep.equal([
      "shopTillStatus",
      "read-only",
      ["active"],
      ["createAndGo", "destroy"],
    ]);
    const [float, entry] = library.node("shopAgent").requirements[0].refinements;
    expect([float.defval.value, names(entry.creationRequires)]).to.deep.equal([0, ["shopTillMac"]]);
  });

  it("holds plain data, with no cycle", () => {
    expect(
      JSON.parse(JSON.stringify(library.node("shopTillStopped"))).elements[0].row.name,
    ).to.equal("shopUseEntry");
  });
});

describe("rendering", () => {
  for (const [name, oid] of [
    ["shopName.0", `${SHOP_OID}.1.1.0`],
    ["shopUseCount.'a.b'", `${SHOP_OID}.1.6.1.1.97.46.98`],
    ['vacmGroupName.3."o\\"s"', "1.3.6.1.6.3.16.1.2.1.3.3.3.111.34.115"],
    ["vacmGroupName.3.2.0.1", "1.3.6.1.6.3.16.1.2.1.3.3.2.0.1"],
    ["vacmGroupName.3.9.111", "1.3.6.1.6.3.16.1.2.1.3.3.9.111"],
    [
      'ipAddressIfIndex.ipv6."2001:db8::1"',
      "1.3.6.1.2.1.4.34.1.3.2.16.32.1.13.184.0.0.0.0.0.0.0.0.0.0.0.1",
    ],
    ["ipAdEntIfIndex.192.0.2.1", "1.3.6.1.2.1.4.20.1.2.192.0.2.1"],
    ["dot1dTpFdbPort.'02:00:00:00:00:ff'", "1.3.6.1.2.1.17.4.3.1.2.2.0.0.0.0.255"],
  ]) {
    it(`turns ${name} both ways`, () =>
      expect([renderOid(library, oid), parseOid(library, name)]).to.deep.equal([name, oid]));
  }

  it("gives OIDs, nodes and types as numbers, names or qualified names", () => {
    const oid = `${SHOP_OID}.1.6.1.1.97`;
    expect(
      [{ names: false }, { qualified: true, indexes: false }].map((options) =>
        renderOid(library, oid, options),
      ),
    ).to.deep.equal([oid, "SHOP-MIB::shopUseCount.97"]);
    const node = library.node("shopName");
    expect([
      renderNode(node),
      renderNode(node, { names: false }),
      renderNode(undefined),
    ]).to.deep.equal(["shopName", node.oid, "<unknown>"]);
    expect([renderType(node.type), renderType(node.type, { qualified: true })]).to.deep.equal([
      "DisplayString",
      "SNMPv2-TC::DisplayString",
    ]);
  });

  for (const [name, value, options, text] of [
    ["shopOpen", 1, {}, "true(1)"],
    ["shopOpen", 1, { names: false }, "1"],
    ["shopOpen", 7, {}, "7"],
    ["shopSales", 2n ** 64n - 1n, {}, "18446744073709551615"],
    ["shopTillFloat", 1234, {}, "12.34"],
    ["shopTillFloat", 1234, { hints: false }, "1234"],
    ["shopTillTakes", hex("a040"), {}, "cash(0) 2 voucher(9)"],
    ["shopTillGateway", hex("c0000201"), {}, "192.0.2.1"],
    ["shopTillKind", "0.0", {}, "zeroDotZero"],
    ["shopTillHost", hex("6869"), {}, "hi"],
    ["shopTillHost", hex("6869"), { printable: false }, "68 69"],
    ["shopTillHost", hex("6800"), {}, "68 00"],
    ["shopUseLast", hex("07c8051a0d1e0f002d0400"), {}, "1992-5-26,13:30:15.0,-4:0"],
  ]) {
    it(`gives ${text} for ${name}`, () =>
      expect(renderValue(library, value, library.node(name).type, options)).to.equal(text));
  }

  it("applies the hints of integers", () => {
    const cases = [
      ["d-2", -5],
      ["d-1", 120],
      ["x", -255],
      ["o", 8],
      ["b", 5],
      ["d", 0],
      ["1x", 1],
    ];
    expect(cases.map(([hint, value]) => formatInteger(hint, value))).to.deep.equal([
      "-0.05",
      "12.0",
      "-ff",
      "10",
      "101",
      "0",
      undefined,
    ]);
  });

  for (const [hint, octets, text] of [
    ["1x:", "00ab1c", "00:ab:1c"],
    ["1d.1d.1d.1d/2d", "c000020100a1", "192.0.2.1/161"],
    ["1d.1d.1d.1d/2d", "c000", "192.0"],
    ["*1x:/1x:", "02aabbccdd", "aa:bb/cc:dd"],
    ["*1x:/1x:", "00cc", "/cc"],
    ["*1d./", "020102", "1.2"],
    ["0a[2x]0a:2d", "20010050", "[2001]:80"],
    ["2o", "0100", "400"],
    ["8d", "ffffffffffffffff", "18446744073709551615"],
    ["255t", "c3a9c3", "é"],
    ["2a-", "616263", "ab-c"],
    ["0a", "61", undefined],
    ["x", "61", undefined],
  ]) {
    it(`applies "${hint}" to ${octets}`, () =>
      expect(formatOctets(hint, hex(octets))).to.equal(text));
  }
});
