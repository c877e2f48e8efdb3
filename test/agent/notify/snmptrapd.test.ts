import { expect } from "chai";
import { PduType } from "../../../agent/message/pdu.js";
import { compile, RawManager, requestBytes, serving } from "../../support/agents.js";
import { needs } from "../../support/environment.js";
import { oidOf, ROOT, sampleMib } from "../sample.js";
import { snmptrapd } from "../security/snmptrapd.js";
import { AUTH, createUserLine, ENGINE_ID, ops, PRIV, SYS_NAME, userOf } from "../security/v3.js";

const item = { itemId: 7, itemName: "mail", aDetail: -3 };
const ITEM_BINDINGS = `.${oidOf("itemName", 7)} = STRING: "mail"\t.${oidOf("aDetail")} = INTEGER: -3`;

async function sender(target, options = {}, mib = sampleMib) {
  const targets = [{ timeout: 5000, ...target }];
  const started = await serving(mib, {}, { users: [ops], targets, ...options });
  const notify = async () => (await started.served.notify("itemChanged", item))[0];
  return { ...started, notify };
}

async function lineOf(receiver, pattern) {
  return (await receiver.printed(new RegExp(`^.*${pattern}.*\n`, "m")))[0].trim();
}

describe("notifications, as snmptrapd takes them", () => {
  needs("snmptrapd");

  const kinds = [
    ["TRAP2, SNMP v2c, community public", "sent", { community: "public" }],
    ["INFORM, SNMP v2c, community public", "acknowledged", { community: "public", type: "inform" }],
    ["TRAP2, SNMP v3, user ops, context ", "sent", { user: "ops" }],
    ["INFORM, SNMP v3, user ops, context ", "acknowledged", { user: "ops", type: "inform" }],
  ];
  for (const [kind, status, target] of kinds) {
    it(kind, async () => {
      const receiver = await snmptrapd([createUserLine(ops), createUserLine(ops, ENGINE_ID)]);
      const { address } = receiver;
      const { notify } = await sender({ address, ...target }, { engineId: ENGINE_ID });
      expect(await notify()).to.deep.equal({ target: address, status });
      const [header, varbinds] = (await lineOf(receiver, "mail")).split("|");
      expect(header).to.equal(kind);
      expect(varbinds).to.match(/^\.1\.3\.6\.1\.2\.1\.1\.3\.0 = Timeticks/);
      expect(varbinds).to.contain(`.1.3.6.1.6.3.1.1.4.1.0 = OID: .${ROOT}.0.1\t${ITEM_BINDINGS}`);
      await lineOf(receiver, "OID: .1.3.6.1.6.3.1.1.5.1$"); // coldStart
    });
  }

  it("translates a NOTIFICATION-TYPE and coldStart for a v1 target", async () => {
    const receiver = await snmptrapd([]);
    const { notify } = await sender({ address: receiver.address, version: 1, community: "public" });
    expect((await notify()).status).to.equal("sent");
    expect(await lineOf(receiver, "mail")).to.equal(`v1 .${ROOT} 6 .1 127.0.0.1|${ITEM_BINDINGS}`);
    await lineOf(receiver, "v1 .1.3.6.1.6.3.1.1.5 0 0 127.0.0.1");
  });

  it("sends a TRAP-TYPE as itself to v1, and translated to v2c", async () => {
    const text = `OLD-MIB DEFINITIONS ::= BEGIN
      IMPORTS enterprises FROM RFC1155-SMI OBJECT-TYPE FROM RFC-1212 TRAP-TYPE FROM RFC-1215;
      old OBJECT IDENTIFIER ::= { enterprises 32473 5 }
      oldLevel OBJECT-TYPE SYNTAX INTEGER ACCESS read-only STATUS mandatory ::= { old 1 }
      oldAlarm TRAP-TYPE ENTERPRISE old VARIABLES { oldLevel } ::= 9
      END`;
    const receiver = await snmptrapd([]);
    const targets = [1, "2c"].map((version) => ({
      address: receiver.address,
      version,
      community: "c",
    }));
    const { served } = await serving(compile({ path: "OLD-MIB", text }), {}, { targets });
    await served.notify("oldAlarm", { oldLevel: 4 });
    await lineOf(receiver, "v1 .1.3.6.1.4.1.32473.5 6 .9 .*32473.5.1.0 = INTEGER: 4");
    await lineOf(receiver, "OID: .1.3.6.1.4.1.32473.5.0.9\t.*32473.5.1.0 = INTEGER: 4");
  });

  it("informs and traps under every protocol and level", async () => {
    const users = [
      userOf("bare"),
      userOf("signed", "sha1"),
      ...Object.keys(AUTH).map((auth, at) => userOf(auth, auth, Object.keys(PRIV)[5 - at])),
    ];
    const receiver = await snmptrapd(
      users.flatMap((u) => [createUserLine(u), createUserLine(u, ENGINE_ID)]),
    );
    const targets = users.flatMap(({ name: user }) =>
      ["trap", "inform"].map((type) => ({ address: receiver.address, user, type, timeout: 5000 })),
    );
    const { served } = await serving(sampleMib, {}, { engineId: ENGINE_ID, users, targets });
    const statuses = (await served.notify("itemChanged", item)).map(
      (each) => each.reason ?? each.status,
    );
    expect(statuses).to.deep.equal(users.flatMap(() => ["sent", "acknowledged"]));
    for (const { name } of users) await lineOf(receiver, `TRAP2, SNMP v3, user ${name},.*mail`);
  });

  const restarts = {
    "under a new engine ID": [[], []],
    "with higher boots": [1, 9].map((boots) => [
      "engineID r",
      `engineBoots ${boots}`,
      "oldEngineID 0x80001f880472",
    ]),
    "with lower boots": [9, 1].map((boots) => [
      "engineID r",
      `engineBoots ${boots}`,
      "oldEngineID 0x80001f880472",
    ]),
  };
  for (const [how, [before, after]] of Object.entries(restarts)) {
    it(`recovers when the receiver restarts ${how}`, async () => {
      const first = await snmptrapd([...before, createUserLine(ops)]);
      const { notify } = await sender({ address: first.address, user: "ops", type: "inform" });
      expect((await notify()).status).to.equal("acknowledged");
      await first.stop("SIGKILL");
      const second = await snmptrapd([...after, createUserLine(ops)], first.port);
      expect(await notify()).to.deep.equal({ target: first.address, status: "acknowledged" });
      await lineOf(second, "mail");
    });
  }

  it("loses no inform to a receiver that is back under another engine ID", async () => {
    const first = await snmptrapd([createUserLine(ops)]);
    const target = { address: first.address, user: "ops", type: "inform", retries: 0 };
    const { notify } = await sender({ ...target, timeout: 2000 });
    expect((await notify()).status).to.equal("acknowledged");
    await first.stop();
    const second = await snmptrapd([createUserLine(ops)], first.port);
    expect((await notify()).status).to.equal("acknowledged");
    await lineOf(second, "mail");
  });

  it("says why a receiver refuses an inform", async () => {
    const receiver = await snmptrapd([createUserLine({ ...ops, name: "other" })]);
    const { notify } = await sender({ address: receiver.address, user: "ops", type: "inform" });
    const { status, reason } = await notify();
    expect(status).to.equal("failed");
    expect(reason).to.contain("no such user (usmStatsUnknownUserNames)");
  });

  it("sends authenticationFailure when enabled", async () => {
    const receiver = await snmptrapd([]);
    const target = { address: receiver.address, community: "public" };
    const { agent } = await sender(target, { authenticationTraps: true });
    new RawManager(agent.port).send(requestBytes(PduType.Get, [SYS_NAME], { community: "guess" }));
    await lineOf(receiver, "OID: .1.3.6.1.6.3.1.1.5.5$");
  });
});
