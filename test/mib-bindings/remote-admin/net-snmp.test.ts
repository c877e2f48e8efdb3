import { writeFileSync } from "node:fs";
import { join as joinPath } from "node:path";
import { expect } from "chai";
import { integer, oidOf, sampleMib } from "../../agent/sample.js";
import { createUserLine, ENGINE_ID, SYS_NAME, userOf } from "../../agent/security/v3.js";
import { afterTest } from "../../support/agents.js";
import { needs, scratchFolder } from "../../support/environment.js";
import { itRuns } from "../../support/pages.js";
import { freePort } from "../../support/ports.js";
import { launchCli, until } from "../../support/processes.js";
import { snmptrapd } from "../../agent/security/snmptrapd.js";
import { itAdministers } from "./life-of-a-user.js";
import {
  access,
  at,
  clone,
  join,
  managersOf,
  root,
  site,
  target,
  userIndex,
  withPasswords,
} from "./site.js";

describe("remote administration, by net-snmp's tools", () => {
  needs("snmpusm", "snmpvacm", "snmptrapd", "bash");

  itAdministers("md5", "aes256");
  itAdministers("sha1", "aes192c");
  itAdministers("sha224", "aes256c");
  itAdministers("sha256", "aes128");
  itAdministers("sha384", "des");
  itAdministers("sha512", "aes192");

  it("gives a new user a group, access and a view with masks, and takes them away", async () => {
    const itemTable = [1, 2, 3].map((itemId) => ({ itemId, itemName: `n${itemId}`, itemLevel: 7 }));
    const { run, get } = await site({}, (agent) => agent.serve(sampleMib, { itemTable }));
    const bob = { ...root, name: "bob" };
    const vacm = async (...args) =>
      expect(await run("snmpvacm", root, ...args)).to.contain("successfully");
    const walk = () => run("snmpwalk", bob, "-Oqv", ".1");

    expect(await run("snmpusm", root, "create", "bob", "root")).to.contain("successfully");
    expect(await get(bob)).to.equal("authorizationError");
    await vacm("createSec2Group", "3", "bob", "staff");
    expect(await get(bob)).to.equal("authorizationError");
    await vacm("createAccess", "staff", "3", "3", "1", "second", "second", "none");
    expect(await get(bob)).to.equal("noSuchObject");
    await vacm("createView", "second", `.${oidOf("itemName", 2)}`, "ff:ef");
    expect(await walk()).to.match(/^"n2"\n7\nNo more/);
    await vacm("-Ce", "createView", "second", `.${oidOf("itemLevel", 2)}`);
    expect(await walk()).to.match(/^"n2"\nNo more/);
    await vacm("createView", "second", ".1", "80");
    expect(await get(bob)).to.equal("q1");
    await vacm("deleteView", "second", ".1");
    expect(await get(bob)).to.equal("noSuchObject");
    await vacm("deleteAccess", "staff", "3", "3");
    expect(await get(bob)).to.equal("authorizationError");
    await vacm("deleteSec2Group", "3", "bob");
    expect(await run("snmpwalk", root, "-On", ".1"))
      .to.not.contain('"staff"')
      .and.not.match(/Error/);
  });

  it("lets a user wait, be switched on and off, and be asked by the keys of changekey", async () => {
    const { run, must, get } = await site();
    const bob = { ...root, name: "bob" };
    const usm = async (...args) =>
      expect(await run("snmpusm", root, ...args)).to.contain("success");
    await must(join(3, "bob", "staff"), access("staff"));
    await usm("-Cw", "create", "bob", "root");
    expect(await get(bob)).to.equal("usmStatsUnknownUserNames");
    await usm("activate", "bob");
    const printed = await until(async () =>
      /0x(\w+)\n.*0x(\w+)\n.*success/.exec(await run("snmpusm", bob, "changekey")),
    );
    const keys = ["-lauthPriv", "-aSHA-256", "-xAES", `-3k0x${printed[1]}`, `-3K0x${printed[2]}`];
    expect(await run("snmpget", { name: "bob" }, ...keys, "-Oqv", SYS_NAME)).to.equal('"q1"');
    await usm("deactivate", "bob");
    expect(await get(bob)).to.equal("usmStatsUnknownUserNames");
  });

  it("lets `write: admin` alone use changekey and the spin locks, and shows it no more", async () => {
    const reader = userOf("reader", "sha256", "aes128");
    const { run, must, get } = await site({ users: [{ ...root, read: "all" }, reader] });
    await must(clone("bob"));
    await until(async () => /success/.test(await run("snmpusm", root, "changekey", "bob")));
    for (const lock of [at("usmUserSpinLock"), at("vacmViewSpinLock")]) {
      await must([[lock, integer(await get(root, lock))]]);
      expect(await get(reader, lock)).to.equal("noSuchObject");
    }
    expect(await get(root, at("usmUserStatus", userIndex("bob")))).to.equal("noSuchObject");
    const offer = at("usmDHUserAuthKeyChange", userIndex("bob"));
    expect(await get(reader, offer)).to.equal("noSuchObject");
  });

  it("sends to a manager that has added itself, in every version", async () => {
    const receiver = await snmptrapd([createUserLine(root), createUserLine(root, ENGINE_ID)]);
    const { must, prepared } = await site({}, (agent) => agent.serve(sampleMib, {}));
    const byRoot = { model: 3, securityName: "root", level: 3 };
    await must(target("a", receiver.port, { model: 1, securityName: "public" }));
    await must(target("b", receiver.port, { model: 2, securityName: "public", type: 2 }));
    await must(target("c", receiver.port, byRoot));
    await must(target("d", receiver.port, { ...byRoot, type: 2 }));
    const sent = await prepared.notify("itemChanged", { itemId: 7, itemName: "mail", aDetail: 1 });
    expect(sent.map(({ status }) => status).join()).to.equal("sent,acknowledged,sent,acknowledged");
    const kinds = [
      "v1 ",
      "INFORM, SNMP v2c, community public",
      "TRAP2, SNMP v3",
      "INFORM, SNMP v3",
    ];
    for (const kind of kinds) await receiver.printed(new RegExp(`^${kind}.*"mail"`, "m"));
  });

  it("keeps what it acknowledged through kill -9, and follows the file on SIGHUP", async () => {
    const folder = scratchFolder();
    const [file, port] = [joinPath(folder, "agent.json"), await freePort()];
    const alice = userOf("alice", "sha256", "aes128");
    const save = (...users) => {
      const settings = { remoteAdmin: true, engineId: ENGINE_ID, system: { name: "q1" }, users };
      writeFileSync(file, JSON.stringify({ listen: `udp:127.0.0.1:${port}`, ...settings }));
    };
    async function serve() {
      const server = launchCli(["serve", "--config", file, "--state", joinPath(folder, "state")]);
      afterTest(() => server.stop());
      await server.printed(/listening/);
      return server;
    }
    const { run, must, get } = managersOf(port);
    const rotated = { ...alice, auth: withPasswords(alice, "rotated-password").auth };

    save(root, alice);
    const first = await serve();
    await must(clone("bob"), join(3, "bob", "staff"), access("staff"));
    const changed = await run(
      "snmpusm",
      alice,
      "-Ca",
      "passwd",
      "authpassword",
      "rotated-password",
    );
    await first.stop("SIGKILL");
    expect(changed).to.contain("successfully");

    const second = await serve();
    expect(await run("snmpget", rotated, "-Oqv", SYS_NAME)).to.equal('"q1"');
    expect(await get(alice)).to.equal("usmStatsWrongDigests");
    save(root);
    second.child.kill("SIGHUP");
    await second.printed(/reloaded/);
    expect(await get(rotated)).to.equal("usmStatsUnknownUserNames");
    expect(await get({ ...root, name: "bob" })).to.equal("q1");
  });

  itRuns("docs/remote-admin.md");
});
