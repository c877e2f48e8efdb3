import { expect } from "chai";
import fc from "fast-check";
import { floatCodec, integer64Codec } from "../../../agent/handlers/values/opaque.js";
import { textFromOctets, textToOctets } from "../../../agent/handlers/values/text.js";
import { serving } from "../../support/agents.js";
import { FUZZ_SCALE } from "../../support/fuzz.js";
import { sampleMib } from "../sample.js";

const runs = (count) => ({ seed: 14, numRuns: count * FUZZ_SCALE });
const holds = (arbitrary, test) => fc.assert(fc.property(arbitrary, test), runs(500));

describe("any value", () => {
  it("of octets comes back from text as it was", () => {
    holds(fc.uint8Array(), (octets) =>
      textToOctets(textFromOctets(Buffer.from(octets))).equals(octets),
    );
    holds(fc.string({ unit: "binary" }), (text) => textToOctets(text).equals(Buffer.from(text)));
  });

  it("of a float or an Integer64 comes back from the wire", () => {
    const back = (codec, value) => codec.decode(codec.encode(value));
    const finite = { noNaN: true, noDefaultInfinity: true };
    holds(fc.float(finite), (float) => Math.fround(back(floatCodec("float"), float)) === float);
    holds(fc.double(finite), (double) => back(floatCodec("double"), double) === double);
    const longs = fc.tuple(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.bigInt(0n, 63n));
    holds(longs, ([long, shift]) => back(integer64Codec, long >> shift) === long >> shift);
  });
});

describe("any set of plain OIDs", () => {
  it("is walked whole and in order, though one may begin another", async () => {
    const root = "1.3.6.1.4.1.32473.9";
    const { agent, manager } = await serving(sampleMib, {});
    const tail = fc.array(fc.nat(2), { minLength: 1, maxLength: 4 }).map((arcs) => arcs.join("."));
    const walksInOrder = fc.asyncProperty(fc.uniqueArray(tail), async (tails) => {
      const oids = tails.map((each) => `${root}.${each}`);
      const entries = oids.map((oid, at) => [
        oid,
        { type: "OctetString", get: () => (at % 2 ? Promise.resolve(oid) : oid) },
      ]);
      const served = agent.serveOids(Object.fromEntries(entries));
      const [walked, got] = [await manager.walk(root), await manager.get(oids)];
      served.withdraw();
      expect(walked.map(String)).to.deep.equal(oids.toSorted().map((oid) => `${oid},${oid}`));
      expect(got.values.map(String)).to.deep.equal(oids);
    });
    await fc.assert(walksInOrder, runs(60));
  });
});
