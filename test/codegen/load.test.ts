import { truncateSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect } from "chai";
import { describeModule, loadMibs } from "mibwright/codegen";
import {
  codesOf,
  folderWith,
  meaningOf,
  moduleOf,
  object,
  oidsOf,
  SHOP,
  table,
  wrap,
} from "./helpers.js";

const base = (arc, more = "") =>
  `BASE-MIB DEFINITIONS ::= BEGIN ${more} base OBJECT IDENTIFIER ::= { iso ${arc} } END\n`;
const USER =
  "USER-MIB DEFINITIONS ::= BEGIN IMPORTS base FROM BASE-MIB; user OBJECT IDENTIFIER ::= { base 1 } END\n";

const userOid = (files, options = {}) =>
  loadMibs(join(folderWith({ "user.mib": USER, ...files }), "user.mib"), options).node("user")?.oid;

describe("the search for imports", () => {
  it("looks beside the file, then on the path, then in MIBDIRS", () => {
    const path = [folderWith({ "BASE-MIB": base(2) })];
    const mibdirs = `+${["/no/such/folder", folderWith({ "BASE-MIB": base(3) })].join(delimiter)}`;
    expect(userOid({ "BASE-MIB": base(1) }, { path, mibdirs })).to.equal("1.1.1");
    expect(userOid({}, { path, mibdirs })).to.equal("1.2.1");
    expect(userOid({}, { mibdirs })).to.equal("1.3.1");
  });

  for (const [kind, files] of Object.entries({
    "with any extension and case": { "base-mib.V2.MY": base(7) },
    "named unlike its module": { "rfc9999.txt": base(7), "BASE-MIB": "not a module" },
    "that is the second in its file": { both: `${SHOP}${SHOP.replace("SHOP", "OTHER")}${base(7)}` },
    "under a long comment": { x: `${"-- licence\n".repeat(2000)}${base(7)}` },
    "in UTF-16": { x: Buffer.from(`\uFEFF${base(7)}`, "utf16le") },
    "beside an emptied copy": { "BASE-MIB": "BASE-MIB DEFINITIONS ::= BEGIN END", x: base(7) },
  })) {
    it(`finds a module ${kind}`, () => expect(userOid(files)).to.equal("1.7.1"));
  }

  it("prefers the user's copy of a standard module, but never of a base module", () => {
    const folder = folderWith({
      "IF-MIB": "IF-MIB DEFINITIONS ::= BEGIN ifMIB OBJECT IDENTIFIER ::= { iso 9 } END",
      "SNMPv2-SMI":
        "SNMPv2-SMI DEFINITIONS ::= BEGIN enterprises OBJECT IDENTIFIER ::= { iso 9 } END",
      "SNMPv2-TC": "SNMPv2-TC DEFINITIONS ::= BEGIN END",
      shop: SHOP,
    });
    const library = loadMibs(folder);
    expect(library.node("ifMIB").oid).to.equal("1.9");
    expect(library.node("shop").oid).to.equal("1.3.6.1.4.1.32473.5");
    expect(library.node("shopOpen").type.labels).to.have.length(2);
  });

  it("loads only what is imported", () => {
    const folder = folderWith({ USER, "BASE-MIB": base(1), SHOP });
    const library = loadMibs("USER-MIB", { path: [folder] });
    expect([...library.modules()].map(({ name }) => name)).to.deep.equal(["USER-MIB", "BASE-MIB"]);
  });

  it("resolves modules that import each other", () => {
    const a =
      "A DEFINITIONS ::= BEGIN IMPORTS b FROM B; a OBJECT IDENTIFIER ::= { iso 3 } c OBJECT IDENTIFIER ::= { b 2 } END";
    const b = "B DEFINITIONS ::= BEGIN IMPORTS a FROM A; b OBJECT IDENTIFIER ::= { a 1 } END";
    expect(loadMibs(folderWith({ a, b })).node("c").oid).to.equal("1.3.1.2");
  });

  it("takes a name that was never imported from the same maker's module, and from no other's", () => {
    const lone = (maker) =>
      `${maker}-X DEFINITIONS ::= BEGIN x${maker} OBJECT IDENTIFIER ::= { base 1 } END`;
    const library = loadMibs(folderWith({ base: base(5), a: lone("BASE"), b: lone("OTHER") }));
    expect([library.node("xBASE")?.oid, library.node("xOTHER")]).to.deep.equal([
      "1.5.1",
      undefined,
    ]);
  });
});

describe("loading", () => {
  it("takes the newer of two files with one module, and says so", () => {
    const older = SHOP.replaceAll("20240201", "20230601").replace("32473 5", "32473 4");
    const library = loadMibs(folderWith({ a: older, b: SHOP }));
    expect(library.requested.map(({ identity }) => identity.oid)).to.deep.equal([
      "1.3.6.1.4.1.32473.5",
    ]);
    expect(codesOf(library.duplicates[0].diagnostics)).to.deep.equal(["module-already-loaded"]);
  });

  it("lets no broken module harm another", () => {
    const library = loadMibs(
      folderWith({
        a: USER,
        b: SHOP.replace("SHOP", "CUT").slice(0, 999),
        c: Buffer.from([0, 255, 7]),
        d: SHOP,
      }),
    );
    expect(library.module("USER-MIB").unplaced).to.have.length(1);
    expect(meaningOf(library.module("SHOP-MIB"))).to.deep.equal(meaningOf(moduleOf(SHOP)));
  });

  const utf16 = (text) => Buffer.from(text, "utf16le");
  for (const [kind, bytes] of Object.entries({
    "UTF-8 with a mark": `\uFEFF${SHOP}`,
    CRLF: SHOP.replaceAll("\n", "\r\n"),
    CR: SHOP.replaceAll("\n", "\r"),
    "UTF-16 LE": utf16(`\uFEFF${SHOP}`),
    "UTF-16 BE": utf16(`\uFEFF${SHOP}`).swap16(),
    "a DOS end-of-file mark": `${SHOP}\x1a`,
  })) {
    it(`gives the same for ${kind}`, () => {
      const [module] = loadMibs(join(folderWith({ shop: bytes }), "shop")).requested;
      expect(module.diagnostics).to.deep.equal([]);
      expect(module.nodes).to.deep.equal(moduleOf(SHOP).nodes);
    });
  }

  it("names what is not there", () => {
    expect(() => loadMibs("IF-MIBB")).to.throw(
      'no module, file or folder named IF-MIBB; did you mean "IF-MIB"?',
    );
    expect(() => loadMibs("gone/x.mib")).to.throw("cannot read gone/x.mib: there is no such file");
    expect(() => loadMibs(folderWith({ README: "hello" }))).to.throw("holds no MIB module");
    expect(() => loadMibs("IF-MIB", { path: ["gone"] })).to.throw(
      "gone is on the MIB path, but is not a folder",
    );
    const { unreadable } = loadMibs(join(folderWith({ README: "hello" }), "README"));
    expect(codesOf(unreadable)).to.deep.equal(["module-unknown-format"]);
  });
});

describe("the compiler's limits", () => {
  const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));

  it("refuses a file of more than 32 MiB", () => {
    const path = join(folderWith({ big: SHOP }), "big");
    truncateSync(path, 32 * 1024 * 1024 + 1);
    expect(loadMibs(path).unreadable[0].message).to.include("the limit is 33554432");
  });

  it("stops at types that nest or derive more than 64 deep", () => {
    const chain = times(70, (at) => `T${at + 1} ::= T${at}\n`);
    for (const body of [
      `T ::= ${"SEQUENCE { a ".repeat(70)}`,
      `T0 ::= INTEGER\n${chain.join("")}`,
      `${chain.reverse().join("")}T0 ::= INTEGER`,
    ]) {
      const module = moduleOf(wrap(`${body}\n${object("after", "INTEGER", "top 1")}`));
      expect(codesOf(module.diagnostics)).to.include("nesting-too-deep");
      expect(oidsOf(module)).to.have.property("after");
    }
  });

  it("places an OID of 128 numbers, and none longer", () => {
    const module = moduleOf(
      wrap(
        `n0 OBJECT IDENTIFIER ::= { top 1 }\n${times(125, (at) => `n${at + 1} OBJECT IDENTIFIER ::= { n${at} 1 }\n`).join("")}`,
      ),
    );
    expect(module.nodes.at(-1).oid.split(".")).to.have.length(128);
    expect(module.unplaced).to.have.length(5);
  });

  it("ignores more than 256 ranges or indexes", () => {
    const module = moduleOf(
      wrap(
        object("a", `INTEGER (${times(257, String).join("|")})`, "top 2") +
          table(`INDEX { ${times(257, () => "n")} }`, ["n", "INTEGER"]),
      ),
    );
    expect(module.diagnostics.filter(({ code }) => code === "list-too-long")).to.have.length(2);
    expect(describeModule(module).mib.scalars.a).not.to.have.property("range");
  });

  it("repeats a code at most 1,000 times", () => {
    const { diagnostics } = moduleOf(wrap("a OBJECT IDENTIFIER ::= { top 1 }\n".repeat(1200)));
    expect(diagnostics).to.have.length(1000);
    expect(diagnostics.at(-1).message).to.include("not shown");
  });

  it("keeps the list short after 50 syntax errors", () => {
    const { diagnostics, nodes } = moduleOf(
      wrap(times(51, (at) => `? n${at} OBJECT IDENTIFIER ::= { top ${at} }\n`).join("")),
    );
    expect(diagnostics).to.have.length(16);
    expect(diagnostics.at(-1).message).to.include("damaged in 51 places");
    expect(nodes).to.have.length(52);
  });
});
