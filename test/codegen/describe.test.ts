import { expect } from "chai";
import { createAgent } from "mibwright";
import { describeModule, loadMibs } from "mibwright/codegen";
import { codesOf, moduleOf, object, OLD_SHOP, SHOP, SHOP_OID, table, wrap } from "./helpers.js";

const TOP = "1.3.6.1.4.1.32473";
const described = (body, imports) => describeModule(moduleOf(wrap(body, imports)));
const scalarOf = (syntax, more = "", types = "") =>
  described(types + "\n" + object("a", syntax, "top 1", more)).mib.scalars.a;

describe("a descriptor", () => {
  const { mib, omissions } = describeModule(moduleOf(SHOP));
  const { columns } = mib.tables.shopTillTable;

  it("holds each scalar with its form, bounds and default", () => {
    expect(omissions).to.deep.equal([]);
    expect(mib).to.include({ format: 1, name: "SHOP-MIB", oid: SHOP_OID });
    expect(mib.nodes).to.have.keys(
      "shop",
      "shopEvents",
      "shopObjects",
      "shopConformance",
      "shopKiosk",
    );
    expect(mib.scalars).to.deep.equal({
      shopName: {
        oid: `${SHOP_OID}.1.1`,
        access: "read-write",
        type: "OctetString",
        form: "text",
        size: [[1, 32]],
        defval: "corner",
      },
      shopSales: { oid: `${SHOP_OID}.1.2`, access: "read-only", type: "Counter64" },
      shopOpen: {
        oid: `${SHOP_OID}.1.3`,
        access: "read-write",
        type: "Integer32",
        form: "boolean",
        labels: { true: 1, false: 2 },
        defval: "true",
      },
      shopReason: {
        oid: `${SHOP_OID}.1.4`,
        access: "accessible-for-notify",
        type: "Integer32",
        labels: { jam: 1, theft: 2 },
      },
    });
  });

  it("holds each column likewise", () => {
    expect(columns.shopTillFloat).to.deep.include({
      range: [
        [0, 5000],
        [10000, 10000],
      ],
      defval: 500,
    });
    expect(columns.shopTillTakes).to.deep.include({ type: "Bits", defval: ["cash", "card"] });
    expect(columns.shopTillMac).to.deep.include({
      form: "mac",
      size: [[6, 6]],
      defval: [2, 0, 0, 0, 0, 1],
    });
    expect(columns.shopTillHost).to.include({
      form: "inetAddress",
      addressType: "shopTillHostType",
    });
    expect([columns.shopTillGateway.defval, columns.shopTillKind.defval]).to.deep.equal([
      "192.0.2.1",
      "0.0",
    ]);
    expect([columns.shopTillStorage.role, columns.shopTillStatus.role]).to.deep.equal([
      "StorageType",
      "RowStatus",
    ]);
    expect(mib.tables.shopUseTable.columns.shopUseLast.form).to.equal("date");
  });

  it("gives indexes to augmenting tables and notifications, and describes foreign ones", () => {
    const index = { index: ["shopTillName"], implied: true };
    expect(mib.tables.shopUseTable).to.deep.include({ ...index, augments: "shopTillTable" });
    expect(mib.notifications.shopTillStopped).to.deep.equal({
      oid: `${SHOP_OID}.0.1`,
      objects: [{ name: "shopUseCount", ...index }, { name: "shopReason" }],
    });
    expect(mib.imported).to.deep.equal({
      ifIndex: {
        oid: "1.3.6.1.2.1.2.2.1.1",
        access: "read-only",
        type: "Integer32",
        range: [[1, 2147483647]],
      },
    });
  });

  it("gives SMIv1 its SMIv2 names", () => {
    const old = describeModule(moduleOf(OLD_SHOP)).mib;
    const { oldAddress, oldHits, oldLoad, oldStatus } = old.tables.oldTable.columns;
    expect(old.oid).to.equal(`${TOP}.6`);
    expect(old.scalars.oldSecret).to.include({ access: "write-only", form: "text" });
    expect([oldAddress.form, oldHits.type, oldLoad.type, oldStatus.role]).to.deep.equal([
      "networkAddress",
      "Counter32",
      "Gauge32",
      "EntryStatus",
    ]);
    expect(old.notifications.oldOverload.oid).to.equal(`${TOP}.6.0.7`);
  });

  it("maps a generic trap as RFC 3584 does", () => {
    const { mib } = described("down TRAP-TYPE ENTERPRISE snmp ::= 2", "snmp FROM RFC1213-MIB");
    expect(mib.notifications.down.oid).to.equal("1.3.6.1.6.3.1.1.5.3");
  });

  it("names an index that is a bare type, or that comes twice", () => {
    const { mib } = described(table("INDEX { INTEGER (1..9), n, n }", ["n", "INTEGER"]));
    expect(mib.tables.table.index).to.deep.equal(["entryIndex1", "n", "n_2"]);
    expect(mib.imported.entryIndex1).to.deep.include({ type: "Integer32", range: [[1, 9]] });
  });

  it("gives a role only where the labels fit, through any chain", () => {
    expect(scalarOf("Mine", "", "Mine ::= RowStatus").role).to.equal("RowStatus");
    expect(
      scalarOf("RowStatus", "", "RowStatus ::= INTEGER { active(1), destroy(6) }").role,
    ).to.equal("RowStatus");
    expect(
      scalarOf("RowStatus", "", "RowStatus ::= INTEGER { active(1), destroy(2) }"),
    ).not.to.have.property("role");
  });

  it("leaves an InetAddress without its type as octets", () => {
    expect(scalarOf("InetAddress").form).to.equal("bareInetAddress");
    const { columns } = described(
      table("INDEX { host }", ["kind", "InetAddressType"], ["host", "InetAddress"]),
    ).mib.tables.table;
    expect(columns.host.form).to.equal("bareInetAddress");
  });

  it("pairs each address of an index with its own type", () => {
    const { columns } = describeModule(loadMibs("TCP-MIB").requested[0]).mib.tables
      .tcpConnectionTable;
    expect(columns.tcpConnectionRemAddress.addressType).to.equal("tcpConnectionRemAddressType");
  });

  it("cuts a range to what the base type carries, and omits the whole", () => {
    expect(scalarOf("INTEGER (1..4294967296)").range).to.deep.equal([[1, 4294967295]]);
    expect(scalarOf("INTEGER (1..MAX)").range).to.deep.equal([[1, 2147483647]]);
    expect(scalarOf("Unsigned32 (0..4294967295)")).not.to.have.property("range");
  });

  it("keeps both numbers of a label that is used twice", () => {
    expect(scalarOf("INTEGER { spare(1), spare(2) }").labels).to.deep.equal({
      spare: 1,
      spare_2: 2,
    });
  });

  for (const [syntax, defval, code] of [
    ["INTEGER (1..5)", "0", "defval-range"],
    ["INTEGER", '"one"', "defval-basetype"],
    ["INTEGER { on(1) }", "off", "defval-enum"],
    ["BITS { a(0) }", "{ b }", "defval-enum"],
    ["OCTET STRING (SIZE (2))", "'00'H", "defval-range"],
    ["OBJECT IDENTIFIER", "nowhere", "defval-basetype"],
    ["IpAddress", "'00'H", "defval-basetype"],
  ]) {
    it(`drops DEFVAL { ${defval} } of ${syntax}`, () => {
      const module = moduleOf(wrap(object("a", syntax, "top 1", `DEFVAL { ${defval} }`)));
      expect(codesOf(module.diagnostics)).to.include(code);
      expect(describeModule(module).mib.scalars.a).not.to.have.property("defval");
    });
  }

  for (const [body, name, reason] of [
    [
      object("a", "INTEGER", "top 1") + object("b", "INTEGER", "top 1"),
      "b",
      "its OID is that of a",
    ],
    [
      object("a", "INTEGER", "table 1") + table("INDEX { n }", ["n", "INTEGER"]),
      "table",
      "its OID is that of a",
    ],
    [table("INDEX { unheardOf }", ["n", "INTEGER"]), "table", "its index unheardOf is unknown"],
    [object("a", "INTEGER", "iso 40 1"), "a", "its OID cannot be sent in SNMP"],
    [
      object("a", "Unheard", "top 1"),
      "a",
      "its type Unheard is unknown, or is none that SNMP can carry",
    ],
    ["t TRAP-TYPE ENTERPRISE top VARIABLES { gone } ::= 1\n", "t", "its object gone is unknown"],
  ]) {
    it(`leaves out ${name} when ${reason}, and the rest can be served`, () => {
      const { mib, omissions } = described(body + object("sound", "INTEGER", "top 9"));
      expect(omissions).to.deep.equal([{ name, reason }]);
      createAgent().serve(mib, { sound: 1 });
    });
  }
});
