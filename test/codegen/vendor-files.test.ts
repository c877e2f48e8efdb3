// Modules as vendors hand them out: from a word processor, in a code page, in a zip file.
import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import fc from "fast-check";
import { zipSync } from "fflate";
import { loadMibs } from "mibwright/codegen";
import { needs } from "../support/environment.js";
import { cli, run } from "../support/processes.js";
import { codesOf, folderWith, meaningOf, moduleOf, object, wrap } from "./helpers.js";

const load = (source, path = []) => loadMibs(source, { mibdirs: "", path });

describe("typeset text", () => {
  const plain = wrap(
    object("temp-low", "INTEGER (-40..-5)", "top 1", 'DESCRIPTION "x" DEFVAL { -5 }') +
      object("filter", "INTEGER { off-line(-1), config(2) }", "top 2") +
      "-- a comment\n" +
      object("mask", "OCTET STRING", "top 3", "DEFVAL { 'ff00'H }"),
  );
  const typeset = {
    "minus signs": plain.replace(/-(?=\d+[.) ])/g, "\u2212"),
    "en dashes": plain.replace(/(?<!-)-(?!-)/g, "\u2013"),
    "non-breaking hyphens": plain.replaceAll("-", "\u2011"),
    "Unicode hyphens": plain.replaceAll("-", "\u2010"),
    "minus signs for all hyphens": plain.replaceAll("-", "\u2212"),
    "soft hyphens for all hyphens": plain.replaceAll("-", "\u00AD"),
    "a soft hyphen in a name": plain.replace("filter", "fil\u00ADter"),
    "curly apostrophes": plain.replace("'ff00'", "\u2018ff00\u2019"),
    ligatures: plain.replaceAll("fi", "\uFB01"),
  };
  for (const [kind, text] of Object.entries(typeset)) {
    it(`with ${kind} means the same, with a diagnostic`, () => {
      expect(meaningOf(moduleOf(text))).to.deep.equal(meaningOf(moduleOf(plain)));
      expect(codesOf(moduleOf(text).diagnostics)).to.deep.equal(["lexical"]);
    });
  }

  it("stays as it is in a description", () => {
    const description = "It\u2019s \u22125 \u00B0C or non\u2011zero.";
    const module = moduleOf(wrap(object("a", "INTEGER", "top 1", `DESCRIPTION "${description}"`)));
    expect(module.nodes.at(-1).description).to.equal(description);
    expect(module.diagnostics).to.deep.equal([]);
  });

  it("is found by a module's name", () => {
    const folder = folderWith({ "x.txt": typeset["non-breaking hyphens"] });
    expect(load("T-MIB", [folder]).requested[0].nodes).to.have.length(4);
  });
});

describe("a file that is not UTF-8", () => {
  const plain = wrap(
    object("a", "INTEGER { on(1), off(2) }", "top 1", 'DESCRIPTION "The INDEX of it." UNITS "s"') +
      "-- note\n" +
      object("b", "INTEGER (-40..125)", "top 2"),
  );
  const compiled = (text) =>
    load(folderWith({ "a.mib": Buffer.from(text, "latin1") })).requested[0];
  const objectsOf = (module) =>
    meaningOf(module).nodes.map((node) => ({ ...node, description: "" }));
  const shiftJis = "\x95\x5c\x8e\xa6\x83\x7d";
  const texts = {
    "Latin-1 at the end of a description": plain.replace("it.", "caf\xe9"),
    "Shift-JIS in a description and a comment": plain.replace(/it\.|note/g, shiftJis),
    "no-break spaces": plain.replace(/(?<![a-z]) | (?![a-z])/g, "\xa0"),
    "curly quotes": plain.replace(/"(.*?)"/g, "\x93$1\x94"),
  };
  for (const [kind, text] of Object.entries(texts)) {
    it(`gives the same objects with ${kind}, and a warning`, () => {
      const module = compiled(text);
      expect(objectsOf(module)).to.deep.equal(objectsOf(moduleOf(plain)));
      const [warning, ...others] = module.diagnostics.filter(({ code }) => code === "code-page");
      const line = text.slice(0, text.search(/[\x80-\xff]/)).split("\n").length;
      expect(warning).to.include({ severity: "warning", line });
      expect(others).to.deep.equal([]);
    });
  }

  it("keeps a label whole", () => {
    const { labels } = compiled(plain.replace("off", "d\xe9faut")).nodes[1].type;
    expect(labels.map(({ name }) => name)).to.deep.equal(["on", "d\uFFFDfaut"]);
  });

  it("does not drop what may be a minus sign in silence", () => {
    expect(codesOf(compiled(plain.replace("-40", "\x9640")).diagnostics)).to.include("syntax");
  });
});

describe("a zip file", () => {
  const root = wrap("");
  const leaf = `LEAF-MIB DEFINITIONS ::= BEGIN IMPORTS top FROM T-MIB;
    leaf OBJECT IDENTIFIER ::= { top 7 } END`;
  const zipOf = (files, options) =>
    Buffer.from(
      zipSync(
        Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)])),
        options,
      ),
    );
  const saved = (bytes) => join(folderWith({ "MIBs.ZIP": bytes }), "MIBs.ZIP");
  const download = zipOf({
    "v2/common/root.my": root,
    "v2/products/switch.zip": zipOf({ "leaf.mib": leaf }, { level: 0 }),
    "__MACOSX/v2/common/._root.my": root,
    "README.txt": "Load these.",
    "guide.pdf": root.replace("T-MIB", "PDF-MIB"),
  });

  it("gives every module in it, through folders and inner archives", () => {
    const library = load(saved(download));
    expect(library.requested.map(({ name }) => name)).to.deep.equal(["T-MIB", "LEAF-MIB"]);
    expect(library.node("leaf").oid).to.equal("1.3.6.1.4.1.32473.7");
    expect([...library.unreadable, ...library.duplicates]).to.deep.equal([]);
  });

  it("is searched on the path, and in a folder that is", async () => {
    const zip = saved(download);
    for (const place of [zip, join(zip, "..")]) {
      const { stdout } = await cli(["translate", "-M", place, "-m", "LEAF-MIB", "leaf"]);
      expect(stdout).to.include("1.3.6.1.4.1.32473.7");
    }
    expect(readdirSync(join(zip, ".."))).to.deep.equal(["MIBs.ZIP"]);
  });

  it("keeps a name that climbs within it", () => {
    const zip = saved(zipOf({ "../../root.mib": root }));
    expect(load(zip).requested[0].path).to.equal(join(zip, "root.mib"));
  });

  function claiming(size, padding = " ".repeat(1e6)) {
    const zip = zipOf({ "a.mib": root + padding, "b.mib": leaf });
    zip.writeUInt32LE(size, zip.indexOf("PK\x01\x02") + 24);
    return saved(zip);
  }

  it("is refused unread past the limit", () => {
    const padding = createHash("shake256", { outputLength: 300_000 }).digest("hex");
    expect(() => load(claiming(2 ** 28 + 1, padding))).to.throw(
      /MIBs\.ZIP: it unpacks to more than the limit/,
    );
  });

  it("reports a member that is larger than it claims, and keeps the others", () => {
    const { unreadable, requested } = load(claiming(1000));
    expect(unreadable[0].message).to.match(/a\.mib: it is larger than its stated size/);
    expect(requested.map(({ name }) => name)).to.deep.equal(["LEAF-MIB"]);
  });

  for (const [reason, damage] of Object.entries({
    "it is packed by method 12": (zip) => zip.writeUInt16LE(12, zip.indexOf("PK\x01\x02") + 10),
    "it is damaged": (zip) => zip.fill(0xff, 35, 45),
  })) {
    it(`reports that one member cannot be unpacked as ${reason}, and keeps the others`, () => {
      const zip = zipOf({ "a.mib": root, "b.mib": leaf });
      damage(zip);
      const { unreadable, requested } = load(saved(zip));
      expect(unreadable).to.have.length(1);
      expect(unreadable[0].message).to.include(`a.mib: ${reason}`);
      expect(requested.map(({ name }) => name)).to.deep.equal(["LEAF-MIB"]);
    });
  }

  it("is read or refused by name, whatever is damaged", () => {
    const damage = fc.array(fc.tuple(fc.nat(download.length - 1), fc.nat(255)), { maxLength: 4 });
    const property = fc.property(damage, fc.nat(30), (bytes, cut) => {
      const zip = Buffer.from(download.subarray(0, download.length - (cut > 25 ? cut : 0)));
      for (const [at, byte] of bytes) zip[at] = byte;
      try {
        for (const { nodes } of load(saved(zip)).requested) expect(nodes.length).to.be.below(2);
      } catch (error) {
        expect(error.name, error.stack).to.equal("InputError");
        expect(error.message).to.include("MIBs.ZIP");
      }
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  describe("by Info-ZIP", () => {
    needs("zip");
    const zipped = async (...flags) => {
      const cwd = folderWith({
        "mibs/root.mib": root,
        "mibs/more.zip": zipOf({ "leaf.mib": leaf }),
      });
      await run("zip", ["-r", ...flags, "a.zip", "mibs"], { cwd });
      return load(join(cwd, "a.zip"));
    };

    it("is read, with Zip64's fields or with sizes after the data", async () => {
      for (const flag of ["-9", "-fz", "-fd"])
        expect((await zipped(flag)).requested).to.have.length(2);
    });

    it("is said to be encrypted", async () => {
      const error = await zipped("-P", "secret").catch((thrown) => thrown);
      expect(error.message).to.include("it is encrypted");
    });
  });
});
