import * as asn1 from "asn1js";
import { expect } from "chai";
import fc from "fast-check";
import { compareOids, justBefore, parseArcs, parseOid } from "../../../agent/ber/oid.js";
import { BerError, BerReader } from "../../../agent/ber/reader.js";
import { Tag } from "../../../agent/ber/tag.js";
import { readValue, valueSize, writeValue } from "../../../agent/ber/value.js";
import { BerWriter } from "../../../agent/ber/writer.js";

const runs = { seed: 3417, numRuns: 500 };
const writer = new BerWriter();
const encode = (value) => (writeValue(writer.begin(), value), writer.finish());
const reader = (hex) => new BerReader(Buffer.from(hex, "hex"));

/** What asn1js makes of the same value, under SNMP's tag. */
function oracle(block, tag) {
  const bytes = Buffer.from(block.toBER());
  bytes[0] = tag;
  return bytes;
}

function agrees(value, block) {
  const expected = oracle(block, value.tag);
  expect(encode(value).toString("hex")).to.equal(expected.toString("hex"));
  expect(valueSize(value)).to.equal(expected.length);
  expect(readValue(new BerReader(expected))).to.deep.equal(value);
}

/** Numbers on both sides of every power of two, where lengths change. */
const nearPowers = (bits) =>
  fc
    .tuple(fc.integer({ min: 1, max: bits }), fc.integer({ min: -2, max: 2 }))
    .map(([power, step]) => (1n << BigInt(power)) + BigInt(step))
    .filter((value) => value < 1n << BigInt(bits));
const unsigned = (bits) => fc.oneof(fc.bigInt(0n, (1n << BigInt(bits)) - 1n), nearPowers(bits));
const arc = unsigned(32).map(Number);
const oid = fc
  .tuple(fc.nat(2), fc.nat(39), fc.array(arc, { maxLength: 126 }))
  .map(([first, second, rest]) => [first, second, ...rest]);

describe("BER, against asn1js", () => {
  it("agrees on INTEGER, in as few bytes as hold it", () => {
    const signed = fc.oneof(
      fc.integer(),
      nearPowers(31).map((value) => 0 - Number(value)),
    );
    const property = fc.property(signed, (data) => {
      const bytes = encode({ tag: Tag.Integer, data });
      expect(asn1.fromBER(bytes).result.toBigInt()).to.equal(BigInt(data));
      expect(new BerReader(bytes).integer()).to.equal(data);
      const leadingBits = bytes.length > 3 && bytes.readUInt16BE(2) >> 7;
      expect(leadingBits).to.not.be.oneOf([0, 0x1ff]);
    });
    fc.assert(property, runs);
  });

  it("agrees on the unsigned types, zero byte included", () => {
    const tag = fc.constantFrom(Tag.Counter32, Tag.Gauge32, Tag.TimeTicks);
    fc.assert(
      fc.property(tag, unsigned(32), (tag, data) =>
        agrees({ tag, data: Number(data) }, asn1.Integer.fromBigInt(data)),
      ),
      runs,
    );
    fc.assert(
      fc.property(unsigned(64), (data) =>
        agrees({ tag: Tag.Counter64, data }, asn1.Integer.fromBigInt(data)),
      ),
      runs,
    );
    expect(encode({ tag: Tag.Gauge32, data: 0xffffffff }).toString("hex")).to.equal(
      "420500ffffffff",
    );
  });

  it("agrees on strings at each length where the header grows", () => {
    for (const tag of [Tag.OctetString, Tag.Opaque, Tag.IpAddress]) {
      for (const length of [0, 4, 24, 25, 127, 128, 255, 256, 65535, 65536, 200_000]) {
        const data = Buffer.alloc(length, "mibwright");
        agrees({ tag, data }, new asn1.OctetString({ valueHex: data }));
      }
    }
  });

  it("agrees on OIDs", () => {
    fc.assert(
      fc.property(oid, (data) =>
        agrees({ tag: Tag.Oid, data }, new asn1.ObjectIdentifier({ value: data.join(".") })),
      ),
      runs,
    );
    agrees({ tag: Tag.Oid, data: [2, 999, 3] }, new asn1.ObjectIdentifier({ value: "2.999.3" }));
  });

  it("agrees on NULL and the exceptions", () => {
    for (const tag of [Tag.Null, Tag.NoSuchObject, Tag.NoSuchInstance, Tag.EndOfMibView]) {
      agrees({ tag, data: null }, new asn1.Null());
    }
  });
});

describe("the BER reader", () => {
  it("accepts long-form lengths", () => {
    for (const hex of ["02810105", "0282000105", "02840000000105"])
      expect(reader(hex).integer()).to.equal(5);
  });

  const malformed = {
    "an indefinite length": "0680",
    "a length past the end": "06052b06",
    "a huge length": "0684ffffffff2b",
    "an empty OID": "0600",
    "a padded arc": "06032b8001",
    "an unfinished arc": "06022b81",
    "an arc of 2^32": "06062b9080808000",
    "129 arcs": `0681802b${"01".repeat(127)}`,
  };
  for (const [what, hex] of Object.entries(malformed)) {
    it(`refuses ${what}`, () => {
      expect(() => reader(hex).oid()).to.throw(BerError, /at byte \d/);
    });
  }
});

describe("the BER writer", () => {
  it("never disturbs a message that it has finished", () => {
    const contents = Array.from({ length: 300 }, (_, at) => Buffer.alloc(997, at));
    const messages = contents.map((data) => encode({ tag: Tag.OctetString, data }));
    expect(messages.map((message) => new BerReader(message).octets())).to.deep.equal(contents);
  });
});

describe("OIDs", () => {
  it("are read from text as by their grammar", () => {
    const piece = fc.constantFrom(".", ".", "0", "7", "42949", "1.".repeat(63), "/", ":", " ");
    const check = (pieces) => {
      const text = pieces.join("");
      const isValid = /^\.?\d{1,10}(\.\d{1,10}){0,127}$/.test(text);
      expect(parseArcs(text), text).to.eql(isValid ? text.match(/\d+/g).map(Number) : undefined);
    };
    fc.assert(fc.property(fc.array(piece, { maxLength: 7 }), check), { seed: 1, numRuns: 3000 });
  });

  it("are parsed only if BER can carry them", () => {
    expect(parseOid(".1.3.4294967295")).to.deep.equal([1, 3, 4294967295]);
    for (const text of ["", "1", "3.1", "1.40", "1.3.4294967296", "1..3", "1.3.x", "1.3.-1"]) {
      expect(() => parseOid(text), text).to.throw("is not an OID");
    }
  });

  it("have nothing between a place just before one and itself", () => {
    const small = fc.array(fc.constantFrom(0, 1, 2, 0xffffffff), { minLength: 1, maxLength: 4 });
    const property = fc.property(small, small, (a, b) => {
      expect(compareOids(b, justBefore(a)) > 0).to.equal(compareOids(b, a) >= 0);
    });
    fc.assert(property, runs);
  });
});
