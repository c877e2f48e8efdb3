import { connect } from "node:net";
import { expect } from "chai";
import { Tag } from "../../../agent/ber/tag.js";
import { raw } from "../../../agent/handlers/values/raw.js";
import { receive } from "../../../manager/index.js";
import { ifMib } from "../../../mib-bindings/generated/if-mib.js";
import { sampleMib } from "../../agent/sample.js";
import { ops } from "../../agent/security/v3.js";
import { afterTest, serving } from "../../support/agents.js";
import { heapInUse } from "../../support/fuzz.js";
import { until } from "../../support/processes.js";
import { LINK_DOWN, LINK_UP, linkVarbinds, listening, pduOf, v2c } from "./senders.js";

const link = (oid, ifIndex) => v2c(pduOf({ oid, varbinds: linkVarbinds(ifIndex) }));
const failureOf = (promise) =>
  promise.then(
    () => expect.fail("it resolved"),
    (error) => error,
  );
const indexOf = async (taken) => (await taken).values.ifIndex;

describe("an inbox", () => {
  it("gives the oldest of a name, or else the next to come", async () => {
    const { inbox, outcomes, send } = await listening();
    await outcomes(link(LINK_UP, 1), link(LINK_DOWN, 2), link(LINK_DOWN, 3));
    const taken = [2, 3, 4, 5].map(() => indexOf(inbox.next(ifMib, "linkDown")));
    for (const ifIndex of [4, 5]) send(link(LINK_DOWN, ifIndex));
    expect(await Promise.all(taken)).to.eql([2, 3, 4, 5]);
    expect((await inbox.next()).oid).to.equal(LINK_UP);
  });

  it("gives listeners each varbind with its type", async () => {
    const { outcomes, received } = await listening();
    await outcomes(v2c());
    expect(received[0]).to.include({ oid: LINK_DOWN, address: "127.0.0.1", uptime: 42 });
    expect(received[0].varbinds).to.have.length(3);
    expect(received[0].varbinds[2]).to.eql({
      oid: "1.3.6.1.2.1.2.2.1.8.3",
      type: "Integer32",
      value: 2,
    });
  });

  for (const target of [
    { version: 1, community: "public" },
    { user: "ops" },
    { user: "ops", type: "inform" },
  ]) {
    it(`gets the values that an agent gave to notify, by ${JSON.stringify(target)}`, async () => {
      const { inbox } = await listening();
      const targets = [{ address: inbox.addresses[0], ...target }];
      const { served } = await serving(sampleMib, {}, { users: [ops], targets });
      const item = { itemId: 7, itemName: "mail", aDetail: 1 };
      void served.notify("itemChanged", item);
      expect((await inbox.next(sampleMib, "itemChanged")).values).to.eql(item);
    });
  }

  it("reads what a device sends out of order, incomplete or outside the MIB", async () => {
    const { inbox, send } = await listening();
    const [, trapOid, , , status] = pduOf({ varbinds: linkVarbinds(9, 99) }).varbinds;
    send(v2c({ ...pduOf(), varbinds: [status, trapOid] }));
    const { values, uptime } = await inbox.next(ifMib, "linkDown");
    expect([values, uptime]).to.eql([{ ifIndex: 9, ifOperStatus: raw(99) }, undefined]);
  });

  it("names the second occurrence of an object as notify does", async () => {
    const { inbox, send } = await listening();
    const status = { name: "ifOperStatus", index: ["ifIndex"] };
    const notifications = { moved: { oid: LINK_DOWN, objects: [status, status] } };
    send(v2c(pduOf({ varbinds: [linkVarbinds(1, 2)[2], linkVarbinds(4, 1)[2]] })));
    const { values } = await inbox.next({ ...ifMib, notifications }, "moved");
    expect(values).to.eql({ ifIndex: 1, ifOperStatus: "down", ifIndex_2: 4, ifOperStatus_2: "up" });
  });

  it("ends a wait at a signal or at close, and keeps what has come", async () => {
    const { inbox, outcomes } = await listening();
    const aborted = inbox.next(ifMib, "linkDown", { signal: AbortSignal.timeout(1) });
    expect((await failureOf(aborted)).name).to.equal("TimeoutError");
    const waiting = failureOf(inbox.next(ifMib, "linkUp"));
    await outcomes(link(LINK_DOWN, 1));
    await inbox.close();
    expect(await waiting).to.include({ name: "SessionError", kind: "closed" });
    expect(await indexOf(inbox.next(ifMib, "linkDown"))).to.equal(1);
    expect((await failureOf(inbox.next(ifMib, "linkDown"))).kind).to.equal("closed");
  });

  it("drops the oldest past maxQueued, which is a problem only for a caller of next", async () => {
    const { inbox, outcomes, problems } = await listening({ maxQueued: 3 });
    const links = [1, 2, 3, 4].map((ifIndex) => link(LINK_DOWN, ifIndex));
    await outcomes(...links);
    expect(problems).to.eql([]);
    expect(await indexOf(inbox.next(ifMib, "linkDown"))).to.equal(3);
    await outcomes(...links);
    expect(problems.map(({ message }) => message).join()).to.match(
      /^the inbox is full[^,]*,[^,]*$/,
    );
  });

  it("bounds the memory of large notifications", async () => {
    const { inbox, outcomes, received } = await listening();
    const varbinds = Array(5000).fill({ oid: [1, 3], value: { tag: Tag.Integer, data: 1 } });
    const before = heapInUse();
    for (let count = 0; count < 80; count++) await outcomes(v2c(pduOf({ varbinds })));
    received.length = 0;
    expect(heapInUse() - before).to.be.below(40e6);
    expect((await inbox.next(ifMib, "linkDown")).varbinds).to.have.length(5000);
  });

  it("carries on after a listener throws", async () => {
    const { inbox, outcomes, problems } = await listening();
    inbox.once("notification", () => expect.fail("broken"));
    expect(await outcomes(v2c(), v2c())).to.eql(["accepted", "accepted"]);
    expect(problems.map(({ kind }) => kind)).to.eql(["listener"]);
  });

  it("does not take a TCP connection that sends traps for an idle or unknown one", async () => {
    const { inbox } = await listening({ listen: "tcp:127.0.0.1:0", maxTcpConnections: 1 });
    const open = () =>
      connect(inbox.port, "127.0.0.1")
        .on("error", () => {})
        .resume();
    const sender = open();
    afterTest(() => sender.destroy());
    sender.write(v2c());
    await inbox.next();
    const second = open();
    await until(() => second.closed);
    sender.write(link(LINK_UP, 1));
    expect((await inbox.next()).oid).to.equal(LINK_UP);
  });

  it("names a mistake in its options or in a call", async () => {
    const { inbox } = await listening();
    const communities = [{ name: "public" }];
    for (const [attempt, words] of [
      [() => receive({}), "give communities or users"],
      [() => receive({ comunities: communities }), "communities"],
      [() => receive({ users: [{ name: "u", priv: ops.priv }] }), "users[0].auth: missing"],
      [() => receive({ communities, listen: [] }), "listen: expected an address"],
      [() => receive({ communities, listen: inbox.addresses[0] }), inbox.addresses[0]],
      [() => inbox.next(ifMib, "linkdown"), 'no notification "linkdown"'],
      [() => inbox.next("linkDown"), "expected a module's descriptor"],
    ]) {
      expect((await failureOf(attempt())).message).to.contain(words);
    }
  });
});
