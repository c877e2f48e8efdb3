import { readFileSync } from "node:fs";
import { expect } from "chai";
import { compareOids, parseOid } from "../../../agent/ber/oid.js";
import { parseSnmprec } from "../../../simulator/recording/snmprec.js";
import { InputError } from "../../../support/errors.js";
import { damage, FUZZ_SCALE, randomSource } from "../../support/fuzz.js";
import { imported, LINKS, pcap, pcapng, response } from "./captures.js";

/** A capture of random responses from one agent, and the lines that it must give. */
function randomCapture(random, responses) {
  const pick = (list) => list[random(list.length)];
  const from = pick(["192.0.2.1", "2001:db8::1"]);
  const latest = {};
  const ips = Array.from({ length: responses }, (_, id) => {
    const entry = () => [
      `1.3.6.1.4.1.32473.${random(9)}.${pick([1, 127, 128, 20_000]) * random(40)}`,
      "v".repeat(random(pick([4, 200]))),
    ];
    const values = Object.fromEntries(Array.from({ length: 1 + random(8) }, entry));
    Object.assign(latest, values);
    const fragments = response(values, { from, id, fragmentBytes: 8 * (4 + random(60)) });
    return random(2) ? fragments : fragments.reverse();
  }).flat();
  const lines = Object.keys(latest)
    .sort((a, b) => compareOids(parseOid(a), parseOid(b)))
    .map((oid) => `${oid}|4|${latest[oid]}`);
  return { bytes: pick([pcap, pcapng])(ips, { link: pick(Object.values(LINKS)) }), lines };
}

describe("a random capture", () => {
  it("gives the last value of each OID, however it is split", async () => {
    const random = randomSource(1);
    for (let round = 0; round < 20 * FUZZ_SCALE; round++) {
      const { bytes, lines } = randomCapture(random, 1 + random(200));
      const result = await imported(bytes, { chunkBytes: 1 + random(5000) });
      expect([Object.values(result.lines), result.skipped]).to.deep.equal([[lines], {}]);
    }
  });

  it("gives valid recordings or a clear error when it is damaged", async () => {
    const random = randomSource(2);
    let files = 0;
    for (let round = 0; round < 600 * FUZZ_SCALE; round++) {
      const bytes = damage(randomCapture(random, 2).bytes, random);
      const result = await imported(bytes).catch((error) => {
        if (!(error instanceof InputError)) throw error;
      });
      for (const file of result?.files ?? []) {
        const recording = parseSnmprec(file, readFileSync(file), expect.fail);
        expect([...recording.duplicates()]).to.deep.equal([]);
        files++;
      }
    }
    expect(files).to.be.above(300);
  });
});
