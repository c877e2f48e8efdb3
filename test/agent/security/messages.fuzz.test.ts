import { expect } from "chai";
import fc from "fast-check";
import { BerReader } from "../../../agent/ber/reader.js";
import { configSchema } from "../../../agent/config/schema.js";
import { parseViewEntry } from "../../../agent/config/view-entries.js";
import { Networks, parseNetwork } from "../../../agent/base/networks.js";
import { ReplyReader } from "../../../agent/manager/deviations.js";
import { UsmProcessor } from "../../../agent/manager/usm-processor.js";
import { PduType } from "../../../agent/message/pdu.js";
import { unlessMalformed } from "../../../agent/message/v3-message.js";
import { Runtime } from "../../../agent/runtime.js";
import { UserKeys } from "../../../agent/security/user-keys.js";
import { serveBuiltIns } from "../../../mib-bindings/built-in.js";
import { damage, FUZZ_SCALE, randomSource } from "../../support/fuzz.js";
import { discoveryProbe, ops, parseV3, userOf, v3Request } from "./v3.js";

const users = [ops, userOf("des", "md5", "des"), userOf("signer", "sha512")];

/** An engine with no socket. `answer` gives its reply to a message, if it makes one. */
function bareAgent() {
  const runtime = new Runtime(configSchema.parse({ users }));
  serveBuiltIns(runtime);
  const problems = [];
  runtime.engine.events.on("problem", (problem) => problems.push(problem));
  const answer = (message) => {
    let reply;
    const link = { maxSize: 65507, isStream: false, send: (bytes) => (reply = bytes) };
    runtime.dispatcher.receive(message, { address: "127.0.0.1", port: 1 }, link);
    return reply;
  };
  const { engineId, boots } = runtime.administration.identity;
  const authority = () => ({ engineId, boots, time: runtime.administration.identity.time });
  return { answer, problems, authority };
}

describe("damaged v3 messages", function () {
  this.timeout(30_000 * FUZZ_SCALE);

  it("get nothing but a short report, and harm no good request", () => {
    const { answer, problems, authority } = bareAgent();
    const random = randomSource(3412);
    // The user's name, the IDs and the count may each be longer than in the first report.
    const longest = answer(discoveryProbe(1)).length + 32 + 12;
    for (let round = 0; round < 20 * FUZZ_SCALE; round++) {
      const signed = users.map((user) =>
        v3Request(authority(), user, { type: PduType.GetBulk, maxRepetitions: 20 }),
      );
      const seeds = [...signed, discoveryProbe(1), v3Request(authority(), userOf("ops"))];
      for (let run = 0; run < 1000; run++) {
        const seed = seeds[random(seeds.length)];
        const message = damage(seed, random);
        const reply = message.equals(seed) ? undefined : answer(message);
        if (!reply) continue;
        expect(parseV3(reply).pdu.type, message.toString("hex")).to.equal(PduType.Report);
        expect(reply.length).to.be.at.most(longest);
      }
      for (const [at, user] of users.entries())
        expect(parseV3(answer(signed[at]), user).verdict).to.equal("noError");
    }
    expect(problems).to.deep.equal([]);
  });

  it("cause no error when the damage is under a good digest and cipher", () => {
    const { answer, problems, authority } = bareAgent();
    const random = randomSource(3826);
    let answered = 0;
    for (const user of users.slice(0, 2)) {
      const { priv } = new UserKeys(user, authority().engineId, false);
      const encrypt = (plain, ...rest) => priv.encrypt(damage(plain, random), ...rest);
      const seal = { priv: { nextSalt: (clock) => priv.nextSalt(clock), encrypt } };
      for (let run = 0; run < 1500 * FUZZ_SCALE; run++) {
        if (answer(v3Request(authority(), user, { seal }))) answered++;
      }
    }
    expect(answered).to.be.above(1500);
    expect(problems).to.deep.equal([]);
  });

  it("are never taken for a response by a session", () => {
    const { answer } = bareAgent();
    const random = randomSource(7860);
    let processor;
    const pdu = { type: PduType.Get, requestId: 1, errorStatus: 0, errorIndex: 0, varbinds: [] };
    const sent = { id: 1, pdu, contextName: Buffer.alloc(0) };
    const open = (bytes) =>
      unlessMalformed(() => processor.decode(ReplyReader.of(bytes), sent), new BerReader(bytes));
    for (let round = 0; round < 50 * FUZZ_SCALE; round++) {
      processor = new UsmProcessor(ops);
      const report = answer(processor.encode(sent));
      open(report);
      const response = answer(processor.encode(sent));
      expect(open(response)).to.have.property("response");
      for (let run = 0; run < 100; run++) {
        const seed = run < 70 ? response : report;
        const message = damage(seed, random);
        // Bytes after the message are no part of it.
        const isIntact = message.subarray(0, seed.length).equals(seed);
        if (!isIntact) expect(open(message) ?? {}).to.not.have.property("response");
      }
    }
  });
});

describe("odd view entries and networks", () => {
  const textOf = (...pieces) =>
    fc.array(fc.constantFrom(...pieces), { maxLength: 9 }).map((parts) => parts.join(""));
  const settings = { seed: 3415, numRuns: 3000 * FUZZ_SCALE };

  it("are refused, or mean what they say", () => {
    const entries = textOf(
      "1",
      ".3",
      ".*",
      ".",
      "*",
      "ifTable",
      "IF-MIB::",
      ".4294967295",
      "9",
      "-",
    );
    fc.assert(
      fc.property(entries, (text) => {
        const entry = parseViewEntry(text);
        if (!entry) return;
        const parts = [entry.name ?? [], entry.arcs.map((arc) => arc ?? "*")].flat();
        expect(parts.join(".")).to.equal(text.replace(/^\./, ""));
      }),
      settings,
    );
    fc.assert(
      fc.property(textOf("10.0.0.1", "::", "fd00", ":1", "/", "8", "33", "129", "."), (text) => {
        const network = parseNetwork(text);
        if (network) expect(new Networks([text]).has(network.address)).to.equal(true);
      }),
      settings,
    );
  });
});
