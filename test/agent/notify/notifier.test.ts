import { createSocket } from "node:dgram";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { expect } from "chai";
import { parseOid } from "../../../agent/ber/oid.js";
import { Tag } from "../../../agent/ber/tag.js";
import { encodeCommunityMessage } from "../../../agent/message/community-message.js";
import { PduType } from "../../../agent/message/pdu.js";
import { AUTHENTICATION_TRAP_BURST } from "../../../agent/notify/authentication-traps.js";
import { MAX_WAITING } from "../../../agent/notify/notifier.js";
import { toTrapV1 } from "../../../agent/notify/trap-forms.js";
import { afterTest, newAgent, parseResponse, requestBytes, serving } from "../../support/agents.js";
import { launch, until } from "../../support/processes.js";
import { integer, objectId, sampleMib } from "../sample.js";
import { ops, parseV3, SYS_NAME } from "../security/v3.js";

const item = { itemId: 7, itemName: "mail", aDetail: 1 };
const send = (served) => served.notify("itemChanged", item);
const statusesOf = async (served) => (await send(served)).map(({ status }) => status);

/** `reply` gives the fields of an acknowledgement, or nothing for silence. */
async function receiver(reply = () => undefined) {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  afterTest(() => socket.close());
  await once(socket, "listening");
  const [received, senders, ports] = [[], [], []];
  socket.on("message", (bytes, { address, port }) => {
    senders.push(address);
    ports.push(port);
    const fields = reply(received.push(bytes));
    if (!fields) return;
    const { requestId } = parseResponse(bytes);
    const pdu = {
      type: PduType.Response,
      requestId,
      errorStatus: 0,
      errorIndex: 0,
      varbinds: [],
      ...fields,
    };
    socket.send(encodeCommunityMessage(1, Buffer.from("c"), pdu), port, "127.0.0.1");
  });
  const trapOids = () => received.map((bytes) => parseResponse(bytes).values[1].join("."));
  return { address: `udp:127.0.0.1:${socket.address().port}`, received, senders, ports, trapOids };
}

/** The target is added after the start, so that it is sent no coldStart. */
async function notifying(targets, options = {}) {
  const started = await serving(sampleMib, {}, { users: [ops], ...options });
  for (const target of [targets].flat())
    started.agent.addTarget(target.user ? target : { community: "c", ...target });
  return started;
}

const udpHandles = () =>
  process.getActiveResourcesInfo().filter((name) => name === "UDPWrap").length;

describe("notify", () => {
  it("sends an inform again under its request-id, until it is acknowledged", async () => {
    const { address, received } = await receiver((count) => count >= 3 && {});
    const { served } = await notifying({ address, type: "inform", timeout: 30, retries: 255 });
    expect(await send(served)).to.deep.equal([{ target: address, status: "acknowledged" }]);
    expect(received[2]).to.deep.equal(received[0]);
  });

  it("gets a burst of informs through without losing one", async () => {
    const { address, received } = await receiver(() => ({}));
    const { served } = await notifying({ address, type: "inform", timeout: 20_000, retries: 0 });
    const statuses = await Promise.all(Array.from({ length: 1000 }, () => statusesOf(served)));
    expect([...new Set(statuses.flat())]).to.deep.equal(["acknowledged"]);
    expect(received).to.have.length(1000);
  });

  it("gives up after the retries, and holds up no other target", async () => {
    const [dead, live] = [await receiver(), await receiver()];
    const inform = { address: dead.address, type: "inform", timeout: 10, retries: 2 };
    const { served } = await notifying([
      inform,
      { ...inform, user: "ops" },
      { address: live.address },
    ]);
    expect(await statusesOf(served)).to.deep.equal(["timeout", "timeout", "sent"]);
    await until(() => dead.received.length === 6 && live.received.length === 1);
  });

  it("takes neither another request's answer nor an error for an acknowledgement", async () => {
    const [stray, full] = [
      await receiver(() => ({ requestId: -1 })),
      await receiver(() => ({ errorStatus: 1 })),
    ];
    const { served } = await notifying([
      { address: stray.address, type: "inform", timeout: 50, retries: 0 },
      { address: full.address, type: "inform", timeout: 20_000 },
    ]);
    const [first, second] = await send(served);
    expect(first.status).to.equal("timeout");
    expect(second).to.include({ status: "failed", reason: "the receiver answered tooBig" });
  });

  for (const [type, limit] of Object.entries(MAX_WAITING)) {
    it(`drops ${type}s past ${limit} that wait, and settles the rest on close`, async () => {
      const { address } = await receiver();
      const { agent, served } = await notifying({ address, type, timeout: 600_000 });
      const outcomes = Array.from({ length: limit + 1 }, () => statusesOf(served));
      await agent.close();
      const statuses = (await Promise.all(outcomes)).flat();
      expect(statuses.pop()).to.equal("dropped");
      expect([...new Set(statuses)]).to.deep.equal([type === "trap" ? "sent" : "failed"]);
    });
  }

  it("gets a trap out that is sent just before close, and holds no socket when idle", async () => {
    const { address, received } = await receiver();
    const { agent, served } = await notifying({
      address: address.replace("127.0.0.1", "localhost"),
    });
    agent.addTarget({ address, version: 1, community: "c" });
    const idle = udpHandles();
    await send(served);
    await until(() => udpHandles() <= idle);
    expect(agent.counters.snmpOutTraps).to.equal(2);
    void send(served);
    await agent.close();
    await until(() => received.length >= 3);
  });

  it("fails, and does not reject, when it is not running or the message is too large", async () => {
    const { address } = await receiver();
    const { agent } = newAgent({ targets: [{ address, community: "c" }] });
    const notifications = { big: { oid: "1.3.6.1.4.1.32473.0.1", objects: [{ name: "aOctets" }] } };
    const served = agent.serve({ ...sampleMib, notifications }, {});
    const outcome = async () => (await served.notify("big", { aOctets: "x".repeat(65535) }))[0];
    await agent.start();
    expect((await outcome()).reason).to.contain("too large for a datagram");
    await agent.close();
    expect(await outcome()).to.include({ status: "failed", reason: "the agent is not running" });
  });

  it("sends only what is wholly in the notify view", async () => {
    const { address } = await receiver();
    const views = {
      noTrap: { exclude: "itemChanged" },
      noRow: { exclude: "itemEntry.*.7" },
      otherRow: { exclude: "itemEntry.*.8" },
    };
    const options = {
      views,
      communities: [{ name: "narrow", notify: "noRow" }],
      users: [{ ...ops, notify: "noTrap" }],
    };
    const targets = [
      { community: "narrow" },
      { user: "ops" },
      { notify: "none" },
      { community: "narrow", notify: "otherRow" },
    ];
    const { served } = await notifying(
      targets.map((target) => ({ address, ...target })),
      options,
    );
    expect(await statusesOf(served)).to.deep.equal(["filtered", "filtered", "filtered", "sent"]);
  });

  it("names its context in v3, and keeps other contexts from a community that has one", async () => {
    const [v3, v2] = [await receiver(), await receiver()];
    const communities = ["blue", "red"].map((name) => ({ name, context: name }));
    const targets = [
      { address: v3.address, user: "ops" },
      ...communities.map(({ name }) => ({ address: v2.address, community: name })),
    ];
    const { agent } = await notifying(targets, { communities });
    expect(await statusesOf(agent.serve(sampleMib, {}, { context: "blue" }))).to.deep.equal([
      "sent",
      "sent",
      "filtered",
    ]);
    const trap = parseV3(await until(() => v3.received[0]), ops);
    expect(trap).to.include({ context: "blue", isSigned: true, isReportable: false });
  });

  it("keeps other contexts from a user that has only the default one", async () => {
    const { address } = await receiver();
    const users = [{ ...ops, context: "" }];
    const { agent, served } = await notifying({ address, user: "ops" }, { users });
    const blue = agent.serve(sampleMib, {}, { context: "blue" });
    expect([await statusesOf(served), await statusesOf(blue)]).to.eql([["sent"], ["filtered"]]);
  });

  it("gives each worker of a cluster a socket of its own", async () => {
    const { address, ports } = await receiver();
    const fixture = fileURLToPath(new URL("fixtures/cluster.js", import.meta.url));
    const primary = launch(process.execPath, [fixture, address]);
    afterTest(() => primary.stop());
    await until(() => ports.length === 2);
    expect(ports[0]).to.not.equal(ports[1]);
  });

  it("sends from the address that the agent listens on", async function () {
    if (process.platform !== "linux") this.skip(); // Elsewhere loopback is 127.0.0.1 alone.
    const { address, senders, received } = await receiver();
    const { served } = await notifying({ address, version: 1 }, { listen: "udp:127.0.0.9:0" });
    await send(served);
    expect(await until(() => senders[0])).to.equal("127.0.0.9");
    expect(received[0].toString("hex")).to.contain("40047f000009");
  });

  it("reports a coldStart that is not acknowledged", async () => {
    const { address } = await receiver();
    const targets = [{ address, community: "c", type: "inform", timeout: 10, retries: 0 }];
    const { problems } = await serving(sampleMib, {}, { targets });
    expect((await until(() => problems[0])).message).to.contain(
      `coldStart did not reach ${address}: no answer`,
    );
  });

  it("stops sending to a target that is removed", async () => {
    const { address } = await receiver();
    const { agent, served } = await notifying({ address });
    expect([agent.removeTarget(address.slice(4)), agent.removeTarget(address)]).to.deep.equal([
      true,
      false,
    ]);
    expect(await send(served)).to.deep.equal([]);
  });

  it("sends authenticationFailure only while enabled, and at a limited rate", async () => {
    const { address, trapOids } = await receiver();
    const { agent, served, manager } = await notifying({ address });
    const failuresAfter = async (guesses) => {
      const seen = trapOids().length;
      for (let left = guesses; left > 0; left--)
        manager.send(requestBytes(PduType.Get, [SYS_NAME], { community: "guess" }));
      await manager.get([SYS_NAME]);
      await send(served);
      await until(() => trapOids().slice(seen).at(-1)?.endsWith(".99.0.1"));
      return trapOids().filter((oid) => oid === "1.3.6.1.6.3.1.1.5.5").length;
    };
    expect(await failuresAfter(3)).to.equal(0);
    await manager.set([["1.3.6.1.2.1.11.30.0", integer(1)]]);
    const failures = await failuresAfter(100);
    expect(failures).to.be.within(
      AUTHENTICATION_TRAP_BURST,
      AUTHENTICATION_TRAP_BURST + agent.uptime / 100,
    );
  });
});

describe("a notification in SNMPv1's form", () => {
  const translate = (oid, varbinds = []) => {
    const { enterprise, generic, specific } = toTrapV1({ oid: parseOid(oid), varbinds }, 0);
    return `${enterprise.join(".")} ${generic} ${specific}`;
  };

  it("follows RFC 3584 section 3.2", () => {
    expect(translate("1.3.6.1.4.1.9.0.7")).to.equal("1.3.6.1.4.1.9 6 7");
    expect(translate("1.3.6.1.4.1.9.2.7")).to.equal("1.3.6.1.4.1.9.2 6 7");
    expect(translate("1.3.6.1.6.3.1.1.5.6")).to.equal("1.3.6.1.6.3.1.1.5 5 0");
    expect(translate("1.3.6.1.6.3.1.1.5.7")).to.equal("1.3.6.1.6.3.1.1.5 6 7");
    const enterprise = { oid: parseOid("1.3.6.1.6.3.1.1.4.3.0"), value: objectId("1.3.9") };
    expect(translate("1.3.6.1.6.3.1.1.5.3", [enterprise])).to.equal("1.3.9 2 0");
  });

  it("does not exist with a Counter64", () => {
    const varbinds = [{ oid: [1, 3], value: { tag: Tag.Counter64, data: 1n } }];
    expect(() => translate("1.3.6.1.4.1.9.0.7", varbinds)).to.throw("cannot carry a Counter64");
  });
});
