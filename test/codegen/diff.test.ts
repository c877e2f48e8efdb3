import { join } from "node:path";
import { expect } from "chai";
import { diffModules, dumpModules, loadMibs } from "mibwright/codegen";
import { needs } from "../support/environment.js";
import { itRuns } from "../support/pages.js";
import { cli } from "../support/processes.js";
import { edited, fixture, folderWith, moduleOf, OLD_SHOP, SHOP } from "./helpers.js";

const revised = (text) =>
  edited(text, 'LAST-UPDATED "202402010000Z"', 'LAST-UPDATED "202501010000Z"').replace(
    "    REVISION ",
    '    REVISION "202501010000Z" DESCRIPTION "More."\n$&',
  );

function changesAfter(from, to) {
  const changes = diffModules(moduleOf(SHOP), moduleOf(revised(edited(SHOP, from, to))));
  return changes
    .filter(({ aspect }) => aspect !== "revision")
    .map(({ name, aspect, allowed, breaking }) =>
      [name, aspect, allowed ? "allowed" : "forbidden", ...(breaking ? ["breaking"] : [])].join(
        " ",
      ),
    );
}

const scalar = (name, oid) =>
  `${name} OBJECT-TYPE SYNTAX Integer32 MAX-ACCESS read-only STATUS current DESCRIPTION "" ::= { ${oid} }\n`;

describe("comparing two versions of a MIB", () => {
  // prettier-ignore
  const cases = {
    "swapped labels": ["jam(1), theft(2)", "jam(2), theft(1)", "shopReason enumeration forbidden breaking", "shopReason enumeration forbidden breaking"],
    "a new label": ["theft(2)", "theft(2), fire(3)", "shopReason enumeration allowed"],
    "a renamed label": ["theft(2)", "robbery(2)", "shopReason enumeration allowed"],
    "a removed label": [", theft(2)", "", "shopReason enumeration forbidden breaking"],
    "a new bit": ["voucher(9)", "voucher(9), phone(16)", "shopTillTakes enumeration allowed"],
    "a moved OID": ["{ shopObjects 2 }", "{ shopObjects 20 }", "shopSales oid forbidden breaking"],
    "a new name": [/shopKiosk/, "shopStall", "shopKiosk name forbidden breaking"],
    "another base type": ["SYNTAX      Counter64", "SYNTAX Counter32", "shopSales type forbidden breaking"],
    "another type with the same values": [/(shopLinkCost|SYNTAX) +Unsigned32/g, "$1 Gauge32", "shopLinkCost type forbidden"],
    "a smaller size": ["SIZE (1..32)", "SIZE (1..16)", "shopName size forbidden breaking"],
    "the same size in two ranges": ["SIZE (1..32)", "SIZE (1..8 | 9..32)", "shopName size allowed"],
    "a wider range": ["0..5000 | 10000", "0..10000", "shopTillFloat range forbidden breaking"],
    "a convention's range": ["-100000..100000", "-100000..200000", "Cents range forbidden breaking"],
    "another scale": ['"d-2"', '"d-3"', "Cents display-hint allowed breaking", "shopTillFloat display-hint allowed breaking"],
    "other units": ['"sales"', '"dozens"', "shopSales units forbidden breaking"],
    "new units": [/(SYNTAX +Unsigned32)/, '$1 UNITS "cents"', "shopLinkCost units allowed"],
    "less access": ["read-write", "read-only", "shopName access forbidden breaking"],
    "more access": ["accessible-for-notify", "read-only", "shopReason access forbidden"],
    "another default": ['"corner"', '"middle"', "shopName default allowed"],
    "a dropped IMPLIED": ["IMPLIED ", "", "shopTillEntry index forbidden breaking", "shopUseEntry index forbidden breaking"],
    "another index": ["{ ifIndex }", "{ ifIndex, shopLinkCost }", "shopLinkEntry index forbidden breaking"],
    "reordered trap objects": ["{ shopUseCount, shopReason }", "{ shopReason, shopUseCount }", "shopTillStopped objects forbidden breaking"],
    "an appended trap object": ["{ shopUseCount, shopReason }", "{ shopUseCount, shopReason, shopName }", "shopTillStopped objects forbidden"],
    "a deprecation": [/current(\s+DESCRIPTION "Sales)/, "deprecated$1", "shopSales status allowed"],
    "a removal": [/shopKiosk OBJECT-IDENTITY[^]*?\{ shop 3 \}/, "", "shopKiosk removed forbidden breaking"],
    "a new object": [/^END/m, `${scalar("shopNew", "shopObjects 9")}END`, "shopNew added allowed"],
    "a reused OID": ["{ shopObjects 2 }", `{ shopObjects 20 }\n${scalar("shopNew", "shopObjects 2")}`, "shopSales oid forbidden breaking", "shopNew added forbidden breaking"],
    "a smaller group": [", shopLinkCost }", " }", "shopGroup members forbidden"],
    "a stricter compliance": ["MIN-ACCESS  read-only", "", "shopCompliance requirements forbidden", "shopCompliance requirements forbidden"],
    "another module name": [/^SHOP-MIB([^]*)SHOP-MIB/, "STORE-MIB$1STORE-MIB", "SHOP-MIB name forbidden breaking"],
    "a clarified description": ["Sales so far.", "Sales today.", "shopSales description allowed"],
    "a rewrapped description": ["Sales so far.", "Sales\n  so far."],
  };
  for (const [title, [from, to, ...expected]] of Object.entries(cases))
    it(`judges ${title}`, () => expect(changesAfter(from, to)).to.deep.equal(expected));

  it("wants a new revision for any change", () => {
    const changes = diffModules(moduleOf(SHOP), moduleOf(edited(SHOP, "so far", "today")));
    expect(changes.at(-1)).to.include({ aspect: "revision", allowed: false, breaking: false });
  });

  it("finds nothing between a module and its printed copy", () => {
    for (const module of [moduleOf(SHOP), ...loadMibs(["IF-MIB", "IP-MIB"]).requested])
      expect(diffModules(module, moduleOf(dumpModules([module], "smiv2")))).to.deep.equal([]);
  });

  it("finds that a conversion to SMIv2 keeps the types and OIDs", () => {
    const old = moduleOf(OLD_SHOP);
    const changes = diffModules(old, moduleOf(dumpModules([old], "smiv2")));
    expect(changes.map(({ aspect }) => aspect)).to.include("status");
    // The printer gives an INTEGER in an index the range that SMIv2 demands.
    const breaking = changes.filter((change) => change.breaking);
    expect(breaking.map(({ name, aspect }) => `${name} ${aspect}`)).to.deep.equal([
      "oldNumber range",
    ]);
  });
});

describe("mibwright diff, for MIBs", () => {
  const diff = (text, ...flags) =>
    cli(["diff", fixture("SHOP-MIB"), join(folderWith({ new: text }), "new"), ...flags]);

  it("fails for a change that breaks managers, and with --strict for any forbidden one", async () => {
    const forbidden = edited(SHOP, "accessible-for-notify", "read-only");
    expect(await diff(SHOP)).to.include({ status: 0, stdout: "" });
    expect(await diff(forbidden)).to.include({ status: 0 });
    expect(await diff(forbidden, "--strict")).to.include({ status: 1 });
    const { status, stdout } = await diff(edited(SHOP, '"sales"', '"\x1b[2J"'), "-f", "json");
    expect(status).to.equal(1);
    expect(stdout).to.not.include("\x1b");
    expect(JSON.parse(stdout)[0]).to.include({ name: "shopSales", line: 53, breaking: true });
  });

  it("compares folders module by module", async () => {
    const [both, one] = [folderWith({ SHOP, OLD_SHOP }), folderWith({ SHOP })];
    const { status, stdout } = await cli(["diff", both, one]);
    expect(status).to.equal(1);
    expect(stdout).to.match(
      /^\S+: OLD-SHOP-MIB: the module was removed \(breaking, not allowed\)\n$/,
    );
  });

  it("compares nothing if an import is missing", async () => {
    const text = edited(SHOP, "FROM IF-MIB", "FROM IF-MIB acme FROM ACME-SMI");
    const { status, stdout, stderr } = await diff(edited(text, "enterprises 32473", "acme"));
    expect({ status, stdout }).to.deep.equal({ status: 1, stdout: "" });
    expect(stderr).to.include("ACME-SMI").and.include("nothing was compared");
  });

  describe("in the manual", () => {
    needs("bash", "sed");
    itRuns("docs/diff.md");
  });
});
