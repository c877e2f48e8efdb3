import { createSocket } from "node:dgram";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "chai";
import { createAgent } from "mibwright";
import { ifMib } from "mibwright/mibs";
import { parseOid } from "../../../agent/ber/oid.js";
import { encodeCommunityMessage } from "../../../agent/message/community-message.js";
import { PduType } from "../../../agent/message/pdu.js";
import { afterTest, newAgent, parseResponse, RawManager, serving } from "../../support/agents.js";
import { freePort } from "../../support/ports.js";
import { until } from "../../support/processes.js";
import { joined } from "../agentx/masters.js";
import { startMaster } from "../agentx/master/subagents.js";
import { integer, text, verdict } from "../sample.js";
import {
  everyType,
  heard,
  LEVEL,
  NAME,
  OCTETS,
  PACKETS,
  TEXT,
  WIRE,
  wireMib,
} from "../transport/wire.js";

const SYSTEM = "1.3.6.1.2.1.1";
const SYS_NAME = `${SYSTEM}.5.0`;
const BEFORE_IT = "1.3.6.1.4";
const PAST_IT = /^1\.3\.6\.1\.6\./;

const to = (port, more) => ({
  subtree: WIRE,
  address: `127.0.0.1:${port}`,
  community: "private",
  ...more,
});

async function front(proxies, options) {
  const { agent, problems } = newAgent({ proxies, ...options });
  await agent.start();
  return { agent, problems, manager: new RawManager(agent.port) };
}

/** An upstream agent that answers as it is told: with a PDU's fields, or not at all. */
async function scripted(answer) {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  afterTest(() => socket.close());
  await once(socket, "listening");
  const upstream = { port: socket.address().port, received: [], answer };
  socket.on("message", (bytes, { port }) => {
    const request = parseResponse(bytes);
    upstream.received.push({ ...request, port });
    const { oids, errorStatus = 0, errorIndex = 0 } = upstream.answer(request) ?? {};
    if (!oids) return;
    const varbinds = oids.map((oid) => ({ oid: parseOid(oid), value: integer(1) }));
    const { requestId } = request;
    const pdu = { type: PduType.Response, requestId, errorStatus, errorIndex, varbinds };
    socket.send(encodeCommunityMessage(1, Buffer.from("private"), pdu), port, "127.0.0.1");
  });
  return upstream;
}

describe("a proxy", () => {
  it("finds an upstream agent dead before a SET that spans it holds up our own", async () => {
    const upstream = await scripted(() => undefined);
    const { agent, manager } = await front([to(upstream.port, { timeout: 60_000, retries: 0 })], {
      handlerTimeout: 100,
    });
    const location = `${SYSTEM}.6.0`;
    void manager.set([
      [location, text("spanning")],
      [LEVEL, integer(1)],
    ]);
    await until(() => upstream.received[0]);
    expect(verdict(await manager.set([[location, text("own")]]))).to.equal("noError");
    expect(agent.system.get("sysLocation")).to.equal("own");
    expect(upstream.received.map(({ values }) => values)).to.eql([[null]]); // A GET, and no SET.
  });

  it("serves the upstream subtree and nothing else, with varbinds together and bulk as bulk", async () => {
    const upstream = await serving(wireMib, everyType, { system: { name: "upstream" } });
    const { manager } = await front([to(upstream.agent.port, { timeout: 20_000 })], {
      system: { name: "near" },
    });
    expect(await manager.walk(WIRE)).to.eql(await upstream.manager.walk(WIRE));
    const requests = heard(upstream.agent, "request");
    const { values, tags } = await manager.get([LEVEL, SYS_NAME, OCTETS, `${NAME}.9`]);
    expect([values[0], `${values[1]}`, values[2], tags[3]]).to.eql([
      -(2 ** 31),
      "near",
      2n ** 64n - 2n,
      0x81,
    ]);
    expect((await manager.bulk([WIRE, TEXT], { maxRepetitions: 5 })).oids).to.have.length(10);
    expect(requests.map(({ operation, oids }) => `${operation} ${oids.length}`)).to.eql([
      "get 3",
      "getbulk 2",
    ]);
  });

  it("keeps its socket between requests that follow each other", async () => {
    const upstream = await scripted(({ oids }) => ({ oids }));
    const { manager } = await front([to(upstream.port)]);
    for (let left = 20; left > 0; left--) {
      await manager.get([LEVEL]);
      await sleep(1);
    }
    // A stall of the machine may outlast the socket's linger.
    expect(new Set(upstream.received.map(({ port }) => port)).size).to.be.below(5);
  });

  it("keeps to our views, and asks nothing for what they hide", async () => {
    const upstream = await serving(wireMib, everyType);
    const { manager } = await front([to(upstream.agent.port)], {
      views: { part: { exclude: [TEXT, NAME] }, other: { include: SYSTEM } },
      communities: [
        { name: "private", read: "part", write: "part" },
        { name: "other", read: "other" },
      ],
    });
    const shown = (await upstream.manager.walk(WIRE)).filter(
      ([oid]) => oid !== TEXT && !oid.startsWith(NAME),
    );
    expect(await manager.walk(WIRE)).to.eql(shown);
    const requests = heard(upstream.agent, "request");
    expect((await manager.get([TEXT])).tags).to.eql([0x80]);
    expect(verdict(await manager.set([[TEXT, text("a")]]))).to.equal("noAccess@1");
    expect(await manager.walk(WIRE, { community: "other" })).to.eql([]);
    expect(requests).to.eql([]);
  });

  it("translates for an upstream agent of version 1, and for a manager of version 1", async () => {
    const upstream = await serving(wireMib, everyType);
    const narrow = (await upstream.manager.walk(WIRE)).filter(([oid]) => oid !== OCTETS);
    const old = await front([to(upstream.agent.port, { version: 1 })]);
    expect(await old.manager.walk(WIRE)).to.eql(narrow);
    expect((await old.manager.get([`${NAME}.9`, LEVEL, OCTETS, TEXT])).tags).to.eql([
      0x80, 2, 0x80, 4,
    ]);
    expect(verdict(await old.manager.set([[LEVEL, text("a")]]))).to.equal("badValue@1");
    expect(verdict(await old.manager.set([[OCTETS, { tag: 0x46, data: 1n }]]))).to.equal(
      "wrongType@1",
    );

    const { manager } = await front([to(upstream.agent.port)]);
    const v1 = { version: 0 };
    expect((await manager.next([TEXT], v1)).oids).to.eql([PACKETS]);
    expect(verdict(await manager.get([LEVEL, OCTETS], v1))).to.equal("noSuchName@2");
    expect(verdict(await manager.set([[LEVEL, text("a")]], v1))).to.equal("badValue@1");
  });

  it("leaves us our own objects, unless it is of the system group or has its own context", async () => {
    const upstream = await serving(wireMib, everyType, { system: { name: "upstream" } });
    const { port } = upstream.agent;
    const { manager } = await front(
      [to(port, { subtree: ".1.3.6.1" }), to(port, { subtree: "1.3", context: "old" })],
      {
        system: { name: "near" },
        communities: [{ name: "private" }, { name: "old", context: "old" }],
      },
    );
    const nameAt = async (asker, options) => `${(await asker.get([SYS_NAME], options)).values}`;
    expect([await nameAt(manager), await nameAt(manager, { community: "old" })]).to.eql([
      "near",
      "upstream",
    ]);
    expect(await manager.walk(WIRE)).to.eql(await upstream.manager.walk(WIRE));
    expect(await nameAt((await front([to(port, { subtree: SYSTEM })])).manager)).to.equal(
      "upstream",
    );
    const single = await front([to(port, { subtree: TEXT })]);
    expect((await single.manager.walk(WIRE)).map(([oid]) => oid)).to.eql([TEXT]);
  });

  it("refuses to mix our standard objects with the upstream agent's, unless hideOwn or a context is given", async () => {
    const upstream = await serving(ifMib, { ifNumber: 7 }, { engineId: "8000000001aa" });
    const ask = async (more) => {
      const proxies = [to(upstream.agent.port, { subtree: "1.3", ...more })];
      const near = await serving(ifMib, { ifNumber: 1 }, { proxies, engineId: "8000000001bb" });
      const [[, count]] = await near.manager.walk("1.3.6.1.2.1.2.1");
      const { values } = await near.manager.next(["1.3.6.1.6.3.10.2.1.1"]);
      return [count, values[0].at(-1), ...near.problems];
    };
    for (const subtree of ["1.3", "1.3.6.1.2.1", "1.3.6.1.2.1.2"]) {
      const { message } = await ask({ subtree }).then(expect.fail, (error) => error);
      expect(message).to.match(/^proxies\[0\]: .*ifNumber.*hideOwn.*context/);
    }
    expect(await ask({ context: "device" })).to.eql([1, 0xbb]);
    expect(await ask({ hideOwn: false })).to.eql([1, 0xbb]);
    expect(await ask({ hideOwn: true })).to.eql([7, 0xbb]);
  });

  it("reports standard objects that are served within it after the start", async () => {
    const upstream = await scripted(() => undefined);
    const { agent, problems } = await front([to(upstream.port, { subtree: "1.3" })]);
    agent.serve(ifMib, { ifNumber: 1 });
    expect(problems.map(({ message }) => /ifNumber.*hideOwn/.test(message))).to.eql([true]);
  });

  it("fails a walk that is inside it when the upstream agent dies", async () => {
    const upstream = await scripted(({ oids }) =>
      oids[0] === TEXT ? undefined : { oids: [TEXT] },
    );
    const { manager } = await front([to(upstream.port, { timeout: 30, retries: 0 })]);
    await until(async () => (await manager.next([WIRE])).oids[0] === TEXT);
    const { status, oids } = await manager.bulk([WIRE], { maxRepetitions: 9 });
    expect([status, oids]).to.eql(["noError", [TEXT]]);
    expect(verdict(await manager.bulk([TEXT], { maxRepetitions: 9 }))).to.equal("genErr@1");
    expect(verdict(await manager.next([TEXT], { version: 0 }))).to.equal("genErr@1");
  });

  it("writes last, so that our part is undone if the upstream agent refuses", async () => {
    const [upstream, second] = [
      await serving(wireMib, everyType),
      await serving(wireMib, everyType),
    ];
    const { agent, manager } = await front([
      to(upstream.agent.port, { subtree: LEVEL }),
      to(upstream.agent.port, { subtree: TEXT }),
      to(second.agent.port, { subtree: NAME }),
    ]);
    const kinds = ["0.0"];
    let set = (kind) => void kinds.push(kind);
    agent.serve(wireMib, { wireKind: { get: () => kinds.at(-1), set: (kind) => set(kind) } });
    const ours = (arc) => [`${WIRE}.6.0`, { tag: 6, data: [1, arc] }];
    const state = () => [upstream.served.get("wireLevel"), kinds.at(-1)];

    expect(verdict(await manager.set([[LEVEL, integer(2)], ours(2)]))).to.equal("noError");
    const refused = await manager.set([[LEVEL, integer(3)], ours(3), [TEXT, integer(3)]]);
    expect([verdict(refused), ...state()]).to.eql(["wrongType@3", 2, "1.2"]);
    set = () => expect.fail();
    const failed = await manager.set([[LEVEL, integer(4)], ours(4)]);
    expect([verdict(failed), ...state()]).to.eql(["commitFailed@2", 2, "1.2"]);
    const torn = await manager.set([
      [LEVEL, integer(5)],
      [`${NAME}.1`, integer(5)],
    ]);
    expect([verdict(torn), ...state()]).to.eql(["undoFailed@0", 5, "1.2"]);
  });

  it("lets a silent upstream agent cost only its own requests", async () => {
    const upstream = await scripted(() => undefined);
    const { agent, manager } = await front([to(upstream.port, { timeout: 60_000 })], {
      handlerTimeout: 20,
    });
    const held = [manager.get([LEVEL]), manager.get([LEVEL]), manager.set([[LEVEL, integer(1)]])];
    await until(() => upstream.received.length === 2);
    expect(verdict(await manager.set([[SYS_NAME, text("a")]]))).to.equal("noError");
    expect((await manager.walk(SYSTEM, { maxRepetitions: 1000 })).length).to.be.above(7);
    await agent.close();
    expect((await Promise.all(held)).map(verdict)).to.eql(Array(3).fill("genErr@1"));
  });

  it("fails a walk inside a dead upstream agent, lets others pass, says so once, and finds it again", async () => {
    const upstream = await scripted(() => undefined);
    const { manager, problems } = await front([to(upstream.port, { timeout: 100 })]);
    for (const inside of [WIRE, LEVEL]) {
      expect(verdict(await manager.next([inside]))).to.equal("genErr@1");
      expect(verdict(await manager.bulk([inside], { maxRepetitions: 2 }))).to.equal("genErr@1");
    }
    expect((await manager.next([BEFORE_IT])).oids[0]).to.match(PAST_IT);
    expect((await manager.bulk([BEFORE_IT], { maxRepetitions: 2 })).oids[1]).to.match(PAST_IT);
    expect(verdict(await manager.get([SYS_NAME, LEVEL]))).to.equal("genErr@2");
    expect(problems.map(({ message }) => message)).to.have.length(1);
    expect(problems[0].message).to.include(`${upstream.port}`).and.not.include("private");
    upstream.answer = () => ({ oids: [LEVEL] });
    await until(async () => (await manager.next([WIRE])).oids[0] === LEVEL);
  });

  it("drops answers that lie outside, go back, never end or do not match", async () => {
    const upstream = await scripted(() => undefined);
    const { manager } = await front([to(upstream.port)], {
      views: { part: { exclude: `${WIRE}.*.5` } },
      communities: [{ name: "private", read: "part" }],
    });
    for (const oids of [[SYS_NAME], [LEVEL], [], [TEXT, OCTETS]]) {
      upstream.answer = () => ({ oids });
      expect(verdict(await manager.next([LEVEL])), `${oids}`).to.equal("genErr@1");
      expect(verdict(await manager.get([TEXT]))).to.equal("genErr@1");
    }
    upstream.answer = () => ({ oids: ["1.3.6.1.4.1.32473.9"] });
    expect((await manager.next([LEVEL])).oids[0]).to.match(PAST_IT);
    upstream.answer = () => ({ oids: [LEVEL, TEXT, LEVEL, TEXT] });
    expect((await manager.bulk([WIRE], { maxRepetitions: 9 })).oids).to.eql([LEVEL, TEXT]);
    upstream.answer = () => ({ oids: [`${WIRE}.${upstream.received.length}.5`] });
    expect(verdict(await manager.next([WIRE]))).to.equal("genErr@1");
  });

  it("splits a request whose answer is too big for the upstream agent", async () => {
    const upstream = await scripted(({ oids }) => ({ oids, errorStatus: oids.length > 1 ? 1 : 0 }));
    const { manager } = await front([to(upstream.port)]);
    expect((await manager.get([LEVEL, TEXT, OCTETS])).values).to.eql([1, 1, 1]);
    upstream.answer = () => ({ oids: [], errorStatus: 1 });
    expect(verdict(await manager.get([LEVEL]))).to.equal("tooBig@0");
    const bulk = await manager.bulk([LEVEL], { maxRepetitions: 5 });
    expect([bulk.status, bulk.oids]).to.eql(["noError", []]);
  });

  it("comes to rest when it is its own upstream agent", async () => {
    const port = await freePort();
    const proxy = to(port, { subtree: "1.3.6.1.4", timeout: 100 });
    const { agent, manager } = await front([proxy], { listen: `127.0.0.1:${port}` });
    expect(verdict(await manager.get([LEVEL]))).to.equal("genErr@1");
    expect(verdict(await manager.next([LEVEL]))).to.equal("genErr@1");
    expect(verdict(await manager.bulk([WIRE], { maxRepetitions: 9 }))).to.equal("genErr@1");
    expect((await manager.set([[LEVEL, integer(1)]])).status).to.not.equal("noError");
    await until(async () => {
      const before = agent.counters.snmpInPkts;
      await sleep(300);
      return agent.counters.snmpInPkts === before;
    });
    expect(agent.counters.snmpInPkts).to.be.below(200);
  });

  it("is offered to an AgentX master too", async () => {
    const upstream = await serving(wireMib, everyType);
    const master = await startMaster();
    await joined(master, {}, { proxies: [to(upstream.agent.port)] });
    expect(await master.manager.walk(WIRE)).to.eql(await upstream.manager.walk(WIRE));
    expect(verdict(await master.manager.set([[LEVEL, integer(4)]]))).to.equal("noError");
    expect(upstream.served.get("wireLevel")).to.equal(4);
  });

  it("names the place of an error in its settings", () => {
    const user = { name: "u" };
    const byUser = (more) => to(1, { community: undefined, user: { ...user, ...more } });
    for (const [proxies, message] of [
      [[to(1, { subtree: ".1" })], "proxies[0].subtree: expected an OID"],
      [[to(1, { address: "tcp:127.0.0.1:1" })], "address: expected a UDP address"],
      [[to(1, { community: undefined })], "community: missing"],
      [[to(1, { user })], "community: expected either"],
      [[to(1, { version: 3 })], "user: missing"],
      [[to(1, { farContext: "a" })], "farContext: only version 3"],
      [[byUser({ priv: { protocol: "aes", password: "long enough" } })], "user.auth: missing"],
      [[byUser({ auth: { protocol: "md5", key: "00" } })], "user.auth.key: expected 16 bytes"],
      [[to(1), to(2, { subtree: `.${WIRE}` })], "proxies[1].subtree: given twice"],
    ]) {
      expect(() => createAgent({ proxies })).to.throw(message);
    }
  });
});
