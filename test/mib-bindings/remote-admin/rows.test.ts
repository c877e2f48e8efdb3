import { getDiffieHellman } from "node:crypto";
import { expect } from "chai";
import { hex, integer, objectId, sampleMib, status, text } from "../../agent/sample.js";
import {
  access,
  address,
  at,
  clone,
  community,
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

const bob = { ...root, name: "bob" };
const BOB = userIndex("bob");
const [NO_AUTH, MD5] = ["1.3.6.1.6.3.10.1.1.1", "1.3.6.1.6.3.10.1.1.2"].map(objectId);
const [NO_PRIV, DES] = ["1.3.6.1.6.3.10.1.2.1", "1.3.6.1.6.3.10.1.2.2"].map(objectId);
const WAIT = status("createAndWait");

/** Sends each request in turn, and expects the answer that stands before it. */
async function answers(set, steps) {
  for (const [step, [answer, varbinds]] of steps.entries()) {
    expect(await set(varbinds), `step ${step + 1}`).to.equal(answer);
  }
}

describe("the rows that managers write", () => {
  it("follow RFC 3414 for a user", async () => {
    const { set, must, get } = await site();
    await must(join(3, "bob", "g"), access("g"));
    await answers(set, [
      ["noCreation@1", row(userIndex("bob", "8000000001"), { usmUserStatus: WAIT })],
      ["noCreation@1", row(BOB.replace(/98$/, "246"), { usmUserStatus: WAIT })], // Not UTF-8.
      ["inconsistentValue@1", row(BOB, { usmUserStatus: GO })],
      ["inconsistentName@2", clone("bob", "nobody")],
      ["inconsistentName@2", row(BOB, { usmUserStatus: GO, usmUserCloneFrom: objectId("0.0") })],
      ["wrongValue@2", row(BOB, { usmUserStatus: WAIT, usmUserAuthProtocol: DES })],
      ["inconsistentValue@2", row(BOB, { usmUserStatus: WAIT, usmUserPrivProtocol: DES })],
      ["noError", row(BOB, { usmUserStatus: WAIT })],
      ["inconsistentName@1", keyChange(bob, "new-password")],
      ["inconsistentValue@1", row(BOB, { usmUserStatus: status("active") })],
      ["noError", clone("bob").slice(1)],
      ["inconsistentName@2", clone("carol", "bob")],
      ["wrongLength@1", row(BOB, { usmUserAuthKeyChange: "short" })],
      ["noError", [...keyChange(bob, "new-password"), ...row(BOB, { usmUserPublic: "done" })]],
      ["noError", clone("bob").slice(1)], // A second cloning does nothing.
    ]);
    const rekeyed = withPasswords(bob, "new-password");
    expect(await get(root, at("usmUserPublic", BOB))).to.equal("done");
    expect(await get(rekeyed)).to.equal("usmStatsUnknownUserNames");
    await must(row(BOB, { usmUserStatus: status("active") }));
    expect(await get(rekeyed)).to.equal("q1");
    await answers(set, [
      ["inconsistentValue@1", row(BOB, { usmUserAuthProtocol: MD5 })],
      ["inconsistentValue@1", row(BOB, { usmUserAuthProtocol: NO_AUTH })],
      ["noError", row(BOB, { usmUserPrivProtocol: NO_PRIV })],
      ["noError", row(BOB, { usmUserPrivKeyChange: "no key to change" })],
      ["inconsistentValue@1", row(BOB, { usmUserPrivProtocol: DES })],
    ]);
    expect(await get(rekeyed)).to.equal("usmStatsUnsupportedSecLevels");
    expect(await get({ ...rekeyed, priv: undefined })).to.equal("q1");
  });

  it("take a Diffie-Hellman answer once, and none that gives the key away", async () => {
    const { set, must, get } = await site();
    await must(clone("bob"));
    const cell = at("usmDHUserAuthKeyChange", BOB);
    const offer = Buffer.from(await get(root, cell), "latin1");
    const answer = (value) => [[cell, text(Buffer.concat([offer, value]))]];
    const ours = (isShort) => {
      const group = getDiffieHellman("modp14");
      const value = group.generateKeys();
      return (group.computeSecret(offer)[0] === 0) === isShort ? value : ours(isShort);
    };
    await answers(set, [
      ["wrongValue@1", answer(Buffer.of())],
      ["wrongValue@1", answer(Buffer.of(1))],
      ["wrongValue@1", answer(ours(true))],
      ["noError", answer(ours(false))],
      ["wrongValue@1", answer(ours(false))],
    ]);
    expect(await get(root, cell))
      .to.have.length(256)
      .and.not.equal(offer.toString("latin1"));
  });

  it("follow RFCs 3413 and 3584 for addresses, parameters and communities", async () => {
    const { set, get } = await site();
    const T = implied("t");
    const v2c = { model: 2, securityName: "public" };
    await answers(set, [
      [
        "wrongValue@2",
        row(T, { snmpTargetAddrRowStatus: WAIT, snmpTargetAddrTDomain: objectId("1.3.6.1.6.1.5") }),
      ],
      ["inconsistentValue@3", address("t", "7f000001", "")],
      ["wrongValue@4", address("t", "7f0000010009", "two  spaces")],
      ["inconsistentValue@6", address("t", "7f0000010009", "", { snmpTargetAddrTMask: hex("ff") })],
      ["inconsistentValue@10", target("t", 9, { ...v2c, level: 3 })],
      ["noError", target("t", 9, v2c)],
      ["inconsistentValue@1", row(T, { snmpTargetAddrTAddress: hex("7f0000010007") })],
      ["inconsistentValue@1", row(T, { snmpTargetAddrTMask: hex("ffffffff0000") })],
      ["inconsistentValue@1", row(T, { snmpTargetParamsSecurityName: "private" })],
      ["wrongValue@1", row(T, { snmpNotifyTag: "two tags" })],
      ["wrongValue@1", row(T, { snmpNotifyTag: hex("f6") })],
      ["noError", row(T, { snmpTargetAddrTagList: "", snmpTargetAddrRetryCount: 1 })],
      [
        "inconsistentValue@4",
        community("x", "x", { snmpCommunityContextEngineID: hex("8000000001") }),
      ],
      ["wrongLength@2", community("", "x")],
    ]);
    expect(await get(root, at("snmpTargetAddrMMS", T))).to.equal(484);
    expect(await set(row(T, { snmpTargetAddrRowStatus: status("destroy") }))).to.equal("noError");
    expect(await get(root, at("snmpTargetAddrMMS", T))).to.equal("noSuchInstance");
  });

  it("name a target by IPv6 or by a host's name too", async () => {
    const { must, prepared } = await site({}, (agent) => agent.serve(sampleMib, {}));
    // With no access, the security name is sent nothing, so nothing is sent.
    await must(community("secret", "nms"));
    const places = { 2: hex(`${"00".repeat(15)}010009`), 14: text("localhost:9") };
    for (const [domain, snmpTargetAddrTAddress] of Object.entries(places)) {
      const snmpTargetAddrTDomain = objectId(`1.3.6.1.2.1.100.1.${domain}`);
      const place = row(implied(domain), { snmpTargetAddrTDomain, snmpTargetAddrTAddress });
      await must([...new Map([...target(domain, 9, { model: 2, securityName: "nms" }), ...place])]);
    }
    const delivery = await prepared.notify("itemChanged", { itemId: 7, itemName: "m", aDetail: 1 });
    expect(delivery).to.deep.equal([
      { target: "udp:localhost:9", status: "filtered" },
      { target: "udp:[::1]:9", status: "filtered" },
    ]);
  });

  it("are guarded by spin locks", async () => {
    const { set, get } = await site();
    for (const name of ["usmUserSpinLock", "vacmViewSpinLock", "snmpTargetSpinLock"]) {
      const lock = [at(name), integer(await get(root, at(name)))];
      expect(await set([lock, ...clone(`${name}-1`)])).to.equal("noError");
      expect(await set([lock, ...clone(`${name}-2`)])).to.equal("inconsistentValue@1");
      expect(await get(root, at("usmUserStatus", userIndex(`${name}-2`)))).to.equal(
        "noSuchInstance",
      );
    }
  });
});
