import { cpSync, readFileSync, rmSync } from "node:fs";
import { join as joinPath } from "node:path";
import { expect } from "chai";
import { createAgent } from "mibwright";
import { authKey, passwordToKey } from "../../../agent/security/keys.js";
import { objectId, integer, oidOf, sampleMib, status, verdict } from "../../agent/sample.js";
import { ENGINE_ID, SYS_NAME, userOf } from "../../agent/security/v3.js";
import { root as checkout, scratchFolder } from "../../support/environment.js";
import {
  access,
  at,
  clone,
  community,
  family,
  join,
  keyChange,
  root,
  row,
  site,
  userIndex,
  withPasswords,
} from "./site.js";

const alice = userOf("alice", "sha256", "aes128");
const rotated = withPasswords(alice, "rotated-password");
const bob = { ...root, name: "bob" };
const makeBob = [
  ...clone("bob"),
  ...join(3, "bob", "g"),
  ...access("g", { read: "v" }),
  ...family("v", "1"),
];
const [UNKNOWN, WRONG] = ["usmStatsUnknownUserNames", "usmStatsWrongDigests"];

async function withRotatedAlice() {
  const started = await site({ users: [root, alice] });
  await started.must(keyChange(alice, "rotated-password"));
  return started;
}

describe("what managers wrote to the access tables", () => {
  it("needs a state folder", () => {
    expect(() => createAgent({ remoteAdmin: true })).to.throw("remoteAdmin: it needs state");
  });

  it("outlasts a restart and a reload, unless it is volatile", async () => {
    const first = await withRotatedAlice();
    await first.must(makeBob, community("secret", "nms"), join(2, "nms", "g"));
    await first.must(clone("brief", "root", { usmUserStorageType: 2 }));
    const { agent, options, get, v2c, problems } = await first.restart();
    for (const reloads of [false, true]) {
      if (reloads) agent.replaceAccess({ ...options, users: [{ ...alice, write: "all" }, root] });
      const seen = await Promise.all(
        [bob, rotated, alice, { ...root, name: "brief" }].map((user) => get(user)),
      );
      expect(seen).to.deep.equal(["q1", "q1", WRONG, UNKNOWN]);
      expect(verdict(await v2c.get([SYS_NAME], { community: "secret" }))).to.equal("noError");
    }
    expect(problems).to.deep.equal([]);
  });

  it("is stored as localized keys alone", async () => {
    const { options } = await withRotatedAlice();
    const journal = readFileSync(joinPath(options.state, "state.journal"), "utf8");
    expect(journal).to.contain(
      authKey(rotated.auth, Buffer.from(ENGINE_ID, "hex")).toString("hex"),
    );
    for (const password of ["rotated-password", "authpassword"]) {
      const bytes = Buffer.from(password);
      for (const form of [
        password,
        bytes.toString("hex"),
        passwordToKey("sha256", bytes).toString("hex"),
      ]) {
        expect(journal).to.not.contain(form);
      }
    }
  });

  it("is undone with the rest of a SET that fails, or that the disk does not take", async () => {
    const aInteger = { get: () => 1, set: () => Promise.reject(new Error("no")) };
    const first = await site({ users: [root, alice] }, (agent) =>
      agent.serve(sampleMib, { aInteger }),
    );
    const changes = [...makeBob, ...keyChange(alice, "rotated-password")];
    expect(await first.set([...changes, [oidOf("aInteger"), integer(2)]])).to.match(
      /^commitFailed/,
    );
    expect([await first.get(bob), await first.get(alice)]).to.deep.equal([UNKNOWN, "q1"]);
    const { set, get, options } = await first.restart();
    rmSync(joinPath(options.state, "state.journal"));
    expect(await set(changes)).to.equal("commitFailed@1");
    expect([await get(bob), await get(alice)]).to.deep.equal([UNKNOWN, "q1"]);
  });

  it("gives way to a password that is changed in the configuration, for good", async () => {
    const reset = withPasswords(alice, "owners-password");
    const second = await (await withRotatedAlice()).restart({ users: [root, reset] });
    expect([await second.get(reset), await second.get(rotated)]).to.deep.equal(["q1", WRONG]);
    expect(second.problems.map(({ message }) => message).join()).to.contain(
      "usmUserTable: the configuration has overruled",
    );
    const third = await second.restart({ users: [root, alice] });
    expect(await third.get(alice)).to.equal("q1");
  });

  it("goes with a user that the configuration loses, while it runs or not", async () => {
    const stopped = await (await withRotatedAlice()).restart({ users: [root] });
    const running = await withRotatedAlice();
    running.agent.removeUser("alice");
    for (const { agent, get } of [stopped, running]) {
      expect(await get(rotated)).to.equal(UNKNOWN);
      expect(await get(root, at("usmUserStatus", userIndex("alice")))).to.equal("noSuchInstance");
      agent.addUser(alice);
      expect([await get(alice), await get(rotated)]).to.deep.equal(["q1", WRONG]);
    }
  });

  it("waits for a user that the program adds after each start", async () => {
    const first = await site();
    first.agent.addUser(alice);
    await first.must(keyChange(alice, "rotated-password"));
    const { agent, get } = await first.restart();
    expect(await get(rotated)).to.equal(UNKNOWN);
    expect(await get(root, at("usmUserStatus", userIndex("alice")))).to.equal("noSuchInstance");
    agent.addUser(alice);
    agent.removeUser("alice");
    agent.addUser({ ...alice, write: "all" });
    expect([await get(rotated), await get(alice)]).to.deep.equal(["q1", WRONG]);
  });

  it("gives up a name that the configuration takes, and does not come back", async () => {
    const { agent, options, must, get } = await site();
    await must(makeBob);
    const ours = withPasswords({ ...bob, read: "v" }, "owners-password");
    agent.replaceAccess({
      ...options,
      users: [root, ours],
      views: { v: { include: "sysUpTime" } },
    });
    expect([await get(bob), await get(ours)]).to.deep.equal([WRONG, "noSuchObject"]);
    agent.replaceAccess(options);
    expect([await get(bob), await get(ours)]).to.deep.equal([UNKNOWN, UNKNOWN]);
    await must(clone("bob"));
    expect(await get(bob)).to.equal("authorizationError");
  });

  it("stays with its group when the configuration is put in another order", async () => {
    const first = await site({ users: [alice, root] });
    await first.must(clone("bob"), join(3, "bob", "user-alice"));
    const { set, get } = await first.restart({ users: [root, alice] });
    expect([await get(bob), await set(clone("eve"), bob)]).to.deep.equal(["q1", "noAccess@1"]);
  });

  it("is set aside, with a problem event, under another engine ID or without remoteAdmin", async () => {
    let current = await withRotatedAlice();
    await current.must(makeBob);
    for (const [change, words] of [
      [{ engineId: "80007ed904ffff" }, "another engine ID"],
      [{ engineId: ENGINE_ID, remoteAdmin: false }, "remoteAdmin is off"],
    ]) {
      current = await current.restart(change);
      expect([await current.get(bob), await current.get(alice)]).to.deep.equal([UNKNOWN, "q1"]);
      expect(current.problems).to.have.length(1);
      expect(current.problems[0].message).to.contain(words);
    }
    const { get, must, restart } = await current.restart({ remoteAdmin: true });
    expect([await get(bob), await get(rotated)]).to.deep.equal(["q1", "q1"]);
    await must(row(userIndex("bob"), { usmUserStatus: status("destroy") }));
    expect(await (await restart()).get(bob)).to.equal(UNKNOWN);
  });

  it("holds again under the generated ID after a start with engineId", async () => {
    const { options, agent } = await site({ engineId: undefined });
    await agent.close();
    const [, engineId] = /"id":"(\w+)"/.exec(
      readFileSync(joinPath(options.state, "state.journal"), "utf8"),
    );
    const first = await site({ ...options, engineId: undefined });
    const usmUserCloneFrom = objectId(`1.3.6.1.6.3.15.1.2.2.1.3.${userIndex(root.name, engineId)}`);
    await first.must(
      row(userIndex("bob", engineId), { usmUserCloneFrom, usmUserStatus: status("createAndGo") }),
      join(3, "bob", `user-${root.name}`),
    );
    const other = await first.restart({ engineId: ENGINE_ID });
    const { get } = await other.restart({ engineId: undefined });
    expect(await get({ ...root, name: "bob" })).to.equal("q1");
  });

  it("is added to a journal of format 1", async () => {
    const state = scratchFolder();
    cpSync(joinPath(checkout, "test/agent/fixtures/state-format-1"), state, { recursive: true });
    const first = await site({ state });
    await first.must(makeBob);
    expect(await (await first.restart()).get(bob)).to.equal("q1");
    expect(readFileSync(joinPath(state, "state.journal"), "utf8")).to.match(/^mibwright-state 1 /);
  });
});
