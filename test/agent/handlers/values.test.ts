import { inspect } from "node:util";
import { expect } from "chai";
import { raw } from "mibwright";
import { Tag } from "../../../agent/ber/tag.js";
import { serving } from "../../support/agents.js";
import { hex, oidOf, sampleMib, verdict } from "../sample.js";

const octets = (digits) => Buffer.from(digits, "hex");
const show = (value) => inspect(value, { breakLength: Infinity });

/** An object, the program's value, and the tag and data that a manager gets. */
const BOTH_WAYS = [
  ["aInteger", -(2 ** 31), Tag.Integer, -(2 ** 31)],
  ["aUnsigned", 2 ** 32 - 1, Tag.Gauge32, 2 ** 32 - 1],
  ["aGauge", 7, Tag.Gauge32, 7],
  ["aTicks", 100, Tag.TimeTicks, 100],
  ["aColour", "blue", Tag.Integer, 3],
  ["aTruth", true, Tag.Integer, 1],
  ["aTruth", false, Tag.Integer, 2],
  ["aBits", ["fast", "last"], Tag.OctetString, octets("8040")],
  ["aBits", [], Tag.OctetString, octets("0000")],
  ["aText", "é😀", Tag.OctetString, octets("c3a9f09f9880")],
  ["aText", "K\udcf6ln", Tag.OctetString, octets("4bf66c6e")],
  ["aText", "💀", Tag.OctetString, octets("f09f9280")],
  ["aMac", "02:00:00:aa:bb:cc", Tag.OctetString, octets("020000aabbcc")],
  ["aIp", "192.0.2.255", Tag.IpAddress, octets("c00002ff")],
  ["aOid", "1.3.4294967295", Tag.Oid, [1, 3, 4294967295]],
  ["aDate", new Date("1992-05-26T17:30:15.4Z"), Tag.OctetString, octets("07c8051a111e0f042b0000")],
  ["aOctets", Uint8Array.of(0, 255), Tag.OctetString, octets("00ff")],
  ["aOpaque", Uint8Array.of(5, 0), Tag.Opaque, octets("0500")],
  ["aInetAddress", "192.0.2.1", Tag.OctetString, octets("c0000201")],
  ["aInetAddress", "2001:db8::1", Tag.OctetString, octets("20010db8000000000000000000000001")],
  [
    "aInetAddress",
    "fe80::1%3",
    Tag.OctetString,
    octets("fe80000000000000000000000000000100000003"),
  ],
  ["aInetAddress", "mail.example.com", Tag.OctetString, Buffer.from("mail.example.com")],
];

const OUTWARD = [
  ["aInteger", -5n, Tag.Integer, -5],
  ["aInteger", "-5", Tag.Integer, -5],
  ["aGauge", 2n ** 70n, Tag.Gauge32, 2 ** 32 - 1],
  ["aCounter", 2n ** 60n + 5n, Tag.Counter32, 5],
  ["aCounter", "1152921504606846981", Tag.Counter32, 5],
  ["aCounter64", "18446744073709551615", Tag.Counter64, 2n ** 64n - 1n],
  ["aColour", raw(12), Tag.Integer, 12],
  ["aTruth", raw(0n), Tag.Integer, 0],
  ["aRanged", raw(101), Tag.Integer, 101],
  ["aCounter64", raw(7), Tag.Counter64, 7n],
  ["aText", raw(octets("ff".repeat(9))), Tag.OctetString, octets("ff".repeat(9))],
  ["aBits", raw(octets("80")), Tag.OctetString, octets("80")],
  ["aDate", raw(octets("")), Tag.OctetString, octets("")],
  ["aCounter", 2 ** 32 + 5, Tag.Counter32, 5],
  ["aTicks", 2 ** 32 + 1.9, Tag.TimeTicks, 1],
  ["aGauge", 2 ** 40, Tag.Gauge32, 2 ** 32 - 1],
  ["aGauge", -0.2, Tag.Gauge32, 0],
  ["aGauge", 1.6, Tag.Gauge32, 2],
  ["aCounter64", 2n ** 64n - 1n, Tag.Counter64, 2n ** 64n - 1n],
  ["aCounter64", 2n ** 64n + 9n, Tag.Counter64, 9n],
  ["aCounter64", 2 ** 53, Tag.Counter64, 2n ** 53n],
  ["aOctets", "hi", Tag.OctetString, octets("6869")],
  ["aMac", "02-00-00-AA-BB-CC", Tag.OctetString, octets("020000aabbcc")],
  ["aInetAddress", "::ffff:192.0.2.1", Tag.OctetString, octets("00000000000000000000ffffc0000201")],
];

const INVALID_VALUES = [
  ["aInteger", 2 ** 31],
  ["aInteger", 1.5],
  ["aInteger", "12abc"],
  ["aInteger", ""],
  ["aInteger", 2n ** 31n],
  ["aGauge", "1.5"],
  ["aCounter64", ""],
  ["aCounter64", " 1"],
  ["aCounter64", "0x10"],
  ["aCounter64", "-1"],
  ["aColour", raw(2 ** 31)],
  ["aColour", raw(1.5)],
  ["aColour", raw(Uint8Array.of(1))],
  ["aGauge", raw(-1)],
  ["aCounter64", raw(2n ** 64n)],
  ["aText", raw(5)],
  ["aIp", raw(Uint8Array.of(1, 2, 3))],
  ["aOid", raw(1)],
  ["aRanged", 101],
  ["aUnsigned", -1],
  ["aGauge", NaN],
  ["aCounter", -1],
  ["aCounter64", -1n],
  ["aCounter64", Infinity],
  ["aColour", "green"],
  ["aColour", "constructor"],
  ["aColour", 1],
  ["aTruth", 1],
  ["aBits", ["slow"]],
  ["aText", "123456789"],
  ["aText", 5],
  ["aMac", "02:00"],
  ["aIp", "192.0.2"],
  ["aOid", "1.3.x"],
  ["aDate", new Date(NaN)],
  ["aOctets", [1]],
];

describe("values", () => {
  for (const [name, value, tag, data] of [...BOTH_WAYS, ...OUTWARD]) {
    it(`${name}: ${show(value)} is served from a function and from data`, async () => {
      for (const handler of [() => value, value]) {
        const { manager } = await serving(sampleMib, { [name]: handler });
        expect(await manager.get([oidOf(name)])).to.deep.include({ tags: [tag], values: [data] });
      }
    });
  }

  for (const [name, value, tag, data] of BOTH_WAYS) {
    it(`${name}: ${show(value)} reaches set in the same form`, async () => {
      const written = [];
      const set = (given) => written.push(given);
      const { manager } = await serving(sampleMib, { [name]: { get: () => undefined, set } });
      expect(verdict(await manager.set([[oidOf(name), { tag, data }]]))).to.equal("noError");
      expect(written).to.deep.equal([value]);
    });
  }

  for (const [name, value] of INVALID_VALUES) {
    it(`${name}: ${show(value)} is absent from a function, and an error as data`, async () => {
      const { agent, served, manager, problems } = await serving(sampleMib, {
        [name]: () => value,
      });
      expect((await manager.get([oidOf(name)])).tags).to.deep.equal([Tag.NoSuchInstance]);
      expect(problems).to.have.length(1);
      expect(problems[0]).to.include({ kind: "value", object: name });
      served.withdraw();
      expect(() => agent.serve(sampleMib, { [name]: value })).to.throw(
        new RegExp(`^${name}: .* does not fit`),
      );
    });
  }

  it("has no instance for a negative Gauge32, from a function or as data", async () => {
    for (const aGauge of [() => -1, -1, 5]) {
      const { manager, served, problems } = await serving(sampleMib, { aGauge });
      if (aGauge === 5) served.put("aGauge", -1);
      expect((await manager.get([oidOf("aGauge")])).tags).to.deep.equal([Tag.NoSuchInstance]);
      expect(problems.map(({ message }) => message)).to.deep.equal([
        "aGauge: -1 does not fit: it is below the gauge's minimum of 0",
      ]);
    }
  });

  it("gives a manager back the time zone that it wrote", async () => {
    const { manager, served } = await serving(sampleMib, { aDate: new Date(0) });
    const written = hex("07c8051a0d1e0f002d0400");
    await manager.set([[oidOf("aDate"), written]]);
    expect(served.get("aDate")).to.deep.equal(new Date("1992-05-26T17:30:15Z"));
    expect((await manager.get([oidOf("aDate")])).values).to.deep.equal([written.data]);
  });
});
