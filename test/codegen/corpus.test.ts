// The compiler on the MIBs that people really have. FUZZ_SCALE above 1 widens the slower checks to all.
import { readdirSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect } from "chai";
import { dumpModules, generateBindings, loadMibs } from "mibwright/codegen";
import { needs, root, shared } from "../support/environment.js";
import { FUZZ_SCALE } from "../support/fuzz.js";
import { newProject } from "../support/pages.js";
import { tool } from "../support/processes.js";
import { folderWith, meaningOf, serveEach, typeErrors } from "./helpers.js";

const vendor = (name) => shared("mibs", "vendor", name);
const VENDORS = [
  "3com",
  "apc",
  "dell",
  "extreme",
  "fortinet",
  "juniper",
  "mikrotik",
  "net-snmp",
  "rfc",
  "vmware",
];
const SMALL_VENDORS = FUZZ_SCALE > 1 ? VENDORS : ["mikrotik", "net-snmp"];
const path = [vendor("rfc"), vendor("net-snmp")];

/** The names whose OIDs differ from snmptranslate's. */
const DIFFERENCES = {
  // vlanPrivateEntry is defined twice. net-snmp drops the first, and moves its columns to the second.
  dell: ["vlanPrivateEntry", "vlanPrivateIsolatedVlanTag", "vlanPrivateStatus"],
  // VELOCITY-TYPES does not import its parent. We take it from VELOCITY-MIB; net-snmp leaves it out.
  "net-snmp": ["velocityMibModule"],
  // DPI20-MIB has no semicolon after its imports, so net-snmp gives up on it.
  rfc: ["ibmDPI", "dpi20MIB", "dpiPort", "dpiPortForTCP", "dpiPortForUDP"],
};

const pairsOf = (modules) =>
  new Set([...modules].flatMap(({ nodes }) => nodes.map(({ name, oid }) => `${name} ${oid}`)));

async function differencesFromNetSnmp(library, folders) {
  const modules = library.requested.map(({ name }) => name).join(delimiter);
  const { stdout } = await tool("snmptranslate", [
    "-M",
    folders.join(delimiter),
    "-m",
    modules,
    "-Pu",
    "-Tz",
  ]);
  // net-snmp makes up names for arcs that have none.
  const theirs = new Set(
    [...stdout.matchAll(/^"(?!anonymous)([^#"]*)"\t+"(.*)"/gm)].map(
      ([, name, oid]) => `${name} ${oid}`,
    ),
  );
  expect(theirs.size).to.be.above(400);
  const ours = pairsOf(library.modules());
  const odd = [
    ...[...theirs].filter((pair) => !ours.has(pair)),
    ...[...pairsOf(library.requested)].filter((pair) => !theirs.has(pair)),
  ];
  return [...new Set(odd.map((pair) => pair.split(" ")[0]))];
}

describe("real MIBs", function () {
  this.timeout(120_000 * FUZZ_SCALE);
  needs("shared", "snmptranslate");

  describe("the standard modules", () => {
    const folder = shared("mibs", "standard");

    it("get snmptranslate's OIDs, in any order", async () => {
      const files = readdirSync(folder).map((name) => join(folder, name));
      for (const order of [files, files.toReversed()]) {
        const library = loadMibs(order, { descriptions: false });
        expect(library.requested).to.have.length(49);
        expect(await differencesFromNetSnmp(library, [folder, vendor("net-snmp")])).to.deep.equal(
          [],
        );
      }
    });

    it("all ship, with no prose", () => {
      const { requested } = loadMibs(
        readdirSync(folder).map((name) => name.replace(".txt", "")),
        { mibdirs: "" },
      );
      expect(requested).to.have.length(49);
      for (const module of requested) {
        expect(JSON.stringify(meaningOf(module)), module.name).not.to.match(
          /"(description|reference|contactInfo|organization)":"[^"]/,
        );
      }
    });

    it("ship in a form that net-snmp reads without a warning", async () => {
      const { stdout, stderr } = await tool("snmptranslate", [
        "-M",
        join(root, "mib-bindings", "mibs"),
        "-m",
        "ALL",
        "-On",
        "IF-MIB::ifHCInOctets",
      ]);
      expect([stdout, stderr.replace(/^Created directory.*\n/gm, "")]).to.deep.equal([
        ".1.3.6.1.2.1.31.1.1.1.6\n",
        "",
      ]);
    });

    it("print as SMIv2 that parses to the same model", () => {
      const originals = loadMibs(FUZZ_SCALE > 1 ? vendor("rfc") : folder).requested.filter(
        ({ identity, diagnostics }) => identity && diagnostics.length === 0,
      );
      const printed = originals.map((module) => ({
        path: module.path,
        text: dumpModules([module], "smiv2"),
      }));
      expect(originals).to.have.length.above(30);
      expect(loadMibs(printed).requested.map(meaningOf)).to.deep.equal(originals.map(meaningOf));
    });
  });

  for (const name of VENDORS) {
    it(`${name} gets snmptranslate's OIDs`, async () => {
      const library = loadMibs(vendor(name), { path, descriptions: false });
      expect(await differencesFromNetSnmp(library, [vendor(name), ...path])).to.have.members(
        DIFFERENCES[name] ?? [],
      );
    });
  }

  it("vendors' bindings pass strict tsc, and can be served", () => {
    const modules = loadMibs(SMALL_VENDORS.map(vendor), { path }).requested;
    serveEach(modules);
    const files = Object.fromEntries(
      modules
        .flatMap((module) => generateBindings(module).files)
        .map(({ name, text }) => [name, text]),
    );
    expect(typeErrors(folderWith(files, newProject()), Object.keys(files))).to.deep.equal([]);
  });

  describe("the damaged modules", () => {
    const folders = [shared("mibs", "damaged")];
    const options = { path: [shared("mibs", "damaged-imports")], descriptions: false };

    /** The files with an OBJECT-TYPE that got no OID. They are found without the parser's help. */
    function incomplete({ requested, duplicates }) {
      const placed = new Set(
        [...requested, ...duplicates].flatMap(({ path, nodes }) =>
          nodes.map(({ name }) => `${path} ${name}`),
        ),
      );
      return readdirSync(shared("mibs", "damaged")).filter((file) => {
        const path = shared("mibs", "damaged", file);
        const objects = readFileSync(path, "latin1")
          .replace(/--.*/g, "")
          .matchAll(/^[ \t]*([\w-]+)\s+OBJECT-TYPE\s+SYNTAX/gm);
        return [...objects].some(([, name]) => !placed.has(`${path} ${name}`));
      });
    }

    it("lose only drafts whose OID was never assigned, where no placeholder is allowed", () => {
      const library = loadMibs(folders, { ...options, placeholder: false });
      const drafts = library.requested.filter(({ diagnostics }) =>
        diagnostics.some(({ code }) => code === "oid-placeholder"),
      );
      expect(incomplete(library))
        .to.have.members(drafts.map(({ path }) => path.split(/[\\/]/).at(-1)))
        .and.have.length(12);
    });

    it("get every object placed, and can be served", () => {
      const library = loadMibs(folders, options);
      expect(incomplete(library)).to.deep.equal([]);
      serveEach(library.requested);
    });
  });
});
