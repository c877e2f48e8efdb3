import { expect } from "chai";
import fc from "fast-check";
import { createAgent } from "mibwright";
import {
  describeModule,
  dumpModules,
  generateBindings,
  lintModule,
  loadMibs,
  parseOid,
  renderOid,
} from "mibwright/codegen";
import ts from "typescript";
import { parseHex } from "../../codegen/decode/hex.js";
import { decodePacket } from "../../codegen/decode/packet.js";
import { formatOctets } from "../../codegen/render/hints.js";
import { InputError } from "../../support/errors.js";
import { FUZZ_SCALE } from "../support/fuzz.js";
import { fixture, handlersIn, libraryOf, OLD_SHOP, SHOP } from "./helpers.js";

const runs = (count) => ({ seed: 2578, numRuns: count * FUZZ_SCALE });

const JUNK = [
  '"',
  "'",
  "--",
  "{",
  "}",
  "(",
  ")",
  ",",
  ";",
  "::=",
  "..",
  "[",
  "|",
  "\n",
  "END",
  "BEGIN",
  "MACRO",
  "IMPLIED",
  "SEQUENCE",
  "OF",
  "CHOICE",
  "MAX",
  "0",
  "-1",
  "4294967296",
  "*/",
  "__proto__",
  "constructor",
  "\0",
  "é",
];

/** A module with some of its words dropped, doubled, or replaced by junk or by its other words. */
function mutantsOf(text) {
  const words = text.match(/\s*(?:"[^"]*"|[\w-]+|::=|\S)/g);
  const place = fc.nat(words.length - 1);
  const word = fc.oneof(
    fc.constantFrom(...JUNK).map((junk) => ` ${junk}`),
    place.map((at) => words[at]),
    fc.constant(""),
  );
  const edit = fc.tuple(fc.noBias(place), fc.constantFrom(0, 1, 1, 1, 7), word);
  return fc
    .array(edit, { minLength: 1, maxLength: 10 })
    .map((edits) =>
      edits.reduce((all, [at, count, put]) => all.toSpliced(at, count, put), words).join(""),
    );
}

describe("the compiler, on mutated modules", function () {
  this.timeout(60_000 * FUZZ_SCALE);

  it("never throws, and what it generates is well-formed and can be served", () => {
    const property = fc.property(fc.oneof(mutantsOf(SHOP), mutantsOf(OLD_SHOP)), (text) => {
      const { requested } = libraryOf(text);
      for (const format of ["tree", "json", "smiv2"]) dumpModules(requested, format);
      for (const module of requested) {
        for (const { line } of lintModule(module))
          expect(line).to.be.within(1, text.split("\n").length);
        const source = ts.createSourceFile(
          "x.ts",
          generateBindings(module).files[0].text,
          ts.ScriptTarget.Latest,
        );
        expect(source.parseDiagnostics).to.deep.equal([]);
        const { scaffold } = generateBindings(module, { js: true, scaffold: true });
        createAgent().serve(describeModule(module).mib, handlersIn(scaffold.text));
      }
    });
    fc.assert(property, runs(60));
  });
});

describe("the readers of OIDs, hints and packets, on random input", function () {
  this.timeout(60_000 * FUZZ_SCALE);
  const library = loadMibs([
    fixture("SHOP-MIB"),
    "IP-MIB",
    "SNMP-VIEW-BASED-ACM-MIB",
    "BRIDGE-MIB",
    "RFC1213-MIB",
  ]);
  const textOf = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 14 });

  const refusesClearly = (read) => (input) => {
    try {
      read(input);
    } catch (error) {
      expect(error).to.be.instanceOf(InputError);
    }
  };

  it("reads back every instance that it spells out", () => {
    const column = fc.constantFrom(...library.nodes({ kinds: ["column"] }));
    const octets = fc.array(fc.oneof(fc.nat(4), fc.integer({ min: 32, max: 126 }), fc.nat(300)), {
      maxLength: 16,
    });
    const pieces = fc.array(
      fc.oneof(
        fc.nat(3),
        octets,
        octets.map((each) => [each.length, ...each]),
      ),
      { maxLength: 4 },
    );
    const property = fc.property(column, pieces, ({ oid }, instance) => {
      const whole = [oid, ...instance.flat()].join(".");
      expect(parseOid(library, renderOid(library, whole, { qualified: true }))).to.equal(whole);
    });
    fc.assert(property, runs(2000));
  });

  it("refuses a bad name or bad hex with a message", () => {
    const names = textOf(
      "ipAddressIfIndex",
      "shopTillMac",
      "IF-MIB",
      "::",
      ".",
      ".",
      '"',
      "'",
      "\\",
      "1",
      "ipv6",
      "x",
    );
    fc.assert(
      fc.property(
        names,
        refusesClearly((text) => parseOid(library, text)),
      ),
      runs(500),
    );
    fc.assert(
      fc.property(textOf("0000", ":", " ", "\n", "0x", "3", "a", "z"), refusesClearly(parseHex)),
      runs(500),
    );
  });

  it("comes to an end with any hint", () => {
    const property = fc.property(textOf(..."*0129xdoat.:"), fc.uint8Array(), (hint, octets) => {
      expect(formatOctets(hint, octets) ?? "").to.be.a("string");
    });
    fc.assert(property, runs(1000));
  });

  it("puts a packet's error inside the packet", () => {
    const packet = Buffer.from(
      "302602010104067075626c6963a019020101020100020100300e300c06082b060102010105000500",
      "hex",
    );
    const edits = fc.array(fc.tuple(fc.nat(packet.length - 1), fc.nat(255)), { maxLength: 4 });
    const property = fc.property(edits, fc.nat(8), (changes, cut) => {
      const bytes = Uint8Array.from(packet);
      for (const [at, octet] of changes) bytes[at] = octet;
      const { error } = decodePacket(library, bytes.subarray(0, bytes.length - cut));
      expect(error?.offset ?? 0).to.be.within(0, bytes.length);
      if (cut > 0 && changes.length === 0) expect(error).to.be.an("object");
    });
    fc.assert(property, runs(2000));
  });
});
