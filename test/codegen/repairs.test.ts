import { expect } from "chai";
import { describeModule, dumpModules, lintModule } from "mibwright/codegen";
import {
  codesOf,
  edited,
  libraryOf,
  meaningOf,
  moduleOf,
  object,
  oidsOf,
  OLD_SHOP,
  SHOP,
  table,
  wrap,
} from "./helpers.js";

const PAGE_BREAK =
  "\nExample                Standards Track               [Page 7]\n\f\nRFC 9999        Shop MIB        June 2024\n\n";

/** Each is a kind of damage, an edit that does it, and the code that reports its repair. */
const DAMAGE = [
  ["a missing comma in an enumeration", "jam(1),", "jam(1)", "comma"],
  ["a last comma in an enumeration", "theft(2)", "theft(2),", "comma"],
  ["a doubled comma", "jam(1),", "jam(1),,", "comma"],
  ["a missing comma in a SEQUENCE", "Cents,", "Cents", "comma"],
  ["a last comma in a SEQUENCE", "RowStatus\n}", "RowStatus,\n}", "comma"],
  ["a missing comma among imports", "Counter64, Integer32", "Counter64 Integer32", "comma"],
  [
    "a missing comma before an imported macro",
    "OBJECT-IDENTITY, OBJECT-TYPE",
    "OBJECT-IDENTITY OBJECT-TYPE",
    "comma",
  ],
  ["a comma before FROM", "ifIndex\n", "ifIndex,\n", "comma"],
  ["a comma after a clause", '"Sales so far."', '"Sales so far.",', "comma"],
  ["a comma between ranges", "5000 | 10000", "5000, 10000", "comma"],
  ["a missing semicolon", "IF-MIB;", "IF-MIB", "semicolon"],
  ["a semicolon too early", "FROM SNMPv2-TC", "FROM SNMPv2-TC;", "syntax"],
  ["a semicolon after a definition", "{ shop 1 }", "{ shop 1 };", "semicolon"],
  ["a second IMPORTS", "FROM SNMPv2-TC", "FROM SNMPv2-TC; IMPORTS", "syntax"],
  ["ACCESS for MAX-ACCESS", "MAX-ACCESS  read-only", "ACCESS read-only", "access-in-smiv2"],
  ["clauses out of order", /(UNITS .*)\n(.*MAX-ACCESS.*)/, "$2\n$1", "clause-order"],
  ["a clause twice", /UNITS .*/, "$& $&", "clause-repeated"],
  ["a misspelt macro", "shopSales OBJECT-TYPE", "shopSales OBJECT_TYPE", "keyword-spelling"],
  ["a macro in two words", "shopSales OBJECT-TYPE", "shopSales OBJECT TYPE", "keyword-spelling"],
  ["a clause in lower case", "SYNTAX      Counter64", "Syntax Counter64", "keyword-spelling"],
  ["a misspelt clause", 'DESCRIPTION "Sales', 'DESCRIPTON "Sales', "keyword-spelling"],
  ["a capital in an access", "read-only", "Read-Only", "keyword-spelling"],
  [
    "a hyphen in OBJECT IDENTIFIER",
    "shopEvents      OBJECT IDENTIFIER",
    "shopEvents OBJECT-IDENTIFIER",
    "keyword-spelling",
  ],
  ["no OBJECT IDENTIFIER", "shopEvents      OBJECT IDENTIFIER", "shopEvents", "syntax"],
  ["a short assignment", "::= { shop 1 }", ":= { shop 1 }", "lexical"],
  ["no assignment", "::= { shopObjects 2 }", "{ shopObjects 2 }", "syntax"],
  ["no closing brace in an OID", "{ shopObjects 2 }", "{ shopObjects 2", "syntax"],
  ["no closing brace in an enumeration", "theft(2) }", "theft(2)", "syntax"],
  ["dots in an OID", "enterprises 32473 5", "enterprises.32473.5", "syntax"],
  [
    "bare names in an OID",
    "enterprises 32473 5",
    "iso org dod internet private enterprises 32473 5",
    "oid-illegal",
  ],
  [
    "a wrong capital in a reference",
    "{ shopObjects 2 }",
    "{ ShopObjects 2 }",
    "identifier-misspelt",
  ],
  ["a wrong capital in a type", "SYNTAX      Counter64", "SYNTAX counter64", "identifier-misspelt"],
  ["a misspelt index", "IMPLIED shopTillName", "IMPLIED shopTilName", "identifier-misspelt"],
  ["a missing import of a base type", "Counter64, ", "", "basetype-not-imported"],
  ["a missing import of a convention", "TruthValue, ", "", "import-missing"],
  ["a missing import of a macro", "OBJECT-IDENTITY, ", "", "macro-not-imported"],
  ["a missing import of a common object", /\s+ifIndex\s+FROM IF-MIB/, "", "import-missing"],
  ["an import from the wrong module", "FROM SNMPv2-TC", "FROM SNMPv2-SMI", "import-failed"],
  [
    "another name for a standard module",
    "FROM SNMPv2-TC",
    "FROM SNMPv2-TC-v1",
    "identifier-misspelt",
  ],
  [
    "an odd run of dashes",
    "shopName OBJECT-TYPE",
    "---------\nshopName OBJECT-TYPE",
    "comment-terminates",
  ],
  [
    "prose after a second pair of dashes",
    "shopName OBJECT-TYPE",
    "-- -- The name's part\nshopName OBJECT-TYPE",
    "comment-terminates",
  ],
  ["a missing closing quote", '"Sales so far."', '"Sales so far.', "string-quote"],
  [
    "a missing closing quote before a clause",
    '"An amount of money."',
    '"An amount of money.',
    "string-quote",
  ],
  ["curly quotes", '"Sales so far."', "“Sales so far.”", "string-quote"],
  ["a page break between clauses", "    UNITS", `${PAGE_BREAK}UNITS`, "page-break"],
  [
    "a page break in a SEQUENCE",
    "    shopTillMac      M",
    `${PAGE_BREAK}shopTillMac M`,
    "page-break",
  ],
  [
    "prose between definitions",
    "shopName OBJECT-TYPE",
    "Here (at last) come 3 objects.\nshopName OBJECT-TYPE",
    "syntax",
  ],
  ["SIZE without its brackets", "(SIZE (1..32))", "SIZE (1..32)", "syntax"],
  ["a range for a size", "(SIZE (1..32))", "(1..32)", "range-illegal"],
  ["bounds exchanged", "(SIZE (1..32))", "(SIZE (32..1))", "range-exchanged"],
  [
    "a range on a counter",
    "SYNTAX      Counter64",
    "SYNTAX Counter64 (0..9)",
    "counter-range-illegal",
  ],
  ["BIT STRING", "BITS { cash", "BIT STRING { cash", "type-not-allowed"],
  ["a table without SEQUENCE OF", "SEQUENCE OF ShopTillEntry", "ShopTillEntry", "table-type"],
  ["hex in the manner of C", "'c0000201'H", "0xc0000201", "lexical"],
  ["an assignment after INDEX", "INDEX       { ifIndex", "INDEX ::= { ifIndex", "syntax"],
  ["an assignment after DEFVAL", "DEFVAL      { 500", "DEFVAL = { 500", "syntax"],
  ["an assignment after SYNTAX", "SYNTAX      Counter64", "SYNTAX ::= Counter64", "syntax"],
  ["an assignment before labels", "INTEGER { jam", "INTEGER ::= { jam", "syntax"],
  ["a comma after an assignment", "::= { shop 1 }", "::=, { shop 1 }", "comma"],
  ["no assignment before a long OID", "::= { enterprises", "{ enterprises", "syntax"],
  ["enterprise for enterprises", "{ enterprises", "{ enterprise", "identifier-misspelt"],
  ["a root in capitals", "{ enterprises", "{ ISO 3 6 1 4 1", "identifier-misspelt"],
  ["a node with a named type", /(shopObjects) +OBJECT IDENTIFIER/, "$1 AutonomousType", "syntax"],
  ["no module after the last FROM", "FROM IF-MIB;", "FROM", "syntax"],
  ["a type that breaks off", "shopName OBJECT-TYPE", "Cut ::= SEQUENCE OF\n$&", "syntax"],
  [
    "a page break of a vendor's document",
    "{ shopObjects 2 }",
    "\nExample   [Page 7]\n\f\nThe Shop MIB    June 2024\n$&",
    "page-break",
  ],
  ["no END", /END\s*$/, "", "module-end-missing"],
  ["an END too early", "shopName OBJECT-TYPE", "END\nshopName OBJECT-TYPE", "syntax"],
];

const HARMLESS = [
  ["code after a closed comment", "jam(1), theft(2)", "jam(1), -- a paper jam -- theft(2)"],
  [
    "a definition after a closed comment",
    "shopEvents      OBJECT",
    "-- events -- shopEvents OBJECT",
  ],
  ["an even run of dashes", "shopName OBJECT-TYPE", "--------\nshopName OBJECT-TYPE"],
  ["a comment with a quote", "shopName OBJECT-TYPE", '-- a 19" rack\nshopName OBJECT-TYPE'],
  ["a comment right after a word", "read-only", "read-only--always"],
  [
    "a document around the module",
    /^[^]*$/,
    'The "Shop" MIB\n3. Definitions\n\n$&\n4. It\'s over: x ::= { y 1 }',
  ],
  [
    "a header over several lines",
    "SHOP-MIB DEFINITIONS ::= BEGIN",
    "SHOP-MIB -- v2\n-- x\nDEFINITIONS -- y\n::=\nBEGIN",
  ],
  ["an OID in the header", "SHOP-MIB DEFINITIONS", "SHOP-MIB { iso 3 } DEFINITIONS IMPLICIT TAGS"],
  ["a qualified name", "{ enterprises 32473", "{ SNMPv2-SMI.enterprises 32473"],
  ["a range in hex", "(SIZE (1..32))", "(SIZE ('1'H..'20'h))"],
  ["no-break spaces", /MAX-ACCESS {2}/g, "MAX-ACCESS\u00A0"],
];

describe("a damaged module", () => {
  const clean = meaningOf(moduleOf(SHOP));

  it("has no findings while it is whole", () => {
    expect(lintModule(moduleOf(SHOP))).to.deep.equal([]);
  });

  for (const [kind, from, to, code] of DAMAGE) {
    it(`means the same with ${kind}, and says so`, () => {
      const module = moduleOf(edited(SHOP, from, to));
      expect(codesOf(module.diagnostics)).to.include(code);
      expect(meaningOf(module)).to.deep.equal(clean);
    });
  }

  for (const [kind, from, to] of HARMLESS) {
    it(`needs no repair for ${kind}`, () => {
      const module = moduleOf(edited(SHOP, from, to));
      expect(module.diagnostics).to.deep.equal([]);
      expect(meaningOf(module)).to.deep.equal(clean);
    });
  }

  it("keeps dashes and stray quotes in a string as text", () => {
    const text = 'Sales -- all "real" ones, on 19" tills.';
    const library = libraryOf(edited(SHOP, "Sales so far.", text));
    expect(library.node("shopSales").description).to.equal(text);
    expect(oidsOf(library.requested[0])).to.deep.equal(oidsOf(moduleOf(SHOP)));
  });

  it("takes MAX-ACCESS in SMIv1, and missing clauses", () => {
    const module = moduleOf(
      edited(OLD_SHOP, /ACCESS {2}write-only\s+STATUS {2}mandatory/, "MAX-ACCESS read-only"),
    );
    expect(codesOf(module.diagnostics)).to.have.members(["maxaccess-in-smiv1", "clause-missing"]);
    expect(describeModule(module).mib.scalars.oldSecret.access).to.equal("read-only");
  });

  it("places a NOTIFICATION-TYPE that is written as a trap", () => {
    const module = moduleOf(edited(OLD_SHOP, "Overload TRAP-TYPE", "Overload NOTIFICATION-TYPE"));
    expect(oidsOf(module).oldOverload).to.equal("1.3.6.1.4.1.32473.6.0.7");
  });

  for (const name of ["a$b", "a#b", "a--b", "a/b"]) {
    it(`places what lies under a node named ${name}`, () => {
      const text = `${name} OBJECT IDENTIFIER ::= { top 1 }\n${object("c", "INTEGER", `${name} 2`)}`;
      expect(oidsOf(moduleOf(wrap(text))).c).to.equal("1.3.6.1.4.1.32473.1.2");
    });
  }

  it("takes MIN and MAX as the bounds of the type", () => {
    const { mib } = describeModule(
      moduleOf(
        wrap(
          object("a", "INTEGER (0..MAX)", "top 1") +
            object("b", "OCTET STRING (SIZE (1..MAX))", "top 2"),
        ),
      ),
    );
    expect([mib.scalars.a.range, mib.scalars.b.size]).to.deep.equal([
      [[0, 2147483647]],
      [[1, 65535]],
    ]);
  });

  it("keeps odd names and labels as they are written", () => {
    const module = moduleOf(
      wrap(object("Odd_Name", "INTEGER { 802.11b/g(1), Two words(2), 10(3), a--b(4) }", "top 1")),
    );
    expect(describeModule(module).mib.scalars.Odd_Name.labels).to.deep.equal({
      "802.11b/g": 1,
      "Two words": 2,
      10: 3,
      "a--b": 4,
    });
  });

  it("uses an INDEX that was put on the table", () => {
    const text = edited(table("", ["n", "INTEGER"]), "::= { top 1 }", "INDEX { n } ::= { top 1 }");
    expect(describeModule(moduleOf(wrap(text))).mib.tables.table.index).to.deep.equal(["n"]);
  });

  it("puts what follows a repeated name under the latest", () => {
    const twice =
      "a OBJECT IDENTIFIER ::= { top 1 } b OBJECT IDENTIFIER ::= { a 1 } a OBJECT IDENTIFIER ::= { top 2 } c OBJECT IDENTIFIER ::= { a 1 }";
    expect(oidsOf(moduleOf(wrap(twice)))).to.include({
      b: "1.3.6.1.4.1.32473.1.1",
      c: "1.3.6.1.4.1.32473.2.1",
    });
  });
});

describe("what cannot be repaired", () => {
  const after = object("after", "INTEGER", "top 9");
  const LOST = [
    ["an unknown parent", object("a", "INTEGER", "nowhere 1"), "object-identifier-unknown"],
    ["a cycle", "a OBJECT IDENTIFIER ::= { b 1 } b OBJECT IDENTIFIER ::= { a 1 }", "oid-recursive"],
    ["its own parent", "a OBJECT IDENTIFIER ::= { a 1 }", "oid-recursive"],
    ["a placeholder", object("a", "INTEGER", "top xxx"), "oid-placeholder"],
    [
      "a name that is not beneath the one before",
      object("a", "INTEGER", "top private 1"),
      "oid-illegal",
    ],
    ["an arc that is too large", object("a", "INTEGER", "top 4294967296"), "oid-illegal"],
    ["a negative arc", object("a", "INTEGER", "top -1"), "oid-illegal"],
    ["a brace before the last number", object("a", "INTEGER", "top 1 } 2"), "oid-illegal"],
    [
      "an unknown parent with a number",
      object("a", "INTEGER", "b(1)"),
      "object-identifier-unknown",
    ],
    ["rubbish in an OID", object("a", "INTEGER", "top ? 1"), "syntax"],
    ["no OID", "a OBJECT-TYPE SYNTAX INTEGER ACCESS read-only STATUS mandatory", "syntax"],
    [
      "the OID of a definition that lost only its name",
      `a OBJECT-TYPE SYNTAX INTEGER ACCESS read-only STATUS mandatory DESCRIPTION "" ${object("", "INTEGER", "top 2", 'DESCRIPTION ""')}`,
      "clause-repeated",
    ],
    [
      "the OID of a definition that lost its name and macro",
      `a OBJECT-TYPE SYNTAX INTEGER ACCESS read-only STATUS mandatory ${object("", "INTEGER", "top 2").slice(12)}`,
      "clause-repeated",
    ],
  ];

  for (const [kind, text, code] of LOST) {
    it(`gets no OID with ${kind}, and the next definition does`, () => {
      const module = moduleOf(wrap(`${text}\n${after}`), { placeholder: false });
      expect(Object.keys(oidsOf(module))).to.deep.equal(["top", "after"]);
      expect(module.unplaced.map(({ name }) => name)).to.include("a");
      expect(codesOf(module.diagnostics)).to.include(code);
    });
  }

  it("does not take a missing vendor module's node from a standard one", () => {
    const module = moduleOf(wrap(object("a", "INTEGER", "system 99"), "system FROM GONE-MIB"));
    expect(module.unplaced).to.deep.equal([
      { name: "a", reason: "system comes from GONE-MIB, which was not found" },
    ]);
    expect(codesOf(module.diagnostics)).to.deep.equal(["module-not-found"]);
  });

  it("notes in SMIv2 that an object was write-only, as RFC 3584 requires", () => {
    const converted = moduleOf(dumpModules([moduleOf(OLD_SHOP)], "smiv2"));
    const { access, description } = converted.nodes.find(({ name }) => name === "oldSecret");
    expect(access).to.equal("read-write");
    expect(description).to.include("was write-only");
  });

  it("does not trust a number at the end of a cut file", () => {
    expect(
      oidsOf(moduleOf(wrap("").replace("END", "a OBJECT IDENTIFIER ::= { top 1"))),
    ).not.to.have.property("a");
  });

  it("places a draft at 0 or at the user's number, and says so", () => {
    const draft = wrap(object("a", "INTEGER", "top xxx 1"));
    expect(oidsOf(moduleOf(draft)).a).to.equal("1.3.6.1.4.1.32473.0.1");
    expect(codesOf(moduleOf(draft).diagnostics)).to.deep.equal(["oid-placeholder"]);
    expect(oidsOf(moduleOf(draft, { placeholder: 77 })).a).to.equal("1.3.6.1.4.1.32473.77.1");
  });

  it("leaves out an object whose type is defined by itself", () => {
    const module = moduleOf(wrap(`A ::= B\nB ::= A\n${object("a", "A", "top 1")}${after}`));
    expect(codesOf(module.diagnostics)).to.deep.equal(["type-recursive"]);
    expect(describeModule(module).mib.scalars).to.have.keys("after");
  });
});
