import { expect } from "chai";
import {
  hex,
  integer,
  named,
  objectId,
  oidOf,
  sampleMib,
  status,
  text,
  verdict,
} from "../../agent/sample.js";
import { SYS_NAME, userOf } from "../../agent/security/v3.js";
import { freePort } from "../../support/ports.js";
import {
  access,
  address,
  at,
  clone,
  community,
  family,
  GO,
  implied,
  join,
  keyChange,
  root,
  row,
  site,
  target,
  userIndex,
  withPasswords,
} from "./site.js";

const alice = userOf("alice", "sha256", "aes128");
const bob = { ...root, name: "bob" };

describe("who may administer", () => {
  it("excludes communities and users below authPriv, whatever its view", async () => {
    const signer = userOf("signer", "sha256", undefined, { write: "admin" });
    const guest = userOf("guest", undefined, undefined, { write: "admin" });
    const communities = [
      { name: "private", write: "admin" },
      { name: "root", write: "admin" },
    ];
    const { set, must, get, v2c } = await site({ users: [root, signer, guest], communities });
    // Nor can a writer grant it, even by the longest of families.
    await must(community("made", "made"), join(2, "made", "g"), access("g", { write: "v" }));
    await must(
      family("v", "1"),
      family("v", clone("eve")[0][0]),
      clone("bob"),
      join(3, "bob", "g"),
    );

    const locks = ["usmUserSpinLock", "vacmViewSpinLock", "snmpTargetSpinLock"].map(
      async (name) => [[at(name), integer(await get(root, at(name)))]],
    );
    const attempts = [
      clone("eve"),
      join(3, "eve", "user-root"),
      community("x", "x"),
      keyChange(root, "stolen-password", "Own"),
      row(userIndex("root"), { usmDHUserAuthKeyChange: "x" }),
      row("120", { snmpNotifyRowStatus: status("createAndGo") }),
      ...(await Promise.all(locks)),
    ];
    for (const varbinds of attempts) {
      for (const name of ["private", "root", "made"]) {
        expect(verdict(await v2c.set(varbinds, { community: name })), name).to.equal("noAccess@1");
      }
      for (const user of [signer, guest, { ...bob, priv: undefined }, { name: "bob" }]) {
        expect(await set(varbinds, user), user.name).to.equal("noAccess@1");
      }
    }
    const rename = [SYS_NAME, text("q2")];
    expect(verdict(await v2c.set([rename, ...clone("eve")], { community: "made" }))).to.equal(
      "noAccess@2",
    );
    expect(verdict(await v2c.set([rename], { community: "made" }))).to.equal("noError");
    expect(await set(clone("eve"), bob)).to.equal("noError");
  });

  it("excludes a user whose view is `all` or merely wide", async () => {
    const users = [root, { ...alice, write: "all" }, { ...bob, read: "wide", write: "wide" }];
    const { set, get } = await site({ users, views: { wide: { include: "1.3.6.1" } } });
    for (const user of [alice, bob]) {
      expect(await set(clone("eve"), user)).to.equal("noAccess@1");
      for (const column of [
        "usmUserAuthKeyChange",
        "usmDHUserAuthKeyChange",
        "usmDHUserOwnAuthKeyChange",
      ]) {
        expect(await set(row(userIndex("root"), { [column]: "x" }), user)).to.equal("noAccess@1");
        expect(await get(user, at(column, userIndex("root")))).to.equal("noSuchObject");
      }
    }
  });

  it("is any user for its own keys, and nobody for another's Own columns", async () => {
    const { set, must, get } = await site({ users: [root, alice] });
    expect(await set(keyChange(alice, "new-password", "Own"))).to.equal("noAccess@1");
    expect(await set(keyChange(root, "new-password", "Own"), alice)).to.equal("noAccess@1");
    expect(await set(keyChange(alice, "new-password"), alice)).to.equal("noAccess@1");
    expect(await set(keyChange(alice, "new-password", "Own"), alice)).to.equal("noError");
    expect(await get(withPasswords(alice, "new-password"))).to.equal("q1");
    // A clone has the keys, and none of the rights.
    await must(clone("bob"));
    expect(await set(keyChange(bob, "new-password", "Own"), bob)).to.equal("authorizationError");
  });

  it("leaves out a user whose view excludes the Own columns", async () => {
    const exclude = [
      "usmUserOwnAuthKeyChange",
      "usmUserOwnPrivKeyChange",
      "usmDHUserOwnAuthKeyChange",
    ];
    const views = { nothing: { include: [], exclude } };
    const { set } = await site({ users: [{ ...alice, write: "nothing" }], views });
    expect(await set(keyChange(alice, "new-password", "Own"), alice)).to.equal("noAccess@1");
    expect(await set(row(userIndex("alice"), { usmDHUserOwnAuthKeyChange: "" }), alice)).to.equal(
      "noAccess@1",
    );
  });

  it("cannot take away or widen what the configuration gives", async () => {
    const { set, get, must, v2c } = await site({ views: { own: { include: "system" } } });
    const attempts = {
      "inconsistentValue@1": [
        row(userIndex("root"), { usmUserStatus: status("destroy") }),
        row(userIndex("root"), { usmUserStatus: status("notInService") }),
        row(userIndex("root"), { usmUserPrivProtocol: objectId("1.3.6.1.6.3.10.1.2.1") }),
      ],
      "wrongValue@1": [row(userIndex("root"), { usmUserStorageType: 2 })],
      "notWritable@1": [join(3, "root", "other").slice(1)],
      "inconsistentName@1": [
        family("admin", "1.3.6.1.6", { vacmViewTreeFamilyType: 2 }),
        family("none", "1.3"),
        family("own", "1.3"),
        access("user-root"),
      ],
    };
    for (const [answer, requests] of Object.entries(attempts)) {
      for (const varbinds of requests) expect(await set(varbinds), varbinds[0][0]).to.equal(answer);
    }
    await must(community("public", "a"));
    expect(verdict(await v2c.get([SYS_NAME], { community: "public" }))).to.equal("noError");
    expect(await get(root)).to.equal("q1");
  });

  it("cannot take over a user's rights by making it anew", async () => {
    const views = { users: { include: "usmUserTable" } };
    const first = await site({ users: [root, { ...alice, write: "users" }], views });
    const destroy = row(userIndex("bob"), { usmUserStatus: status("destroy") });
    await first.must(clone("bob"), join(3, "bob", "user-root"));
    expect(await first.set(destroy, alice)).to.equal("noError");
    expect(await first.set(clone("bob", "alice"), alice)).to.equal("noError");
    expect(await first.get(bob)).to.equal("authorizationError");
    // Nor does the membership stay if the same request writes to it.
    await first.must(join(3, "bob", "g"));
    await first.must(destroy, join(3, "bob", "user-root").slice(1));
    const { must, get } = await first.restart();
    await must(clone("bob"));
    expect(await get(bob)).to.equal("authorizationError");
  });

  it("shows no key, in any column", async () => {
    const { must, get } = await site();
    await must(clone("bob"), keyChange(bob, "new-password"));
    for (const column of [
      "usmUserAuthKeyChange",
      "usmUserOwnAuthKeyChange",
      "usmUserPrivKeyChange",
    ]) {
      expect(await get(root, at(column, userIndex("bob")))).to.equal("");
    }
    expect(await get(root, at("usmUserCloneFrom", userIndex("bob")))).to.equal("0.0");
    expect(await get(root, `0.0.${userIndex("bob")}`)).to.equal("noSuchObject");
  });
});

describe("the access that managers give", () => {
  it("is chosen by model, then by the longest prefix, then by level", async () => {
    const { must, get } = await site({}, (agent) => {
      for (const context of ["blue", "blue-sky", "red"])
        agent.serve(sampleMib, { aInteger: 1 }, { context });
    });
    const seen = (user = bob) =>
      Promise.all(
        ["blue", "blue-sky", "red"].map((context) => get(user, oidOf("aInteger"), context)),
      );
    const [NO, HIDDEN] = ["authorizationError", "noSuchObject"];
    await must(clone("bob"), join(3, "bob", "g"), access("g", { context: "blue", level: 3 }));
    expect(await seen()).to.deep.equal([1, NO, NO]);
    await must(access("g", { context: "bl", isPrefix: true, level: 2, read: "none" }));
    expect(await seen()).to.deep.equal([1, HIDDEN, NO]);
    expect(await seen({ ...bob, priv: undefined })).to.deep.equal([HIDDEN, HIDDEN, NO]);
    await must(
      access("g", { context: "bl", isPrefix: true, level: 3 }),
      access("g", { model: 2, isPrefix: true }),
    );
    expect(await seen()).to.deep.equal([1, 1, NO]);
    expect(await get({ name: "bob" })).to.equal("usmStatsUnsupportedSecLevels");
    await must(access("g", { model: 3, isPrefix: true, read: "missing" }));
    expect(await seen()).to.deep.equal([HIDDEN, HIDDEN, HIDDEN]);
  });

  it("accepts a community from the addresses of its tag, with their largest message", async () => {
    const { must, v2c, agent } = await site();
    const refusals = [];
    agent.on("refused", ({ reason }) => refusals.push(reason));
    const options = { community: "secret" };
    await must(community("secret", "nms", { snmpCommunityTransportTag: "lan" }));
    await must(address("far", "c00002000000", "lan", { snmpTargetAddrTMask: hex("ffffff000000") }));
    void v2c.get([SYS_NAME], options);
    await v2c.get([SYS_NAME]);
    expect(refusals).to.deep.equal(["wrong-source"]);

    await must(
      address("near", "7f0000000000", "x lan", { snmpTargetAddrTMask: hex("ff0000000000") }),
    );
    expect(verdict(await v2c.get([SYS_NAME], options))).to.equal("authorizationError@0");
    await must(join(2, "nms", "g"), access("g"));
    expect(verdict(await v2c.get([SYS_NAME], options))).to.equal("noError");
    expect(verdict(await v2c.get([SYS_NAME], { ...options, version: 0 }))).to.equal("noSuchName@0");
    expect(verdict(await v2c.get(Array(40).fill(SYS_NAME), options))).to.equal("tooBig@0");
    await must(row(implied("near"), { snmpTargetAddrMMS: 0 }));
    expect(verdict(await v2c.get(Array(40).fill(SYS_NAME), options))).to.equal("noError");

    await must(row(implied("nms"), { snmpCommunityName: "rotated" }));
    void v2c.get([SYS_NAME], options);
    expect(verdict(await v2c.get([SYS_NAME], { community: "rotated" }))).to.equal("noError");
    expect(refusals.at(-1)).to.equal("unknown-community");
  });

  it("decides, with filters, what a target is sent", async () => {
    const { must, prepared } = await site({}, (agent) => agent.serve(sampleMib, {}));
    const delivery = async () => {
      const sent = await prepared.notify("itemChanged", { itemId: 7, itemName: "m", aDetail: 1 });
      return sent.map(({ status }) => status).join();
    };
    const filter = (subtree, type) =>
      row(`${named("f")}.${subtree}`, {
        snmpNotifyFilterRowStatus: GO,
        snmpNotifyFilterType: type,
      });
    await must(target("t", await freePort(), { model: 2, securityName: "nms" }));
    expect(await delivery(), "no community").to.equal("");
    await must(community("secret", "nms"));
    expect(await delivery(), "no access").to.equal("filtered");
    await must(join(2, "nms", "g"), access("g"));
    await must(
      row(implied("t"), { snmpNotifyFilterProfileRowStatus: GO, snmpNotifyFilterProfileName: "f" }),
    );
    expect(await delivery(), "an empty profile").to.equal("sent");
    await must(filter("1.3.6.1.6", 1));
    expect(await delivery(), "not included").to.equal("filtered");
    await must(filter(sampleMib.notifications.itemChanged.oid, 1));
    expect(await delivery(), "its objects need not be included").to.equal("sent");
    await must(filter(oidOf("aDetail"), 2));
    expect(await delivery(), "an object is excluded").to.equal("filtered");
    await must(row(implied("t"), { snmpTargetAddrRowStatus: status("notInService") }));
    expect(await delivery()).to.equal("");
  });
});
