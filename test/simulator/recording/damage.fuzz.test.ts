import { gzipSync } from "node:zlib";
import { expect } from "chai";
import fc from "fast-check";
import { compareOids } from "../../../agent/ber/oid.js";
import { toBerHex } from "../../../simulator/base/values.js";
import { formatOf, readSourceFile } from "../../../simulator/recording/file.js";
import { formatSnmprec } from "../../../simulator/recording/snmprec-writer.js";
import { parseSnmprec } from "../../../simulator/recording/snmprec.js";
import { walkMibsFor } from "../../../simulator/recording/walk-mib-loader.js";
import { parseWalk } from "../../../simulator/recording/walk.js";
import { InputError } from "../../../support/errors.js";
import { needs } from "../../support/environment.js";
import { damage, FUZZ_SCALE, randomSource } from "../../support/fuzz.js";
import { ACME, contentOf, printedBy, saved, snmpwalk, started } from "./support.js";
import { FIXTURES, SAMPLE, WITH_MIBS } from "./walk-sample.js";

const VARIATIONS = [
  "65:numeric|function=pow%<time>%2,rate=3,max=90,wrap=1,cumulative=1",
  "2:error|vlist=eq:5:wrongtype:lt:3:wrongvalue,op=set,value=4",
  "4:delay|hexvalue=00ff,wait=1,tlist=gt:0:9",
  "4e|\\x00\\n",
].map((field, at) => `${ACME}.9.${at}|${field}`);
const MARKS = [..."|\"'\\\n\r .:=[]()-x", "", "\n\n", "9".repeat(30), "STRING: "];
/** What a bug of ours would look like, caught and passed on as an error in the line. */
const OUR_BUG =
  /Cannot (?:read|convert)|is not (?:a function|iterable)|Invalid |undefined|NaN|call stack|out of range/;

function damaged(text, random) {
  if (random(2)) return damage(Buffer.from(text, "latin1"), random);
  const at = random(text.length);
  return Buffer.from(
    text.slice(0, at) + MARKS[random(MARKS.length)] + text.slice(at + random(4)),
    "latin1",
  );
}

function variablesOf(recording) {
  const found = [];
  for (let next = recording.after([]); next; next = recording.after(next.oid)) found.push(next);
  return found;
}

/** Gives how many values were read. */
function expectSoundOrRefused(read) {
  const warnings = [];
  let variables = [];
  try {
    variables = variablesOf(read((message) => warnings.push(message)));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  expect(
    warnings.filter((each) => !/^f:(\d+:| and)/.test(each) || OUR_BUG.test(each)),
  ).to.deep.equal([]);
  const surroundings = { seconds: 7, random: () => 0.5, totals: new Map() };
  for (const [at, { oid, value, variation }] of variables.entries()) {
    if (at > 0 && compareOids(variables[at - 1].oid, oid) >= 0)
      expect.fail(`${oid} is out of order`);
    toBerHex(variation?.read?.(surroundings, oid, "") ?? value);
  }
  return variables.length;
}

describe("sources under fuzzing", () => {
  needs("snmpbulkwalk", "bzip2");

  it("a damaged recording loses little, and says where", () => {
    const [random, text] = [randomSource(1), [...VARIATIONS, ...SAMPLE].join("\n")];
    const runs = 400 * FUZZ_SCALE;
    let values = 0;
    for (let run = 0; run < runs; run++) {
      const bytes = damaged(run % 2 ? text : VARIATIONS.join("\n"), random);
      const count = expectSoundOrRefused((warn) => parseSnmprec("f", bytes, warn));
      if (run % 2) values += count;
    }
    expect(values / (runs / 2)).to.be.above(0.8 * SAMPLE.length);
  });

  it("a damaged walk loses little, and says where", async () => {
    const { port } = await started(saved(SAMPLE));
    const modes = [
      [],
      ...["-OX", "-Of", "-On", "-Oq"].map((mode) => [...WITH_MIBS, mode]),
      WITH_MIBS,
    ];
    const walks = await Promise.all(modes.map((flags) => snmpwalk(port, flags)));
    const mibs = walkMibsFor([], [FIXTURES])(saved(""));
    const [random, runs] = [randomSource(2), 300 * FUZZ_SCALE];
    let values = 0;
    for (let run = 0; run < runs; run++) {
      const text = damaged(walks[run % walks.length], random).toString("latin1");
      values += expectSoundOrRefused((warn) => parseWalk("f", text, warn, () => mibs));
    }
    expect(values / runs).to.be.above(0.8 * SAMPLE.length);
  });

  it("a damaged archive is refused, or gives what was packed", async () => {
    const file = saved(SAMPLE);
    const text = `${SAMPLE.join("\n")}\n`;
    const archives = [
      gzipSync(text),
      Buffer.from(await printedBy("bzip2", ["-1c", file]), "latin1"),
    ];
    const random = randomSource(3);
    for (let run = 0; run < 60 * FUZZ_SCALE; run++) {
      const archive = archives[run % 2];
      const bytes = Buffer.concat([archive.subarray(0, 4), damage(archive.subarray(4), random)]);
      let outcome;
      try {
        outcome = readSourceFile(saved(bytes)).toString("latin1");
      } catch (error) {
        expect(error).to.be.instanceOf(InputError);
        continue;
      }
      expect(outcome).to.equal(text);
    }
  });

  it("any strings survive being written as a recording, and being printed by snmpwalk", async () => {
    const pieces = fc.constantFrom(
      ...MARKS,
      "a",
      "0A",
      "\t",
      "\0",
      "\xe9",
      "#",
      "$ ",
      "End of MIB",
      "iso.3.6 = 1",
    );
    const string = fc
      .array(pieces, { maxLength: 8 })
      .map((parts) => Buffer.from(parts.join(""), "latin1"));
    const strings = fc.sample(string, { seed: 4, numRuns: 300 * FUZZ_SCALE });
    const varbinds = strings.map((data, at) => ({
      oid: [1, 3, 6, 1, 4, 1, 32473, at],
      value: { tag: 4, data },
    }));
    const { port } = await started(saved(varbinds.map(formatSnmprec).join("")));
    const original = await contentOf(port);
    const hexOf = (line) => line.replace(/.* = (?:Hex-STRING: |"")| /g, "").toLowerCase();
    expect(original.map(hexOf)).to.deep.equal(strings.map((data) => data.toString("hex")));

    const copy = await started(saved(await snmpwalk(port)));
    expect(copy.warnings).to.deep.equal([]);
    expect(await contentOf(copy.port)).to.deep.equal(original);
  });

  it("a long run of any mark is read without a stack or a search that runs away", () => {
    const mibs = walkMibsFor([], [])(saved(""));
    for (const head of [
      "",
      "iso.3.6 = STRING: ",
      "iso.3.6 = BITS: ",
      "IF-MIB::ifDescr.",
      "1.3.6|4x|",
    ]) {
      for (const mark of [" ", '"', "1.", "a", "00 ", "[", "\n"]) {
        const text = `iso.3.1 = INTEGER: 1\n1.3.1|2|1\n${head}${mark.repeat(mark === "\n" ? 1e4 : 2e5)}!`;
        const bytes = Buffer.from(text);
        expect(formatOf(bytes)).to.be.oneOf(["walk", "snmprec"]);
        expect(expectSoundOrRefused((warn) => parseWalk("f", text, warn, () => mibs))).to.be.above(
          0,
        );
        expect(expectSoundOrRefused((warn) => parseSnmprec("f", bytes, warn))).to.be.above(0);
      }
    }
  });
});
