import { expect } from "chai";
import { Tag } from "../../../agent/ber/tag.js";
import { PduType } from "../../../agent/message/pdu.js";
import { authKey } from "../../../agent/security/keys.js";
import { SendingEngines } from "../../../agent/security/sending-engines.js";
import { User } from "../../../agent/security/users.js";
import { moveClock } from "../../agent/sample.js";
import { discoveryProbe, ops, parseV3, userOf } from "../../agent/security/v3.js";
import { parseResponse } from "../../support/agents.js";
import { until } from "../../support/processes.js";
import { listening, pduOf, v2c, v3 } from "./senders.js";

const STALE = "not-in-time-window";
const inform = () => pduOf({ type: PduType.Inform });

async function discovered(options?) {
  const receiver = await listening(options);
  receiver.send(discoveryProbe());
  const { engineId, boots, time } = parseV3(await until(() => receiver.replies.pop()));
  return { ...receiver, own: { engine: engineId.toString("hex"), boots, time } };
}

describe("a receiver's access control", () => {
  it("refuses all but its communities and users, and answers no trap", async () => {
    const communities = [{ name: "public" }, { name: "lan", from: "192.0.2.0/24" }];
    const users = [ops, userOf("blue", "sha1", undefined, { context: "blue" })];
    const { outcomes, replies } = await listening({ communities, users });
    const password = "otherpassword";
    const cases = [
      ["unknown-community", v2c(inform(), "guess")],
      ["wrong-source", v2c(pduOf(), "lan")],
      ["unknown-user", v3({ user: userOf("nobody") })],
      ["wrong-security-level", v3({ user: userOf("ops") })],
      ["wrong-security-level", v3({ user: userOf("ops", "sha256") })],
      ["wrong-digest", v3({ user: { ...ops, auth: { ...ops.auth, password } } })],
      ["decryption-failed", v3({ user: { ...ops, priv: { ...ops.priv, password } } })],
      ["no-access", v3({ user: users[1], context: "red" })],
      ["accepted", v3({ user: users[1], context: "blue" })],
      ["not-a-notification", v2c(pduOf({ type: PduType.Get }))],
      ["malformed", v2c({ ...inform(), varbinds: [] })],
    ];
    for (const [outcome, message] of cases) expect(await outcomes(message)).to.eql([outcome]);
    expect(replies).to.deep.equal([]);
  });

  it("reports that it has no application for a v3 request", async () => {
    const { outcomes, replies, own } = await discovered();
    const get = v3({ ...own, pdu: pduOf({ type: PduType.Get }) });
    expect(await outcomes(get)).to.eql(["not-a-notification"]);
    expect(parseV3(await until(() => replies[0]), ops).verdict).to.equal("snmpUnknownPDUHandlers");
  });

  it("takes an inform only under its own engine ID and clock", async () => {
    const { outcomes, replies, own } = await discovered();
    const informs = [v3({ pdu: inform() }), v3({ ...own, time: 999, pdu: inform() })];
    expect(await outcomes(...informs)).to.eql(["unknown-engine-id", STALE]);
    await until(() => replies.length === 2);
    expect(replies.map((reply) => parseV3(reply).verdict)).to.eql([
      "usmStatsUnknownEngineIDs",
      "usmStatsNotInTimeWindows",
    ]);
  });

  it("takes a trap's localized key, an irregular engine ID, and its own", async () => {
    const user = userOf("keyed", "sha1");
    const key = authKey(user.auth, Buffer.from("80007ed90401", "hex")).toString("hex");
    const users = [ops, { name: "keyed", auth: { protocol: "sha1", key } }];
    const { outcomes, own } = await discovered({ users });
    const traps = [v3({ user }), v3({ engine: "00000000" }), v3({ engine: own.engine })];
    expect(await outcomes(...traps)).to.eql(["accepted", "accepted", "accepted"]);
  });
});

describe("a receiver's replay protection", () => {
  it("follows each engine's boots and time (RFC 3414 section 3.2 step 7b)", async () => {
    const { outcomes } = await listening();
    for (const [clock, outcome] of [
      [{ boots: 5, time: 1000 }, "accepted"],
      [{ boots: 5, time: 860 }, "accepted"],
      [{ boots: 5, time: 849 }, STALE],
      [{ boots: 4, time: 5000 }, STALE],
      [{ boots: 1, time: 1, engine: "80007ed90402" }, "accepted"],
      [{ boots: 6, time: 1 }, "accepted"],
      [{ boots: 5, time: 1000 }, STALE],
      [{ boots: 2 ** 31 - 1, time: 1 }, STALE],
    ]) {
      expect(await outcomes(v3(clock)), JSON.stringify(clock)).to.eql([outcome]);
    }
  });

  it("refuses a copy of a trap, and one that was held back", async () => {
    const { outcomes } = await listening();
    const [first, held] = [v3(), v3()];
    expect(await outcomes(first, first)).to.eql(["accepted", STALE]);
    moveClock(performance, 152_000);
    expect(await outcomes(held, v3({ time: 1152 }))).to.eql([STALE, "accepted"]);
  });

  it("lets neither a wrong key nor another user move an engine's clock", async () => {
    const [other, guest] = [userOf("other", "sha1"), userOf("guest")];
    const { outcomes } = await listening({ users: [ops, other, guest] });
    const forger = { ...ops, auth: { ...ops.auth, password: "otherpassword" } };
    await outcomes(...[forger, other, guest].map((user) => v3({ user, boots: 99 })));
    expect(await outcomes(v3())).to.eql(["accepted"]);
  });

  it("acknowledges each copy of an inform, and delivers one", async () => {
    const { outcomes, replies, own } = await discovered();
    const pdu = inform();
    const [plain, signed, retry] = [v2c(pdu), v3({ ...own, pdu }), v3({ ...own, pdu })];
    expect(await outcomes(plain, plain, signed, signed, retry)).to.eql(["accepted", "accepted"]);
    await until(() => replies.length === 5);
    const { requestId, tags } = parseResponse(replies[1]);
    expect([requestId, tags[0], tags.length]).to.eql([pdu.requestId, Tag.TimeTicks, 5]);
  });

  it("forgets the engine that was silent longest when its table is full", () => {
    const engines = new SendingEngines(2);
    const user = new User(ops, undefined);
    const accepts = (engine, boots) => {
      const parameters = parseV3(v3({ engine, boots }), ops);
      return engines.accept(parameters.bytes, parameters, engines.keysOf(user, parameters));
    };
    for (const engine of ["01", "02", "01", "03"]) accepts(engine, 5);
    expect([accepts("01", 4), accepts("02", 4)]).to.eql([false, true]);
  });
});
