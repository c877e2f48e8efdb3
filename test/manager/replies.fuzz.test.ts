import { expect } from "chai";
import { ifMib } from "mibwright/mibs";
import { BerReader } from "../../agent/ber/reader.js";
import { ReplyReader } from "../../agent/manager/deviations.js";
import { CommunityProcessor } from "../../agent/manager/message-processor.js";
import { Tag } from "../../agent/ber/tag.js";
import { readVersion } from "../../agent/message/community-message.js";
import { PduType, readPdu } from "../../agent/message/pdu.js";
import { unlessMalformed } from "../../agent/message/v3-message.js";
import { following, oddDevice } from "../simulator/recorder/odd-device.js";
import { requestBytes } from "../support/agents.js";
import { damage, FUZZ_SCALE, randomSource } from "../support/fuzz.js";
import { clientOf, collect } from "./client/support.js";

const IF_ENTRY = "1.3.6.1.2.1.2.2.1";
const TAGS = [2, 3, 4, 5, 6, 0x40, 0x41, 0x42, 0x43, 0x44, 0x45, 0x46, 0x47];

describe("the tolerant reader of replies", function () {
  this.timeout(30_000 * FUZZ_SCALE);

  it("reads every damaged reply that the strict reader does, and refuses the rest as malformed", () => {
    const whole = requestBytes(PduType.Response, [
      [`${IF_ENTRY}.2.1`, { tag: Tag.OctetString, data: Buffer.from("eth0") }],
      [`${IF_ENTRY}.10.1`, { tag: Tag.Counter32, data: 2 ** 32 - 1 }],
      [`${IF_ENTRY}.16.1`, { tag: Tag.Counter64, data: 2n ** 64n - 1n }],
      [`${IF_ENTRY}.22.1`, { tag: Tag.Oid, data: [1, 3, 6, 32473] }],
    ]);
    const processor = new CommunityProcessor(1, Buffer.from("private"));
    const random = randomSource(26);
    let tolerated = 0;
    for (let run = 0; run < 10_000 * FUZZ_SCALE; run++) {
      const bytes = damage(whole, random);
      const reader = new BerReader(bytes);
      const strict = unlessMalformed(
        () => ({ version: readVersion(reader), name: reader.octets(), ...readPdu(reader) }),
        reader,
      );
      const reply = unlessMalformed(() => processor.decode(ReplyReader.of(bytes)), reader);
      if (strict?.type === PduType.Response && [0, 1].includes(strict.version)) {
        const oidsOf = (pdu) => pdu?.varbinds.map(({ oid }) => oid.join("."));
        expect(oidsOf(reply?.response), bytes.toString("hex")).to.eql(oidsOf(strict));
      } else if (reply) tolerated++;
    }
    expect(tolerated).to.be.above(0);
  });

  it("gives the client every cell of a table, whatever their types and bytes", async () => {
    const random = randomSource(2578);
    const oids = Array.from(
      { length: 66 },
      (_, at) => `${IF_ENTRY}.${1 + Math.floor(at / 3)}.${1 + (at % 3)}`,
    );
    const valueAt = () => ({
      tag: Tag.Undecoded,
      sentTag: TAGS[random(TAGS.length)],
      data: Buffer.from(Array.from({ length: random(12) }, () => [0, 255, random(256)][random(3)])),
    });
    const device = clientOf((await oddDevice(following(oids), { valueAt })).port);
    for (let run = 0; run < 20 * FUZZ_SCALE; run++) {
      expect((await collect(device.walk(IF_ENTRY))).map(({ oid }) => oid)).to.eql(oids);
      const column = Object.keys(ifMib.tables.ifTable.columns)[1 + random(21)];
      const rows = await device.use(ifMib).list("ifTable", { columns: [column] });
      expect(rows.map(({ ifIndex }) => ifIndex)).to.eql([1, 2, 3]);
    }
  });
});
