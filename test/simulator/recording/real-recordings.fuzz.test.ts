import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, statSync } from "node:fs";
import { expect } from "chai";
import { needs, shared } from "../../support/environment.js";
import { FUZZ_SCALE } from "../../support/fuzz.js";
import { contentOf, started } from "./support.js";

const FOLDER = shared("recordings");
/** The one larger file has 657,000 values, and waits for `npm run fuzz`. */
const QUICK_BYTES = 1_000_000;

const hex = (octets) =>
  octets
    .toString("hex")
    .toUpperCase()
    .replace(/..(?!$)/g, "$& ");
const string = (octets) => (octets.length === 0 ? '""' : `Hex-STRING: ${hex(octets)}`);

/** What snmpwalk must print for each tag. Nothing here comes from the product. */
const PRINTED = {
  2: (text) => `INTEGER: ${text}`,
  4: (text) => string(Buffer.from(text, "latin1")),
  "4x": (text) => string(Buffer.from(text, "hex")),
  "4:writecache": (text) => PRINTED[4](text.slice("value=".length)),
  6: (text) => `OID: .${text}`,
  "64x": (text) => `IpAddress: ${Buffer.from(text, "hex").join(".")}`,
  65: (text) => `Counter32: ${text}`,
  66: (text) => `Gauge32: ${text}`,
  67: (text) => text,
  70: (text) => `Counter64: ${text}`,
  "2:numeric": () => /^INTEGER: \d+$/,
  "67:numeric": () => /^\d+$/,
};

function expectedOf(file) {
  const text = execFileSync("bzip2", ["-dcf", file], { encoding: "latin1", maxBuffer: 2 ** 28 });
  const values = new Map();
  const repeats = [];
  for (const [at, line] of text.split("\n").entries()) {
    if (!/^\d/.test(line)) continue;
    const [, oid, tag, value] = /^(.*?)\|(.*?)\|(.*)$/.exec(line);
    if (values.has(oid)) repeats.push(`${file}:${at + 1}: skipped: ${oid}`);
    else values.set(oid, PRINTED[tag](value));
  }
  return { values, repeats };
}

describe("recordings of real devices", () => {
  needs("shared", "snmpbulkwalk", "bzip2");

  const names = existsSync(FOLDER) ? readdirSync(FOLDER) : [];
  for (const name of names.filter((each) => each.includes(".snmprec"))) {
    const file = shared("recordings", name);
    if (FUZZ_SCALE === 1 && statSync(file).size > QUICK_BYTES) continue;

    it(`${name} comes back exactly, with nothing added`, async () => {
      const { port, warnings } = await started(file);
      const served = await contentOf(port);
      const { values, repeats } = expectedOf(file);
      const wrong = served.filter((line) => {
        const [oid, value] = line.split(" = ");
        const wanted = values.get(oid);
        return wanted instanceof RegExp ? !wanted.test(value) : wanted !== value;
      });
      expect(wrong.slice(0, 5)).to.deep.equal([]);
      expect(served.length).to.equal(values.size);
      expect(warnings.map((warning) => warning.split(" was given")[0])).to.deep.equal(repeats);
    });
  }
});
