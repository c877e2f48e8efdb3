import { expect } from "chai";
import fc from "fast-check";
import { measurePdu, ParseError, readHeader } from "../../../agent/agentx/reader.js";
import { readPayload } from "../../../agent/agentx/subagent/payloads.js";
import { PduWriter } from "../../../agent/agentx/writer.js";
import { Tag } from "../../../agent/ber/tag.js";
import { Framer, FramingError } from "../../../agent/transport/framer.js";
import { damage, FUZZ_SCALE, randomSource } from "../../support/fuzz.js";
import { everyType, KIND, LEVEL, NAME, OCTETS, STATUS, TEXT } from "../transport/wire.js";
import { encodings, joined, Pdu, ScriptedMaster } from "./masters.js";

const SAMPLES = [true, false].flatMap((isBigEndian) => {
  const { pdu, range, number, integer, varbind, octets, oid } = encodings(isBigEndian);
  return [
    pdu(Pdu.Get, [...range(LEVEL), ...range(TEXT)], { context: "blue" }),
    pdu(Pdu.GetNext, range(NAME, STATUS, 1)),
    pdu(Pdu.GetBulk, [...number(2, 1), ...number(2, 9), ...range(""), ...range(NAME)]),
    pdu(Pdu.TestSet, [...integer(LEVEL, 3), ...varbind(KIND, 6, oid("1.3.6"))]),
    pdu(Pdu.TestSet, [...integer(`${STATUS}.5`, 4), ...varbind(`${NAME}.5`, 4, octets("five"))]),
    pdu(Pdu.TestSet, varbind(OCTETS, 70, number(8, 1))),
    ...[Pdu.CommitSet, Pdu.UndoSet, Pdu.CleanupSet].map((type) => pdu(type, [])),
    pdu(Pdu.Response, number(8, 0)),
  ];
});

describe("AgentX PDUs, fuzzed", function () {
  this.timeout(30_000 * FUZZ_SCALE);

  it("reads back what it writes, in both byte orders", () => {
    const uint32 = fc.nat({ max: 2 ** 32 - 1 });
    const oid = fc
      .tuple(
        fc.constantFrom([1, 3, 6, 1], [1, 3], [2, 999]),
        fc.array(fc.oneof(fc.nat(300), uint32)),
      )
      .map((parts) => parts.flat());
    const of = (tag, data) => data.map((data) => ({ tag, data }));
    const value = fc.oneof(
      of(Tag.Integer, fc.integer()),
      of(Tag.Gauge32, uint32),
      of(Tag.Counter64, fc.bigInt(0n, 2n ** 64n - 1n)),
      of(Tag.Opaque, fc.uint8Array({ maxLength: 700, size: "max" }).map(Buffer.from)),
      of(Tag.Oid, oid),
      of(Tag.EndOfMibView, fc.constant(null)),
    );
    const varbinds = fc.array(fc.tuple(oid, value).map(([oid, value]) => ({ oid, value })));
    const parts = [fc.boolean(), uint32, fc.string({ unit: "grapheme" }), varbinds];
    const property = fc.property(...parts, (isBigEndian, id, context, varbinds) => {
      const header = { type: 8, isBigEndian, sessionId: id, transactionId: 2, packetId: 3 };
      const pdu = new PduWriter(header, context).varbinds(varbinds).finish();
      expect(measurePdu(pdu)).to.equal(pdu.length);
      expect(readHeader(pdu)).to.eql(header);
      expect(readPayload(pdu)).to.eql({ kind: "test", context, varbinds });
    });
    fc.assert(property, { seed: 2741, numRuns: 200 * FUZZ_SCALE });
  });

  it("meets a damaged stream with its own two errors and no other", () => {
    const random = randomSource(2741);
    const seen = new Set();
    for (let round = 0; round < 10_000 * FUZZ_SCALE; round++) {
      const framer = new Framer(measurePdu);
      try {
        for (let count = 0; count < 3; count++) {
          framer.push(damage(SAMPLES[random(SAMPLES.length)], random));
          for (let pdu; (pdu = framer.next());) seen.add(readPayload(pdu).kind);
        }
      } catch (error) {
        if (!(error instanceof ParseError || error instanceof FramingError)) throw error;
        seen.add(error.name);
      }
    }
    expect([...seen]).to.include.members(["getbulk", "test", "ParseError", "FramingError"]);
  });

  it("keeps a session, and answers a sound Get, among damaged PDUs", async () => {
    const master = await ScriptedMaster.start();
    const { problems, statuses } = await joined(master, everyType);
    const random = randomSource(705);
    for (let round = 0; round < 500 * FUZZ_SCALE; round++) {
      for (let count = 0; count < 8; count++) {
        const sample = SAMPLES[random(SAMPLES.length)];
        const body = random(4) ? damage(sample.subarray(20), random) : sample.subarray(20);
        const pdu = Buffer.concat([sample.subarray(0, 20), body]);
        pdu.writeUInt32BE(2 ** 31 + round * 8 + count, 12);
        pdu[sample[2] & 0x10 ? "writeUInt32BE" : "writeUInt32LE"](body.length, 16);
        if (random(10) === 0) pdu[1] = 3 + random(20); // Any type but Close.
        master.socket.write(pdu);
      }
      master.send(Pdu.CleanupSet);
      expect(await master.value(OCTETS)).to.equal(2n ** 64n - 2n);
      master.received.length = 0;
    }
    expect(problems).to.eql([]);
    expect(statuses).to.eql([{ state: "connected" }]);
  });
});
