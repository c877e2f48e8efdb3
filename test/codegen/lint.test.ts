import { expect } from "chai";
import { lintModule } from "mibwright/codegen";
import { needs, shared } from "../support/environment.js";
import { cli } from "../support/processes.js";
import { codesOf, edited, fixture, folderWith, moduleOf, OLD_SHOP, SHOP } from "./helpers.js";

const LONG = "x".repeat(64);
const NAME_INDEX = "DisplayString (SIZE (1..16))";
const SALES = "{ shopObjects 2 }";

/** For each check of `lint` itself, an edit of a clean module that breaks its rule. */
const MISTAKES = [
  ["import-unused", "Counter32, ", "Counter32, Gauge32, "],
  ["bad-identifier-case", /shopSales/g, "ShopSales"],
  ["underscore-in-identifier", /shopSales/g, "shop_sales"],
  ["hyphen-end", /shopSales/g, "shopSales-"],
  ["hyphen-in-object", /shopSales/g, "shop-sales"],
  ["hyphen-in-label", "jam", "paper-jam"],
  ["identifier-illegal", "jam", "4jam"],
  ["identifier-redefined", "shopKiosk", "shopEvents"],
  ["identifier-case-match", "shopKiosk", "shopname"],
  ["namelength-64-module", /SHOP-MIB/g, `S${LONG}`],
  ["namelength-64-type", /Cents/g, `C${LONG}`],
  ["namelength-64-object", "shopKiosk", `s${LONG}`],
  ["namelength-64-enumeration", "jam", `j${LONG}`],
  ["namelength-64-bit", "voucher", `v${LONG}`],
  ["oid-registered", SALES, "{ shopObjects 1 }"],
  ["oid-reuse", "{ shop 3 }", "{ shop 2 }"],
  ["last-subid-zero", SALES, "{ shopObjects 0 }"],
  ["parent-scalar", SALES, "{ shopName 2 }"],
  ["parent-table", "{ shopObjects 7 }", "{ shopName 7 }"],
  ["parent-row", "{ shopLinkTable 1 }", "{ shopKiosk 1 }"],
  ["parent-column", SALES, "{ ifEntry 99 }"],
  ["parent-node", "{ shop 3 }", "{ shopName 3 }"],
  ["row-node-subidentifier-one", "{ shopLinkTable 1 }", "{ shopLinkTable 2 }"],
  ["type-unknown", "SYNTAX      Counter64", "SYNTAX Counter65"],
  ["size-illegal", "Cents (0..5000 | 10000)", "Cents (SIZE (4))"],
  ["enum-illegal", "INTEGER { jam", "Unsigned32 { jam"],
  ["range-bounds", "5000 | 10000", "5000 | 100001"],
  ["range-overlap", "5000 | 10000", "5000 | 4000"],
  ["range-min-max", "5000 | 10000", "MAX"],
  ["number-range", "theft(2)", "theft(2147483648)"],
  ["enum-name-redefinition", "theft", "jam"],
  ["enum-number-redefinition", "theft(2)", "theft(1)"],
  ["bits-name-redefinition", "voucher", "cash"],
  ["bits-number-redefinition", "voucher(9)", "voucher(1)"],
  ["bits-number-negative", "voucher(9)", "voucher(-1)"],
  ["bits-number-too-large", "voucher(9)", "voucher(524280)"],
  ["subtype-enumeration-illegal", "{ active(1) }", "{ active(2) }"],
  [
    "subtype-bits-illegal",
    /BITS \{ cash[^]*?END/,
    (text) => text.replace("BITS", "Pay").replace("END", "Pay ::= BITS { cash(0) } END"),
  ],
  ["stringlength-hexadecimal", "'020000000001'H", "'02000000000'H"],
  ["stringlength-binary", "'020000000001'H", "'101'B"],
  ["invalid-format", '"d-2"', '"255a"'],
  ["textual-convention-nested", "Integer32 (-100000..100000)", "TruthValue"],
  ["type-status-deprecated", "STATUS       current", "STATUS deprecated"],
  ["type-status-obsolete", "STATUS       current", "STATUS obsolete"],
  ["inetaddress-inetaddresstype", / InetAddressType\n/, " Integer32\n"],
  ["table-row-missing", "{ shopLinkTable 1 }", "{ shopKiosk 1 }"],
  ["index-missing", "INDEX       { ifIndex }", ""],
  ["index-and-augments", "AUGMENTS", "INDEX { ifIndex } AUGMENTS"],
  ["index-illegal-basetype", "{ ifIndex }", "{ shopUseCount }"],
  ["index-implied-illegal", "{ ifIndex }", "{ IMPLIED ifIndex }"],
  ["index-element-no-range", NAME_INDEX, "Integer32"],
  ["index-element-no-size", NAME_INDEX, "OCTET STRING"],
  ["index-element-range-negative", NAME_INDEX, "Cents"],
  ["index-element-enum-negative", NAME_INDEX, "INTEGER { below(-1) }"],
  ["index-exceeds-too-large", NAME_INDEX, "DisplayString"],
  ["index-element-accessible", /(\(1\.\.16\)\)\s+MAX-ACCESS) +not-accessible/, "$1 read-only"],
  ["index-element-not-column", "{ ifIndex }", "{ shopName }"],
  ["augment-no-row", "{ shopTillEntry }", "{ shopTillTable }"],
  ["augment-nested", "INDEX       { ifIndex }", "AUGMENTS { shopUseEntry }"],
  ["sequence-no-column", "{ shopLinkCost Unsigned32", "{ shopLinkCost Unsigned32, spare Integer32"],
  ["sequence-missing-column", "shopUseCount Counter32, ", ""],
  ["sequence-type-mismatch", "shopUseCount Counter32", "shopUseCount Counter64"],
  ["sequence-order", /(shopUseCount Counter32), (shopUseLast DateAndTime)/, "$2, $1"],
  ["access-invalid-smiv2", "read-only", "not-implemented"],
  ["access-write-only-smiv2", "read-write", "write-only"],
  ["access-table-illegal", /(OF ShopTillEntry\s+MAX-ACCESS) +not-accessible/, "$1 read-only"],
  ["access-row-illegal", /( {2}ShopTillEntry\s+MAX-ACCESS) +not-accessible/, "$1 read-only"],
  ["access-counter-illegal", "read-only", "read-write"],
  ["scalar-not-creatable", "read-write", "read-create"],
  ["rowstatus-access", /(RowStatus\s+MAX-ACCESS) +read-create/, "$1 read-write"],
  ["rowstatus-default", '"Its status."', '"Its status." DEFVAL { createAndGo }'],
  ["status-invalid-smiv2", "current", "mandatory"],
  ["description-missing", 'DESCRIPTION "Sales so far."', ""],
  ["trap", /END\s*$/, "t TRAP-TYPE ENTERPRISE shop ::= 9 END"],
  ["notification-object-type", "{ shopUseCount, shopReason }", "{ shopUseTable }"],
  ["notification-object-access", "{ shopUseCount, shopReason }", "{ shopTillName }"],
  ["notification-not-reversible", "{ shopEvents 1 }", "{ shopKiosk 1 }"],
  ["group-membership", "shopName, shopSales", "shopName"],
  ["group-unref", /GROUP {7}shopEventGroup\s+.*/, ""],
  ["group-member-invalid", "shopName, shopSales", "shopName, shopSales, shopTillName"],
  ["group-objects-notification", "shopName, shopSales", "shopName, shopSales, shopTillStopped"],
  ["group-notifications-object", "{ shopTillStopped }", "{ shopTillStopped, shopName }"],
  ["group-object-status", /current(\s+DESCRIPTION "Sales)/, "obsolete$1"],
  ["compliance-member-not-local", "shopName, shopSales", "shopName, shopSales, ifIndex"],
  ["compliance-group-status", /current(\s+DESCRIPTION "All objects)/, "obsolete$1"],
  ["optional-group-exists", "GROUP       shopEventGroup", "GROUP shopGroup"],
  ["refinement-exists", "    MODULE IF-MIB", 'OBJECT shopTillStatus DESCRIPTION "" MODULE IF-MIB'],
  ["refinement-not-listed", "OBJECT      shopTillStatus", "OBJECT shopTillName"],
  ["module-identity-missing", /shop MODULE-IDENTITY[^]*?::=/, "shop OBJECT IDENTIFIER ::="],
  ["module-identity-multiple", "shopKiosk OBJECT-IDENTITY", "shopKiosk MODULE-IDENTITY"],
  [
    "module-identity-not-first",
    "shop MODULE-IDENTITY",
    "a OBJECT IDENTIFIER ::= { shop 9 } shop MODULE-IDENTITY",
  ],
  ["date-value", "202301010000Z", "202302300000Z"],
  ["date-year-2digits", "202301010000Z", "2301010000Z"],
  ["revision-missing", "202402010000Z", "202403010000Z"],
  ["revision-after-update", "202402010000Z", "202301010000Z"],
  ["revision-not-descending", "202301010000Z", "202402010000Z"],
  ["enum-zero", "invalid(4)", "invalid(0)", OLD_SHOP],
  ["access-invalid-smiv1", "write-only", "read-create", OLD_SHOP],
  ["status-invalid-smiv1", "mandatory", "current", OLD_SHOP],
];

describe("lintModule", () => {
  for (const [code, from, to, text = SHOP] of MISTAKES) {
    it(`finds ${code}`, () =>
      expect(codesOf(lintModule(moduleOf(edited(text, from, to))))).to.include(code));
  }
});

describe("mibwright lint", () => {
  const cwd = folderWith({
    typo: edited(SHOP, "    ::= { shopObjects 2 }", "\t::= { shopObjcts 2 } -- \x1b[2J"),
    unused: edited(SHOP, "Counter32, ", "Counter32, Gauge32, "),
  });
  const lint = (args, env = {}) =>
    cli(["lint", ...args], { cwd, env: { FORCE_COLOR: "0", ...env } });

  it("passes a clean module", async () => {
    expect(await lint([fixture("SHOP-MIB"), "--strict"])).to.deep.equal({
      status: 0,
      stdout: "",
      stderr: "0 errors and 0 warnings in 1 module\n",
    });
  });

  it("shows the line with a caret and a suggestion, and fails", async () => {
    const { status, stdout } = await lint(["typo"]);
    expect(status).to.equal(1);
    expect(stdout.split("\n")).to.deep.equal([
      'typo:59:8: error object-identifier-unknown: unknown name "shopObjcts"; did you mean "shopObjects"?',
      "    59 |     ::= { shopObjcts 2 } -- \\u001b[2J",
      "       |           ^",
      "",
    ]);
  });

  it("has colours where they are wanted", async () => {
    expect((await lint(["typo"], { FORCE_COLOR: "1" })).stdout).to.include(
      "\x1b[1;31merror object-identifier-unknown\x1b[0m",
    );
  });

  it("fails on a warning only with --strict, and not if its code is silenced", async () => {
    const results = await Promise.all(
      [
        [],
        ["--strict"],
        ["--strict", "--ignore", "comma,import-unused"],
        ["--ignore", "import-unusd"],
      ].map((more) => lint(["unused", ...more])),
    );
    expect(results.map(({ status }) => status)).to.deep.equal([0, 1, 0, 2]);
    expect(results[3].stderr).to.include('did you mean "import-unused"?');
  });

  it("prints JSON", async () => {
    expect(JSON.parse((await lint(["unused", "--format", "json"])).stdout)).to.deep.equal([
      {
        file: "unused",
        line: 5,
        column: 16,
        severity: "warning",
        code: "import-unused",
        message: "Gauge32 is imported but never used",
      },
    ]);
  });

  describe("on the reference modules", () => {
    needs("shared");
    const findings = async (name) =>
      JSON.parse((await lint([shared("reference", name), "--format", "json"])).stdout);

    it("reports smilint's real findings in RFC1271-MIB, and none of their echoes", async () => {
      const at = (code, ...lines) => lines.map((line) => `${line} ${code}`);
      expect(
        (await findings("RFC1271-MIB")).map(({ line, code }) => `${line} ${code}`),
      ).to.have.members([
        ...at("import-failed", 8),
        ...at("index-element-no-range", 658, 3039, 3316),
        ...at("index-element-no-size", 1316, 2038, 2046, 2128, 2136),
        ...at("index-exceeds-too-large", 1292, 2018, 2108),
        // The module does use TimeTicks without importing it, which that report passes over.
        ...at("basetype-not-imported", 671),
      ]);
      expect(
        (await cli(["generate", shared("reference", "RFC1271-MIB"), "--out", "gen"], { cwd }))
          .status,
      ).to.equal(0);
    });

    it("gives a scan that is past repair a short list", async () => {
      const found = await findings("jtec-module-management.txt");
      expect(found).to.have.length(16);
      expect(found[0]).to.include({ line: 47, code: "syntax" });
    });
  });
});
