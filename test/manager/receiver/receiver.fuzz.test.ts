import { expect } from "chai";
import { parseOid } from "../../../agent/ber/oid.js";
import { PduType } from "../../../agent/message/pdu.js";
import { encodeTrapV1, toTrapV1 } from "../../../agent/notify/trap-forms.js";
import { ArrivalQueue } from "../../../manager/receiver/queue.js";
import { ifMib } from "../../../mib-bindings/generated/if-mib.js";
import { ops, userOf } from "../../agent/security/v3.js";
import { damage, FUZZ_SCALE, randomSource } from "../../support/fuzz.js";
import { LINK_DOWN, linkVarbinds, listening, pduOf, v2c, v3 } from "./senders.js";

const BATCH = 50;
const batch = (make) => Array.from({ length: BATCH }, make);

describe("a receiver, given damaged messages", () => {
  it("accepts or refuses each one, and can give the values of those that it accepts", async () => {
    const guest = userOf("guest");
    const { inbox, outcomes, received, problems } = await listening({ users: [ops, guest] });
    const trap = toTrapV1({ oid: parseOid(LINK_DOWN), varbinds: linkVarbinds() }, 42);
    const samples = [
      Buffer.from(encodeTrapV1(Buffer.from("public"), trap, "192.0.2.1")),
      v2c(),
      v2c(pduOf({ type: PduType.Inform })),
      v3({ user: guest }),
      v3({ user: guest, pdu: pduOf({ type: PduType.Inform }) }),
    ];
    const random = randomSource(26);
    const seen = new Set();
    for (let round = 0; round < 100 * FUZZ_SCALE; round++) {
      const messages = batch(() => damage(samples[random(samples.length)], random));
      for (const outcome of await outcomes(...messages)) seen.add(outcome);
      for (const { oid, varbinds } of received.splice(0)) {
        if (oid !== LINK_DOWN) continue;
        expect((await inbox.next(ifMib, "linkDown")).varbinds).to.eql(varbinds);
      }
    }
    expect(problems.filter(({ kind }) => kind !== "transport")).to.eql([]);
    expect([...seen]).to.include.members([
      "accepted",
      "malformed",
      "unknown-community",
      "unknown-user",
    ]);
  });

  it("accepts no changed copy of a signed trap, nor lets one move the engine's clock", async () => {
    const users = [ops, userOf("signer", "md5")];
    const { outcomes, problems } = await listening({ users });
    const samples = users.map((user) => v3({ user }));
    const random = randomSource(3414);
    for (let round = 0; round < 40 * FUZZ_SCALE; round++) {
      const changed = batch(() => damage(samples[random(2)], random)).filter(
        (message) => !samples.some((sample) => sample.equals(message)),
      );
      expect(await outcomes(...changed)).to.not.include("accepted");
    }
    expect(await outcomes(...samples)).to.eql(["accepted", "accepted"]);
    expect(problems).to.eql([]);
  });
});

describe("a receiver's queue", () => {
  it("behaves as a bounded list", () => {
    const random = randomSource(1);
    const [queue, list] = [new ArrivalQueue(8), []];
    for (let step = 0; step < 5000 * FUZZ_SCALE; step++) {
      const oid = [undefined, "a", "b", "c"][random(4)];
      if (oid && random(3) > 0) {
        const arrival = { oid, header: { context: "" }, varbinds: [] };
        const isFull = list.push(arrival) > 8;
        if (isFull) list.shift();
        expect(queue.add(oid, arrival)).to.equal(isFull);
      } else {
        const at = list.findIndex((each) => !oid || each.oid === oid);
        expect(queue.take(oid)).to.equal(at < 0 ? undefined : list.splice(at, 1)[0]);
      }
    }
  });
});
