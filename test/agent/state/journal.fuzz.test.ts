import { expect } from "chai";
import {
  decodeJournal,
  encodeBatch,
  encodeHeader,
  HEADER_BYTES,
} from "../../../agent/state/journal-format.js";
import { damage, FUZZ_SCALE, randomSource } from "../../support/fuzz.js";

describe("the state file, fuzzed", () => {
  const records = [
    ["A::a", "0", "020101"],
    ["A::t", "1.2", { row: "created", values: { c: "0400" } }],
    ["A::a", "0", null],
  ];
  const lines = records.reduce(
    (before, record) =>
      Buffer.concat([before, encodeBatch([record], HEADER_BYTES + before.length)]),
    Buffer.alloc(0),
  );
  const sound = Buffer.concat([encodeHeader(HEADER_BYTES + lines.length), lines]);

  it("is refused with a reason, or gives exactly the acknowledged records", function () {
    this.timeout(30_000 * FUZZ_SCALE);
    const random = randomSource(1);
    let refused = 0;
    for (let run = 0; run < 5000 * FUZZ_SCALE; run++) {
      const read = [];
      try {
        decodeJournal(damage(sound, random), (record) => read.push(record));
      } catch ({ message }) {
        expect(message).to.match(/^it (is damaged|is cut short|has format)/);
        refused++;
        continue;
      }
      expect(read).to.deep.equal(records);
    }
    expect(refused).to.be.above(4000 * FUZZ_SCALE);
  });
});
