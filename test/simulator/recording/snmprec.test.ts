import { execFileSync } from "node:child_process";
import { mkdirSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { MAX_BROKEN_LINES } from "../../../simulator/recording/builder.js";
import { MAX_WARNINGS_PER_FILE } from "../../../simulator/recording/reader.js";
import { readSourceFile } from "../../../simulator/recording/file.js";
import { MAX_SOURCE_BYTES } from "../../../simulator/recording/limits.js";
import { MAX_LINE_BYTES } from "../../../simulator/recording/snmprec.js";
import { RawManager } from "../../support/agents.js";
import { needs, scratchFolder } from "../../support/environment.js";
import { ACME, contentOf, refusalOf, saved, started } from "./support.js";

const bzip2 = (input) => execFileSync("bzip2", { input });

const SAMPLE = [`${ACME}.1.0|4|caf\xc3\xa9 \xc3\xa0`, `${ACME}.2.0|2|-7`];
const SAMPLE_TEXT = `${SAMPLE.join("\n")}\n`;
const SAMPLE_SERVED = [
  `${ACME}.1.0 = Hex-STRING: 63 61 66 C3 A9 20 C3 A0`,
  `${ACME}.2.0 = INTEGER: -7`,
];

describe("a .snmprec file", () => {
  needs("snmpbulkwalk", "bzip2");

  it("is served in OID order, and of a repeated OID the first line", async () => {
    const oids = [
      "2.999.1",
      `${ACME}.16384`,
      `${ACME}.200`,
      `${ACME}.9.1`,
      `${ACME}.9`,
      "1.0.8802.1",
    ];
    const file = saved([...oids.map((oid, at) => `${oid}|2|${at}`), `${ACME}.200|4|again`]);
    const { port, warnings } = await started(file);
    const { oids: served, values } = await new RawManager(port).bulk(["0.0"], {
      maxRepetitions: 6,
    });
    expect(served).to.deep.equal(oids.toReversed());
    expect(values).to.deep.equal([5, 4, 3, 2, 1, 0]);
    expect(warnings).to.deep.equal([`${file}:7: skipped: ${ACME}.200 was given on line 3`]);
  });

  it("takes what other programs and people write", async () => {
    const { port, warnings } = await started(
      saved([
        `.${ACME}.1.0|6|.1.3.6.1.`,
        `  ${ACME}.2.0 | 4X |00 1A:2b`,
        `${ACME}.3.0|66| 007 `,
        `${ACME}.4.0|129|`,
        `${ACME}.5.0|130|`,
        `\xef\xbb\xbf${ACME}.6.0|4e|\\\\x`,
      ]),
    );
    expect(warnings).to.deep.equal([]);
    expect(await contentOf(port)).to.deep.equal([
      `${ACME}.1.0 = OID: .1.3.6.1`,
      `${ACME}.2.0 = Hex-STRING: 00 1A 2B`,
      `${ACME}.3.0 = Gauge32: 7`,
      `${ACME}.6.0 = Hex-STRING: 5C 78`,
    ]);
    expect((await new RawManager(port).get([`${ACME}.5.0`])).tags).to.deep.equal([0x81]);
  });

  it("has each broken line reported with its place, and the others served", async () => {
    const broken = {
      "the rest of a string": 'expected OID|TAG|VALUE, and found "the rest of a string"',
      "1.3.6.1|2": 'expected OID|TAG|VALUE, and found "1.3.6.1|2"',
      "1.3.six|2|1": '"1.3.six" is not an OID',
      "1.3.4294967296|2|1": '"1.3.4294967296" is not an OID',
      "1.3.6|99|1": '"99" is not a tag',
      "1.3.6||1": '"" is not a tag',
      "1.3.6|2|": '"" is not a whole number',
      "1.3.6|2|up(1)": '"up(1)" is not a whole number',
      "1.3.6|2|4294967296": "4294967296 is outside -2147483648..2147483647",
      "1.3.6|65|-1": "-1 is outside 0..4294967295",
      "1.3.6|70|18446744073709551616": "18446744073709551616 is outside 0..18446744073709551615",
      "1.3.6|4x|abc": '"abc" is not pairs of hex digits',
      "1.3.6|4e|\\q": '"\\\\q" is not an escape',
      "1.3.6|64x|0a00": "2 octets are not a valid length for this type",
      "1.3.6|6|": '"" is not an OID',
      [`1.3.6|4|${"x".repeat(65_536)}`]:
        "65536 octets are not a valid length for this type: the limit is 65535",
      [`1.3.6|4|${"x".repeat(MAX_LINE_BYTES)}`]: `the line has more than ${MAX_LINE_BYTES} bytes`,
    };
    const file = saved(["# a comment", "", SAMPLE[0], ...Object.keys(broken), SAMPLE[1]]);
    const { port, warnings } = await started(file);
    const reasons = Object.values(broken);
    expect(warnings).to.deep.equal(reasons.map((why, at) => `${file}:${at + 4}: skipped: ${why}`));
    expect(await contentOf(port)).to.deep.equal(SAMPLE_SERVED);
  });

  const utf16 = Buffer.from(`\ufeff${Buffer.from(SAMPLE_TEXT, "latin1")}`, "utf16le");
  for (const [form, content] of Object.entries({
    CRLF: () => SAMPLE_TEXT.replaceAll("\n", "\r\n"),
    CR: () => SAMPLE_TEXT.replaceAll("\n", "\r"),
    "no last line end": () => SAMPLE_TEXT.slice(0, -1),
    "a byte-order mark": () => `\xef\xbb\xbf${SAMPLE_TEXT}`,
    "UTF-16": () => utf16,
    "UTF-16 in gzip": () => gzipSync(Buffer.from(utf16).swap16()),
    "two streams of bzip2": () =>
      Buffer.concat(SAMPLE.map((line) => bzip2(Buffer.from(`${line}\n`, "latin1")))),
  })) {
    it(`is the same with ${form}, under any name`, async () => {
      const { port, warnings } = await started(saved(content(), "device.dat"));
      expect(warnings).to.deep.equal([]);
      expect(await contentOf(port)).to.deep.equal(SAMPLE_SERVED);
    });
  }

  it("is refused if nothing in it is usable", async () => {
    const file = saved(["1.3.6|2|x"]);
    expect(await refusalOf(file)).to.equal(`${file}: no line of it holds a usable value`);
    for (const content of ["", "# a comment\n", Buffer.alloc(64)]) {
      expect(await refusalOf(saved(content))).to.include("no line of it is usable");
    }
  });

  it("is refused if it is packed and cut short", async () => {
    for (const packed of [gzipSync(SAMPLE_TEXT), bzip2(SAMPLE_TEXT)]) {
      const file = saved(packed.subarray(0, -12));
      expect(await refusalOf(file)).to.equal(`cannot unpack ${file}: unexpected end of file`);
    }
  });

  it("is refused if a later release wrote it", async () => {
    const file = saved(["# mibwright recording, format 2", ...SAMPLE]);
    expect(await refusalOf(file)).to.equal(
      `${file}:1: it has format 2, which needs a later mibwright`,
    );
  });

  it("does not keep the others of its folder from being served", async () => {
    const folder = scratchFolder();
    mkdirSync(join(folder, "site"));
    saved(gzipSync(Buffer.from(SAMPLE_TEXT, "latin1")), "site/10.0.0.1.snmprec.gz", folder);
    saved([`.${ACME}.1.0 = INTEGER: 1`], "walked.txt", folder);
    saved(["1.2.3 was released on Monday"], "CHANGES", folder);
    const bad = saved(["nonsense"], "bad.snmprec", folder);
    const { port, warnings } = await started(folder, { communities: undefined });
    expect(warnings).to.have.length(1);
    expect(warnings[0]).to.include(`${bad}: no line of it is usable`);
    expect(await contentOf(port, { community: "site/10.0.0.1" })).to.deep.equal(SAMPLE_SERVED);
    expect(await contentOf(port, { community: "walked" })).to.deep.equal([
      `${ACME}.1.0 = INTEGER: 1`,
    ]);
  });

  describe("past a limit", () => {
    it("has the rest of its errors counted", async () => {
      const file = saved([...SAMPLE, ...Array(MAX_WARNINGS_PER_FILE + 5).fill("x"), ...SAMPLE]);
      const { warnings } = await started(file);
      expect(warnings.slice(MAX_WARNINGS_PER_FILE)).to.deep.equal([`${file}: and 7 more warnings`]);
    });

    it("is given up when most of it is broken", async () => {
      const file = saved(SAMPLE_TEXT + "x\n".repeat(2 * MAX_BROKEN_LINES));
      expect(await refusalOf(file)).to.include(`${file}:${MAX_BROKEN_LINES + 3}: given up`);
    });

    it("is refused unread if it is too large", async () => {
      const file = saved(SAMPLE);
      truncateSync(file, MAX_SOURCE_BYTES + 1);
      expect(await refusalOf(file)).to.include(`the limit is ${MAX_SOURCE_BYTES}`);
    });

    it("is refused if it unpacks to too much", () => {
      for (const pack of [gzipSync, bzip2]) {
        const file = saved(pack(Buffer.alloc(5001, "x")));
        expect(readSourceFile(file, 5001)).to.have.length(5001);
        expect(() => readSourceFile(file, 5000)).to.throw("it holds more than 5000 bytes");
      }
    });

    it("is refused if it is a bomb of ten gigabytes", async () => {
      const bomb = (pack) => Buffer.concat(Array(2500).fill(pack(Buffer.alloc(4_000_000))));
      expect(await refusalOf(saved(bomb(gzipSync)))).to.include(
        `more than ${MAX_SOURCE_BYTES} bytes`,
      );
      expect(await refusalOf(saved(bomb(bzip2)))).to.include("more than 1000 times its size");
    });
  });
});
