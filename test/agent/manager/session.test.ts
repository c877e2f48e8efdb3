import { createSocket, Socket } from "node:dgram";
import { getEventListeners, once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { parseOid } from "../../../agent/ber/oid.js";
import { Session } from "../../../agent/manager/session.js";
import { PduType } from "../../../agent/message/pdu.js";
import { reportPdu } from "../../../agent/message/reports.js";
import { encodeV3Message } from "../../../agent/message/v3-message.js";
import { UserKeys } from "../../../agent/security/user-keys.js";
import { afterTest } from "../../support/agents.js";
import { needs, scratchFolder } from "../../support/environment.js";
import { freePort } from "../../support/ports.js";
import { launch, netSnmpEnvironment, until } from "../../support/processes.js";
import {
  createUserLine,
  ENGINE_ID,
  ops,
  parseV3,
  SYS_NAME,
  userOf,
  v3Agent,
} from "../security/v3.js";

const sysName = [parseOid(SYS_NAME)];

function sessionTo(port, options) {
  const address = { protocol: "udp", host: "127.0.0.1", port };
  const session = new Session({
    address,
    timeout: 10_000,
    retries: 0,
    version: "3",
    user: ops,
    ...options,
  });
  afterTest(() => session.close());
  return session;
}

const failureOf = (request) =>
  request.then(
    () => "no failure",
    ({ kind, message }) => `${kind}: ${message}`,
  );

describe("a session with snmpd", () => {
  needs("snmpd");

  it("reads by every version and level", async () => {
    const users = [
      ops,
      userOf("old", "md5", "des"),
      userOf("cisco", "sha1", "aes256c"),
      userOf("signer", "sha512"),
      userOf("guest"),
    ];
    const [port, folder] = [await freePort(), scratchFolder()];
    const rights = users.flatMap((user) => [createUserLine(user), `rouser ${user.name} noauth`]);
    const config = join(folder, "agent.conf");
    writeFileSync(
      config,
      ["sysName peer", "rocommunity public 127.0.0.1", ...rights, ""].join("\n"),
    );
    const env = { ...netSnmpEnvironment(), SNMP_PERSISTENT_DIR: folder };
    const snmpd = launch(
      "snmpd",
      ["-f", "-Lo", "-r", "-C", "-c", config, "-I", "-smux", `udp:127.0.0.1:${port}`],
      { env },
    );
    afterTest(() => snmpd.stop("SIGKILL"));
    await snmpd.printed(/NET-SNMP version/);

    const ways = [
      ...["1", "2c"].map((version) => ({ version, community: "public" })),
      ...users.map((user) => ({ user })),
    ];
    for (const way of ways) {
      const session = sessionTo(port, way);
      const answers = await Promise.all([
        session.get(sysName),
        session.getNext([sysName[0].slice(0, -1)]),
      ]);
      expect(answers.map(({ varbinds }) => String(varbinds[0].value.data))).to.deep.equal([
        "peer",
        "peer",
      ]);
      if (way.version !== "1")
        expect((await session.getBulk(sysName, { maxRepetitions: 3 })).varbinds).to.have.length(3);
    }
  });
});

describe("a session", () => {
  it("says what a report means", async () => {
    const { agent } = await v3Agent();
    const wrong = (use) => ({
      user: { ...ops, [use]: { ...ops[use], password: "otherpassword" } },
    });
    const cases = [
      [wrong("auth"), "authentication password"],
      [wrong("priv"), "privacy password"],
      [{ user: userOf("who") }, "no such user"],
      [{ user: userOf("ops") }, "another security level"],
      [{ context: "elsewhere" }, "no such context"],
    ];
    for (const [options, words] of cases) {
      expect(await failureOf(sessionTo(agent.port, options).get(sysName)))
        .to.match(/^refused/)
        .and.contain(words);
    }
  });

  it("discovers once, and follows a peer through a restart", async () => {
    const port = await freePort();
    const { agent } = await v3Agent({ engineId: ENGINE_ID, listen: `udp:127.0.0.1:${port}` });
    const session = sessionTo(port, {});
    for (let left = 5; left > 0; left--) await session.get(sysName);
    expect(agent.counters).to.include({ usmStatsUnknownEngineIDs: 2, snmpInGetRequests: 5 });
    await agent.close();
    const next = await v3Agent({ engineId: ENGINE_ID, listen: `udp:127.0.0.1:${port}` });
    expect((await session.get(sysName)).errorStatus).to.equal(0);
    expect(next.agent.counters.usmStatsNotInTimeWindows).to.equal(1);
  });

  /** A peer that answers discovery, and gives `answer` each later request to make a reply of. */
  async function peer(answer) {
    const socket = createSocket("udp4").bind(0, "127.0.0.1");
    afterTest(() => socket.close());
    await once(socket, "listening");
    const engineId = Buffer.from(ENGINE_ID, "hex");
    const keys = new UserKeys(ops, engineId, true);
    socket.on("message", (bytes, { port }) => {
      const { id, level, pdu: request } = parseV3(bytes, ops);
      const discovery = {
        seal: { userName: Buffer.alloc(0) },
        pdu: reportPdu("usmStatsUnknownEngineIDs", 1, 0),
      };
      const {
        seal = keys,
        boots = 5,
        context = "",
        pdu = { ...request, type: PduType.Response },
      } = level === 0 ? discovery : answer(keys, request);
      const scope = { contextEngineId: engineId, contextName: Buffer.from(context) };
      socket.send(
        encodeV3Message(id, { engineId, boots, time: 0 }, seal, scope, pdu),
        port,
        "127.0.0.1",
      );
    });
    return socket.address().port;
  }

  const forgeries = {
    unsigned: ({ userName }) => ({ seal: { userName } }),
    unencrypted: ({ userName, auth }) => ({ seal: { userName, auth } }),
    "signed with another key": (keys) => ({
      seal: { ...keys, auth: new UserKeys(ops, Buffer.alloc(5), true).auth },
    }),
    "of another context": () => ({ context: "other" }),
    "of another request": (_, request) => ({
      pdu: { ...request, type: PduType.Response, requestId: -1 },
    }),
    "from an earlier boot": () => ({ boots: 4 }),
  };
  for (const [what, forge] of Object.entries(forgeries)) {
    it(`waits on past a response that is ${what}`, async () => {
      let count = 0;
      const port = await peer((...args) => (++count === 2 ? forge(...args) : {}));
      const session = sessionTo(port, { timeout: 50, retries: 255 });
      await session.get(sysName);
      await session.get(sysName);
      expect(count).to.be.at.least(3);
    });
  }

  it("stops following reports that lead nowhere", async () => {
    const report = ({ userName, auth }) => ({
      seal: { userName, auth },
      pdu: reportPdu("usmStatsNotInTimeWindows", 1, 0),
    });
    expect(await failureOf(sessionTo(await peer(report), {}).get(sysName))).to.contain(
      "engine time cannot be synchronized",
    );
  });

  for (const retries of [0, 1]) {
    it(`reports a send that fails after others worked, with ${retries} retries`, async () => {
      const { agent } = await v3Agent({ communities: [{ name: "public" }] });
      const options = { version: "2c", community: "public", timeout: 1000, retries };
      const session = sessionTo(agent.port, options);
      await session.get(sysName);
      const error = Object.assign(new Error("no route"), { code: "ENETUNREACH" });
      const { send } = Socket.prototype;
      Socket.prototype.send = (_message, _port, _host, done) => done?.(error);
      afterTest(() => (Socket.prototype.send = send));
      expect(await failureOf(session.get(sysName))).to.match(/^network: .*no route to it/);
    });
  }

  it("shares one listener among the requests of a signal, and leaves none", async () => {
    const { agent } = await v3Agent();
    const session = sessionTo(agent.port, { version: "2c", community: "stranger" });
    const controller = new AbortController();
    const { signal } = controller;
    const requests = Array.from({ length: 20 }, () => session.get(sysName, { signal }));
    expect(getEventListeners(signal, "abort")).to.have.length(1);
    controller.abort("enough");
    const results = await Promise.allSettled(requests);
    expect(results.map(({ reason }) => reason)).to.deep.equal(Array(20).fill("enough"));
    await until(() => getEventListeners(signal, "abort").length === 0);
  });

  it("times out, and ends what waits when it is closed", async () => {
    const { agent } = await v3Agent();
    const stranger = { version: "2c", community: "stranger" };
    expect(
      await failureOf(sessionTo(agent.port, { ...stranger, timeout: 10, retries: 1 }).get(sysName)),
    ).to.equal(`timeout: no answer from udp:127.0.0.1:${agent.port} within 10 ms, 2 times`);
    const session = sessionTo(agent.port, stranger);
    const waiting = failureOf(session.get(sysName));
    await session.close();
    expect(await waiting).to.match(/^closed/);
    expect(await failureOf(session.get(sysName))).to.match(/^closed/);
  });
});
