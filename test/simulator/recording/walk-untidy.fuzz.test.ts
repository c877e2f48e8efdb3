import { expect } from "chai";
import fc from "fast-check";
import { formatOf } from "../../../simulator/recording/file.js";
import { walkMibsFor } from "../../../simulator/recording/walk-mib-loader.js";
import { parseWalk } from "../../../simulator/recording/walk.js";
import { FUZZ_SCALE } from "../../support/fuzz.js";
import { ACME, saved } from "./support.js";

const OID = `${ACME}.9`;
const RUNS = { seed: 16, numRuns: 300 * FUZZ_SCALE };
/** The start of a variable and its end, in each layout. */
const LAYOUTS = [
  [(oid) => `.${oid} = STRING: "`, '"'],
  [(oid) => `.${oid} `, ""],
  [(oid) => `9:05:01 (1 ms) : ${oid} = "`, '" [ASN_OCTET_STR]'],
  [(oid) => `OID=.${oid}, Type=OctetString, Value=`, ""],
  [(oid) => `Name/OID: .${oid}; Value (OctetString): `, ""],
  [(oid) => `.${oid}\t`, "\tOctetString"],
];
const MARKS = [...'"\\ \t#=:.-([\x1b\xa0\x08', "\xc2\xa0", "\xe2\x80\x9c", "0A ", "\n", "--More--"];

describe("untidy walks under fuzzing", () => {
  let mibs;
  before(() => (mibs = walkMibsFor([], [])(saved(""))));

  function read(text) {
    const warnings = [];
    const recording = parseWalk(
      "f",
      text,
      (message) => warnings.push(message),
      () => mibs,
    );
    const octetsAt = (arc) => {
      const data = recording.find([...OID.split(".").map(Number), arc])?.value.data;
      return data && Buffer.from(data);
    };
    return { octetsAt, warnings };
  }

  it("hex comes back whole in any spelling, and with a stray letter not at all", () => {
    const spelling = fc.record({
      octets: fc.uint8Array({ minLength: 2, maxLength: 40 }),
      separator: fc.constantFrom(" ", ":", "-", "", "\n"),
      dropsZeros: fc.boolean(),
      isUpper: fc.boolean(),
      damageAt: fc.nat(),
    });
    const check = ({ octets, separator, dropsZeros, isUpper, damageAt }) => {
      const width = dropsZeros && /[:-]/.test(separator) ? 1 : 2;
      const lower = [...octets]
        .map((octet) => octet.toString(16).padStart(width, "0"))
        .join(separator);
      const written = isUpper ? lower.toUpperCase() : lower;
      const at = damageAt % written.split("\n")[0].length;
      const damaged = `${written.slice(0, at)}z${written.slice(at + 1)}`;
      const { octetsAt, warnings } = read(
        `.${OID}.1 = Hex-STRING: ${written}\n.${OID}.2 = Hex-STRING: ${damaged}\n`,
      );
      expect(octetsAt(1)).to.deep.equal(Buffer.from(octets));
      expect(octetsAt(2)).to.equal(undefined);
      expect(warnings[0]).to.include("is not pairs of hex digits");
    };
    fc.assert(fc.property(spelling, check), RUNS);
  });

  it("any marks within a value leave its neighbours as they are", () => {
    const marks = fc.array(fc.constantFrom(...MARKS), { maxLength: 8 });
    const check = ([start, end], junk) => {
      const values = ["one", "two", junk.join(""), "four", "five"];
      const { octetsAt } = read(
        values.map((value, at) => `${start(`${OID}.${at}`)}${value}${end}\n`).join(""),
      );
      expect([0, 1, 3, 4].map((at) => String(octetsAt(at)))).to.deep.equal(values.toSpliced(2, 1));
    };
    fc.assert(fc.property(fc.constantFrom(...LAYOUTS), marks, check), RUNS);
  });

  it("a long run of any mark is read without a search that runs away", () => {
    for (const [start, end] of [...LAYOUTS, [(oid) => `.${oid} = Hex-STRING: `, ""]]) {
      const runs = MARKS.map((mark) => mark.repeat(mark === "\n" ? 1e4 : 6e4 / mark.length));
      // Each of these may start units, a prompt or a name.
      for (const run of [...runs, ...["G  ", "#G", ":G"].map((word) => word.repeat(2e5))]) {
        const sound = [1, 2].map((arc) => `${start(`${OID}.${arc}`)}ab${end}\n`).join("");
        const text = `${sound}${start(`${OID}.3`)}${run}!${end}\n${run}!\n`;
        expect(formatOf(Buffer.from(text, "latin1"))).to.equal("walk");
        expect(read(text).octetsAt(1)).to.have.length.above(0);
      }
    }
  });
});
