import { expect } from "chai";
import fc from "fast-check";
import { Tag } from "../../../agent/ber/tag.js";
import { PduType } from "../../../agent/message/pdu.js";
import { Framer } from "../../../agent/transport/framer.js";
import { measureMessage } from "../../../agent/transport/tcp.js";
import { newAgent, requestBytes } from "../../support/agents.js";
import { damage, FUZZ_SCALE, randomSource } from "../../support/fuzz.js";
import { BLOB, everyType, get, NAME, OCTETS, TcpManager, wireMib } from "./wire.js";

const setOf = (size) =>
  requestBytes(PduType.Set, [[BLOB, { tag: Tag.OctetString, data: Buffer.alloc(size, size) }]]);

describe("TCP framing, fuzzed", function () {
  this.timeout(30_000 * FUZZ_SCALE);

  it("finds the same messages wherever the stream is split, and whenever it is read", () => {
    const chunks = fc.array(fc.tuple(fc.nat(400), fc.boolean()), { maxLength: 40 });
    const property = fc.property(fc.array(fc.nat(600)), chunks, (sizes, cuts) => {
      const messages = sizes.map(setOf);
      const framer = new Framer((bytes) => measureMessage(bytes, 8192));
      const found = [];
      let rest = Buffer.concat(messages);
      for (const [size, isRead] of [...cuts, [Infinity, true]]) {
        framer.push(rest.subarray(0, size));
        rest = rest.subarray(size);
        for (let message; isRead && (message = framer.next());) found.push(message.toString("hex"));
      }
      expect(found).to.eql(messages.map((message) => message.toString("hex")));
    });
    fc.assert(property, { seed: 3430, numRuns: 300 * FUZZ_SCALE });
  });

  it("closes each damaged stream in the end, and answers a sound one throughout", async () => {
    const { agent, problems } = newAgent({ listen: "tcp:127.0.0.1:0" });
    agent.serve(wireMib, everyType);
    await agent.start();
    const sound = await TcpManager.open(agent.port);
    const samples = [
      get(OCTETS),
      setOf(300),
      requestBytes(PduType.GetBulk, [NAME], { maxRepetitions: 9 }),
    ];
    const random = randomSource(3430);
    for (let round = 0; round < 300 * FUZZ_SCALE; round++) {
      const { socket } = await TcpManager.open(agent.port);
      socket.end(Buffer.concat(samples.map(() => damage(samples[random(3)], random))));
      await new Promise((closed) => socket.on("close", closed));
      if (round % 20 === 0) expect((await sound.ask(get(OCTETS))).values).to.eql([2n ** 64n - 2n]);
    }
    expect(agent.counters.snmpInASNParseErrs).to.be.above(100);
    expect(problems).to.eql([]);
  });
});
