import { expect } from "chai";
import { Networks } from "../../../agent/base/networks.js";
import { PduType } from "../../../agent/message/pdu.js";
import { ifMib } from "../../../mib-bindings/generated/if-mib.js";
import { newAgent, RawManager, requestBytes, serving } from "../../support/agents.js";
import { until } from "../../support/processes.js";
import { integer, oidOf, ROOT, sampleMib, verdict } from "../sample.js";
import { ops, SYS_NAME, v3Agent } from "./v3.js";

const itemTable = [1, 2].map((itemId) => ({ itemId, itemName: "n", itemLevel: itemId }));
const data = { aInteger: 1, aRanged: 2, itemTable };
const [a, b] = [oidOf("aInteger"), oidOf("aRanged")];
const [name1, name2, level1, level2] = ["itemName", "itemLevel"].flatMap((column) =>
  [1, 2].map((row) => oidOf(column, row)),
);

const withView = (view, more = {}) => ({
  views: { v: view },
  communities: [{ name: "private", read: "v", ...more }],
});
const oidsOf = async (manager, root = ROOT) => (await manager.walk(root)).map(([oid]) => oid);

/** `noError`, or the reason why a GET under this community is refused. */
async function fateOf(agent, community) {
  const manager = new RawManager(agent.port);
  let reason;
  const listener = (refusal) => (reason = refusal.reason);
  agent.on("refused", listener).on("request", () => (reason = "noError"));
  manager.send(requestBytes(PduType.Get, [SYS_NAME], { community }));
  return until(() => reason).finally(() => agent.off("refused", listener));
}

describe("views", () => {
  const cases = [
    [{ include: [`${ROOT}.1`] }, [a, b]],
    [{ include: `.${ROOT}`, exclude: ["aRanged", "itemName"] }, [a, level1, level2]],
    [{ include: ["SAMPLE-MIB::itemTable"] }, [name1, name2, level1, level2]],
    [{ include: ["itemEntry.*.2"] }, [name2, level2]],
    [{ include: ["tables"], exclude: [`${ROOT}.2.*.1.*.2`] }, [name1, level1]],
    [{ include: ["enterprises", "itemLevel.1"], exclude: ["itemTable"] }, [a, b, level1]],
    [{ include: ["aInteger", "aRanged"], exclude: ["aInteger"] }, [b]],
    [{ exclude: ["SAMPLE-MIB"] }, []],
    [{ include: [] }, []],
  ];
  for (const [view, visible] of cases) {
    it(`${JSON.stringify(view)} shows GET and GETBULK the same`, async () => {
      const { manager } = await serving(sampleMib, data, withView(view));
      expect(await oidsOf(manager)).to.deep.equal(visible);
      const { oids, tags } = await manager.get([a, b, name1, name2, level1, level2]);
      expect(oids.filter((_, at) => tags[at] < 0x80)).to.deep.equal(visible);
    });
  }

  it("takes a module's name for all of its objects, wherever they lie", async () => {
    const { manager } = await serving(
      ifMib,
      { ifNumber: 0, ifTableLastChange: 0 },
      withView({ include: "IF-MIB" }),
    );
    expect(await oidsOf(manager, "1.3")).to.deep.equal([
      "1.3.6.1.2.1.2.1.0",
      "1.3.6.1.2.1.31.1.5.0",
    ]);
  });

  it("jumps over what is hidden without calling its handlers", async () => {
    const calls = [];
    const handlers = {
      aInteger: () => calls.push("scalar"),
      aRanged: 2,
      itemTable: () => (calls.push("table"), []),
    };
    const { manager } = await serving(
      sampleMib,
      handlers,
      withView({ exclude: ["aInteger", "itemTable"] }),
    );
    expect(await oidsOf(manager)).to.deep.equal([b]);
    expect(calls).to.deep.equal([]);
  });

  it("fails the start for a name that nothing has, and starts once it is served", async () => {
    const { agent } = newAgent(withView({ exclude: ["sysContakt", "itemTable"] }));
    expect((await agent.start().catch((error) => error)).message).to.equal(
      'views.v.exclude[0]: nothing that is served is named "sysContakt"; did you mean "sysContact"?\n' +
        'views.v.exclude[1]: nothing that is served is named "itemTable"',
    );
    expect(agent.addresses).to.deep.equal([]);
    agent.replaceAccess(withView({ exclude: ["itemTable"] }));
    agent.serve(sampleMib, data);
    await agent.start();
    expect(await oidsOf(new RawManager(agent.port))).to.deep.equal([a, b]);
  });

  it("keeps writing to the write view, for communities and users", async () => {
    const rights = { read: "none", write: "v" };
    const options = { ...withView({ include: "aRanged" }, rights), users: [{ ...ops, ...rights }] };
    const { agent, manager: v3 } = await v3Agent(options, (agent) => agent.serve(sampleMib, data));
    const manager = new RawManager(agent.port);
    expect(verdict(await manager.set([[a, integer(5)]]))).to.equal("noAccess@1");
    expect(verdict(await manager.set([[b, integer(5)]]))).to.equal("noError");
    const set = (oid) => v3.ask(ops, { type: PduType.Set, oids: [oid], value: integer(6) });
    expect([(await set(a)).verdict, (await set(b)).verdict]).to.deep.equal(["noAccess", "noError"]);
    expect((await v3.ask(ops, { oids: [b] })).pdu.varbinds[0].value.tag).to.equal(0x80);
  });
});

describe("communities", () => {
  it("tells thousands apart, by every byte", async () => {
    const communities = Array.from({ length: 5000 }, (_, at) => ({
      name: `c${at}`,
      securityName: `s${at}`,
    }));
    const { agent, manager } = await serving(
      sampleMib,
      { aText: (asker) => asker.securityName },
      { communities },
    );
    for (const at of [0, 17, 4999]) {
      expect(
        String((await manager.get([oidOf("aText")], { community: `c${at}` })).values),
      ).to.equal(`s${at}`);
    }
    for (const guess of ["", "c", "C17", "c17\0", "c5000"]) {
      expect(await fateOf(agent, guess)).to.equal("unknown-community");
    }
  });

  it("takes the first entry whose sources hold the sender", async () => {
    const communities = [
      { name: "far", from: ["10.0.0.0/8", "::/0"] },
      { name: "private", from: "192.0.2.1", write: "all" },
      { name: "private", from: "127.0.0.0/8" },
    ];
    const { agent, manager } = await serving(sampleMib, data, { communities });
    expect(await fateOf(agent, "far")).to.equal("wrong-source");
    expect(agent.counters.snmpInBadCommunityNames).to.equal(1);
    expect(verdict(await manager.set([[a, integer(5)]]))).to.equal("noAccess@1");
  });

  it("matches networks of both families, however a socket writes the sender", () => {
    const networks = new Networks(["10.1.2.3/15", "192.0.2.7", "FD00::/8", "fe80::/10"]);
    const inside = [
      "10.0.0.1",
      "10.1.255.255",
      "::ffff:10.0.0.1",
      "192.0.2.7",
      "fd12::1",
      "fe80::1%eth0",
    ];
    const outside = ["10.2.0.0", "::ffff:10.2.0.0", "192.0.2.8", "fc00::1", "::1", ""];
    const flood = Array.from({ length: 3000 }, (_, at) => `11.0.${at >> 8}.${at & 255}`);
    const senders = [...inside, ...outside, ...flood, ...inside];
    expect(senders.filter((sender) => networks.has(sender))).to.deep.equal([...inside, ...inside]);
    expect(new Networks(["::/0"]).has("::ffff:10.0.0.1")).to.equal(false);
  });

  it("reaches its context and no other", async () => {
    const communities = [
      { name: "private", context: "blue" },
      { name: "lost", context: "red" },
    ];
    const { agent, manager } = await serving(sampleMib, { aInteger: 1 }, { communities });
    agent.serve(sampleMib, { aRanged: 2 }, { context: "blue" });
    const system = [1, 2, 3, 4, 5, 6, 7].map((arc) => `1.3.6.1.2.1.1.${arc}.0`);
    expect(await oidsOf(manager, "1.3")).to.deep.equal([...system, b]);
    expect(await fateOf(agent, "lost")).to.equal("unknown-context");
  });
});

describe("changing access while the agent runs", () => {
  it("adds and removes communities and users", async () => {
    const { agent, manager } = await v3Agent({ users: [] });
    agent.addCommunity({ name: "new" });
    agent.addUser(ops);
    expect([await fateOf(agent, "new"), (await manager.ask(ops)).verdict]).to.deep.equal([
      "noError",
      "noError",
    ]);
    expect([agent.removeCommunity("new"), agent.removeUser("ops")]).to.deep.equal([true, true]);
    expect([agent.removeCommunity("new"), agent.removeUser("ops")]).to.deep.equal([false, false]);
    expect(await fateOf(agent, "new")).to.equal("unknown-community");
    expect((await manager.ask(ops)).verdict).to.equal("usmStatsUnknownUserNames");
  });

  it("holds an addition to the configuration's rules", () => {
    const { agent } = newAgent({
      users: [ops],
      targets: [{ address: "127.0.0.1:9", user: "ops" }],
    });
    expect(() => agent.addCommunity({ name: "public" })).to.throw(
      "addCommunity: name: given twice",
    );
    expect(() => agent.addCommunity({ name: "x", read: "al" })).to.throw(
      'read: no such view; did you mean "all"?',
    );
    expect(() => agent.addUser(ops)).to.throw("addUser: name: given twice");
    expect(() => agent.addTarget({ address: "9", user: "who" })).to.throw(
      "addTarget: user: no such user",
    );
    expect(() => agent.removeUser("ops")).to.throw("first remove its target 127.0.0.1:9");
  });

  it("replaces everything, or nothing", async () => {
    const { agent, manager } = await v3Agent();
    const renewed = { ...ops, auth: { ...ops.auth, password: "otherpassword" } };
    const next = { communities: [{ name: "next", read: "v" }], users: [renewed] };
    expect(() => agent.replaceAccess(next)).to.throw("communities[0].read: no such view");
    expect(() => agent.replaceAccess({ ...next, views: { v: { exclude: "nothing" } } })).to.throw(
      'named "nothing"',
    );
    expect([await fateOf(agent, "public"), (await manager.ask(ops)).verdict]).to.deep.equal([
      "noError",
      "noError",
    ]);

    agent.replaceAccess({ ...next, views: { v: { include: "system" } } });
    expect([await fateOf(agent, "public"), await fateOf(agent, "next")]).to.deep.equal([
      "unknown-community",
      "noError",
    ]);
    expect((await manager.ask(ops)).verdict).to.equal("usmStatsWrongDigests");
    expect((await manager.ask(renewed)).verdict).to.equal("noError");
  });
});
