import { expect } from "chai";
import { PduType } from "../../../agent/message/pdu.js";
import { Level } from "../../../agent/message/v3-message.js";
import { UserKeys } from "../../../agent/security/user-keys.js";
import { integer, moveClock, oidOf, sampleMib, text } from "../sample.js";
import {
  altered,
  discoveryProbe,
  ENGINE_ID,
  ops,
  RawV3Manager,
  SYS_NAME,
  userOf,
  v3Agent,
  v3Request,
} from "./v3.js";

const signer = userOf("signer", "sha256");
const des = userOf("des", "md5", "des");
const users = [ops, signer, des, userOf("guest")];

const ERROR_COUNTERS = /^(usmStats|snmpUnknown|snmpInvalid|snmpInASN)/;
const errorCountsOf = ({ counters }) =>
  Object.fromEntries(
    Object.entries(counters).filter(([name, count]) => ERROR_COUNTERS.test(name) && count),
  );

describe("the user-based security model", () => {
  it("answers discovery with an unsigned report, and no event", async () => {
    const { manager, refusals } = await v3Agent({ engineId: ENGINE_ID });
    const { verdict, level, isReportable, engineId, pdu } = manager.discovery;
    expect([verdict, level, isReportable]).to.deep.equal(["usmStatsUnknownEngineIDs", 0, false]);
    expect([engineId.toString("hex"), pdu.requestId]).to.deep.equal([ENGINE_ID, 77]);
    const sync = await manager.ask(userOf("ops", "sha256"), { authority: { boots: 0, time: 0 } });
    expect(sync).to.include({ verdict: "usmStatsNotInTimeWindows", isSigned: true });
    expect(refusals).to.deep.equal([]);
  });

  it("answers at the request's level, under a new salt each time", async () => {
    const { manager } = await v3Agent();
    const answers = [await manager.ask(ops, { id: 9 }), await manager.ask(ops, { id: 9 })];
    expect(answers[0]).to.include({
      id: 9,
      level: Level.AuthPriv,
      isSigned: true,
      verdict: "noError",
    });
    expect(String(answers[0].pdu.varbinds[0].value.data)).to.equal("q1");
    expect(answers[0].salt).to.not.deep.equal(answers[1].salt);
  });

  /** A seal that puts `length` bytes of the true digest, or of zeros past its end, in the message. */
  const digestOf =
    (length) =>
    ({ engineId }) => {
      const { auth } = new UserKeys(signer, engineId, false);
      const sign = (message, start) => {
        const copy = Buffer.from(message);
        auth.sign(copy, start);
        copy.copy(message, start, start, start + Math.min(length, 24));
      };
      return { seal: { auth: { blank: Buffer.alloc(length), sign } } };
    };
  const cipher = (salt, encrypt) => () => ({ seal: { priv: { nextSalt: () => salt, encrypt } } });
  const wrong = (use) => ({ ...ops, [use]: { ...ops[use], password: "otherpassword" } });
  const shifted = (key, by) => (authority) => ({ authority: { [key]: authority[key] + by } });
  const foreignId = Buffer.from("8000000001020304", "hex");

  const failures = [
    [
      "another engine ID",
      ops,
      () => ({ authority: { engineId: foreignId } }),
      "usmStatsUnknownEngineIDs",
      "unknown-engine-id",
    ],
    [
      "an unknown user",
      { ...ops, name: "Ops" },
      undefined,
      "usmStatsUnknownUserNames",
      "unknown-user",
    ],
    [
      "a name alone",
      userOf("ops"),
      undefined,
      "usmStatsUnsupportedSecLevels",
      "wrong-security-level",
    ],
    [
      "privacy without a key",
      userOf("signer", "sha256", "des"),
      undefined,
      "usmStatsUnsupportedSecLevels",
      "wrong-security-level",
    ],
    [
      "a digest without a key",
      userOf("guest", "md5"),
      undefined,
      "usmStatsUnsupportedSecLevels",
      "wrong-security-level",
    ],
    ["a wrong password", wrong("auth"), undefined, "usmStatsWrongDigests", "wrong-digest"],
    ["a wrong hash", userOf("signer", "sha512"), undefined, "usmStatsWrongDigests", "wrong-digest"],
    ...[0, 1, 12, 23, 25].map((length) => [
      `a digest of ${length} bytes`,
      signer,
      digestOf(length),
      "usmStatsWrongDigests",
      "wrong-digest",
    ]),
    [
      "a wrong privacy password",
      wrong("priv"),
      undefined,
      "usmStatsDecryptionErrors",
      "decryption-failed",
    ],
    [
      "a short salt",
      ops,
      cipher(Buffer.alloc(7), (plain) => plain),
      "usmStatsDecryptionErrors",
      "decryption-failed",
    ],
    [
      "an empty cipher text",
      ops,
      cipher(Buffer.alloc(8), () => Buffer.alloc(0)),
      "usmStatsDecryptionErrors",
      "decryption-failed",
    ],
    [
      "part of a DES block",
      des,
      cipher(Buffer.alloc(8), () => Buffer.alloc(33)),
      "usmStatsDecryptionErrors",
      "decryption-failed",
    ],
  ];
  for (const [what, user, optionsFor, counter, reason] of failures) {
    it(`reports ${what} as ${counter}, in no more bytes than discovery takes`, async () => {
      const { agent, manager, refusals, problems } = await v3Agent({ users });
      const oids = Array(40).fill(SYS_NAME);
      const report = await manager.ask(user, { id: 1, oids, ...optionsFor?.(manager.authority) });
      expect(report).to.include({ verdict: counter, level: Level.NoAuthNoPriv });
      expect(report.bytes.length).to.be.at.most(manager.discovery.bytes.length + user.name.length);
      const count = counter === "usmStatsUnknownEngineIDs" ? 2 : 1;
      expect(report.pdu.varbinds.map(({ value }) => value.data)).to.deep.equal([count]);
      expect(errorCountsOf(agent)).to.deep.equal({ usmStatsUnknownEngineIDs: 1, [counter]: count });
      const named = reason.startsWith("unknown") ? undefined : user.name;
      expect(refusals.map((each) => [each.reason, each.user])).to.deep.equal([[reason, named]]);
      expect(problems).to.deep.equal([]);
    });
  }

  it("keeps a window of 150 seconds, and signs the report of a message outside it", async () => {
    const { manager } = await v3Agent({ engineId: ENGINE_ID });
    const inTime = await manager.ask(ops, shifted("time", 150)(manager.authority));
    expect(inTime.verdict).to.equal("noError");
    for (const options of [shifted("time", 190), shifted("boots", 1), shifted("boots", -1)]) {
      expect(await manager.ask(ops, options(manager.authority))).to.include({
        verdict: "usmStatsNotInTimeWindows",
        level: Level.AuthNoPriv,
        isSigned: true,
        boots: manager.authority.boots,
      });
    }
  });

  it("lets a lower level neither read nor write", async () => {
    const { manager } = await v3Agent({ users: [{ ...ops, write: "all" }] });
    const lower = userOf("ops", "sha256");
    const read = await manager.ask(lower);
    expect(read).to.include({ verdict: "authorizationError", level: Level.AuthNoPriv });
    expect(read.bytes.includes("q1")).to.equal(false);
    await manager.ask(lower, { type: PduType.Set, value: text("changed") });
    await manager.ask(userOf("ops"), { type: PduType.Set, value: text("changed") });
    expect(String((await manager.ask(ops)).pdu.varbinds[0].value.data)).to.equal("q1");
  });

  it("drops, and counts, what may get no report", async () => {
    const { agent, manager } = await v3Agent({ users });
    const change = (user, edit, options?) => {
      const message = v3Request(manager.authority, user, options);
      return altered(message, user, (places) => edit(message, places));
    };
    const dropped = [
      change(ops, (message, { model }) => (message[model] = 4)),
      change(ops, (message, { flags }) => (message[flags] = 6)),
      change(ops, (message, { maxSize }) => message.writeUIntBE(483, maxSize, 3)),
      change({ ...ops, name: "nobody" }, (message, { flags }) => (message[flags] = 3)),
      change(userOf("nobody"), (message, { flags }) => (message[flags] = 4), {
        type: PduType.Report,
      }),
      v3Request(manager.authority, userOf("n".repeat(33))),
      v3Request(manager.authority, ops, { type: PduType.Trap }),
    ];
    for (const message of dropped) expect(await manager.isIgnored(message)).to.equal(true);
    expect(errorCountsOf(agent)).to.deep.equal({
      snmpUnknownSecurityModels: 1,
      snmpInvalidMsgs: 1,
      snmpInASNParseErrs: 2,
      usmStatsUnknownUserNames: 2,
      snmpUnknownPDUHandlers: 1,
      usmStatsUnknownEngineIDs: 1 + dropped.length,
    });
  });

  it("counts a message with no sound msgData as a parse error, before all else", async () => {
    const { agent, manager } = await v3Agent();
    const probe = discoveryProbe();
    const dataAt = probe.indexOf(PduType.Get, 20) - 6;
    const withData = (data, edit?) => {
      const message = Buffer.concat([probe.subarray(0, dataAt), Buffer.from(data, "hex")]);
      message[1] = message.length - 2;
      return altered(message, { name: "" }, (places) => edit?.(message, places));
    };
    const dropped = [
      ...["", "0500", "3005", "30000500"].map((data) => withData(data)),
      withData("", (message, { model }) => (message[model] = 4)),
      withData("", (message, { flags }) => (message[flags] = 6)),
    ];
    for (const message of dropped) expect(await manager.isIgnored(message)).to.equal(true);
    expect(errorCountsOf(agent)).to.deep.equal({
      snmpInASNParseErrs: dropped.length,
      usmStatsUnknownEngineIDs: 1 + dropped.length,
    });
    expect((await manager.exchange(withData("3000"))).verdict).to.equal("usmStatsUnknownEngineIDs");
  });

  it("tells a malformed PDU under the right key from a wrong key", async () => {
    const { agent, manager } = await v3Agent({ users });
    for (const user of [ops, des, signer]) {
      const message = v3Request(manager.authority, user, { type: 0xaf });
      expect(await manager.isIgnored(message)).to.equal(true);
    }
    expect(errorCountsOf(agent)).to.deep.equal({
      snmpInASNParseErrs: 3,
      usmStatsUnknownEngineIDs: 4,
    });
  });

  it("drops a response or a report that nobody awaits, short of the dispatcher", async () => {
    const { agent, manager, refusals } = await v3Agent();
    for (const type of [PduType.Response, PduType.Report]) {
      expect(await manager.isIgnored(v3Request(manager.authority, ops, { type }))).to.equal(true);
    }
    expect(agent.counters).to.include({ snmpUnknownPDUHandlers: 0, snmpInGetResponses: 1 });
    expect(refusals.map(({ reason }) => reason)).to.deep.equal(["not-a-request", "not-a-request"]);
  });

  it("reports on a request that it can read, whatever its reportable flag", async () => {
    const { manager } = await v3Agent();
    const probe = discoveryProbe();
    altered(probe, { name: "" }, ({ flags }) => (probe[flags] = 0xf8));
    expect((await manager.exchange(probe)).verdict).to.equal("usmStatsUnknownEngineIDs");
  });

  it("does not apply a replayed SET, or a replay of its retry, from anywhere", async () => {
    const { agent, manager } = await v3Agent({ users: [{ ...signer, write: "all" }] });
    const written = [];
    agent.serve(sampleMib, { aInteger: { get: () => 0, set: (value) => written.push(value) } });
    const set = (value) =>
      v3Request(manager.authority, signer, {
        type: PduType.Set,
        oids: [oidOf("aInteger")],
        value: integer(value),
      });
    const [first, retry] = [set(1), set(1)];
    for (const message of [first, retry, set(2)]) await manager.exchange(message);
    for (const from of [manager, new RawV3Manager(agent.port)]) {
      for (const message of [retry, first]) {
        expect((await from.exchange(message)).verdict).to.equal("noError");
      }
    }
    expect(written).to.deep.equal([1, 2]);
    await new RawV3Manager(agent.port).exchange(set(1));
    expect(written).to.deep.equal([1, 2, 1]);
  });

  it("knows a replay for as long as a SET that was dated ahead stays timely", async () => {
    const { agent, manager } = await v3Agent({ users: [{ ...signer, write: "all" }] });
    const written = [];
    agent.serve(sampleMib, { aInteger: { get: () => 0, set: (value) => written.push(value) } });
    const ahead = { ...manager.authority, time: manager.authority.time + 150 };
    const options = { type: PduType.Set, oids: [oidOf("aInteger")], value: integer(1) };
    const message = v3Request(ahead, signer, options);
    const verdicts = [];
    for (const seconds of [0, 280, 22]) {
      moveClock(performance, seconds * 1000);
      verdicts.push((await manager.exchange(message)).verdict);
    }
    expect(verdicts).to.deep.equal(["noError", "noError", "usmStatsNotInTimeWindows"]);
    expect(written).to.deep.equal([1]);
  });

  it("reports what it has no application or context for, under the sender's keys", async () => {
    const { manager } = await v3Agent();
    const cases = [
      [{ context: "elsewhere" }, "snmpUnknownContexts"],
      [{ contextEngineId: foreignId }, "snmpUnknownPDUHandlers"],
      [{ type: PduType.Inform }, "snmpUnknownPDUHandlers"],
      [{ contextEngineId: Buffer.from("8000000006", "hex") }, "noError"],
      [{ contextEngineId: Buffer.alloc(0) }, "noError"],
    ];
    for (const [options, verdict] of cases) {
      expect(await manager.ask(ops, options)).to.include({ verdict, level: Level.AuthPriv });
    }
  });

  it("keeps a user with a context to it", async () => {
    const { agent, manager } = await v3Agent({ users: [{ ...ops, context: "grün" }] });
    agent.serve(sampleMib, { aInteger: 1 }, { context: "grün" });
    const answer = await manager.ask(ops, { context: "grün", oids: [oidOf("aInteger")] });
    expect([answer.context, answer.pdu.varbinds[0].value.data]).to.deep.equal(["grün", 1]);
    expect((await manager.ask(ops)).verdict).to.equal("authorizationError");
  });

  it("cuts a GETBULK to msgMaxSize, and answers a GET over it with tooBig", async () => {
    const widest = userOf("w".repeat(32), "sha512", "des");
    const { agent, manager } = await v3Agent({
      users: [...users, widest],
      engineId: "80".repeat(32),
    });
    const itemTable = Array.from({ length: 200 }, (_, at) => ({ itemId: at + 1, itemLevel: at }));
    agent.serve(sampleMib, { itemTable, aOctets: "x".repeat(600) });
    for (const user of [...users, widest]) {
      const within = (size, options) => {
        const message = v3Request(manager.authority, user, { id: 2 ** 31 - 1, ...options });
        return manager.exchange(
          altered(message, user, ({ maxSize }) => message.writeUIntBE(size, maxSize, 3)),
          user,
        );
      };
      for (let size = 484; size < 520; size++) {
        const bulk = await within(size, {
          type: PduType.GetBulk,
          oids: [oidOf("itemTable")],
          maxRepetitions: 200,
        });
        expect(bulk.verdict).to.equal("noError");
        expect(bulk.bytes.length).to.be.within(size - 60, size);
      }
      const get = await within(484, { oids: [oidOf("aOctets")] });
      expect([get.verdict, get.pdu.varbinds]).to.deep.equal(["tooBig", []]);
      const oids = [oidOf("aOctets", "").slice(0, -1)];
      const none = await within(484, { type: PduType.GetBulk, oids, maxRepetitions: 5 });
      expect([none.verdict, none.pdu.varbinds]).to.deep.equal(["noError", []]);
    }
  });

  it("answers nobody when no user is configured", async () => {
    const { manager } = await v3Agent({ users: [] });
    expect((await manager.exchange(discoveryProbe())).verdict).to.equal("usmStatsUnknownEngineIDs");
    for (const name of ["", "public"]) {
      expect((await manager.ask({ name })).verdict).to.equal("usmStatsUnknownUserNames");
    }
  });
});
