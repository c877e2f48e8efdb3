import { expect } from "chai";
import snmp from "net-snmp";
import { authKey, privKey } from "../../../agent/security/keys.js";
import { afterTest } from "../../support/agents.js";
import { needs } from "../../support/environment.js";
import { tool } from "../../support/processes.js";
import { oidOf, sampleMib } from "../sample.js";
import { AUTH, ENGINE_ID, flagsOf, ops, PRIV, SYS_NAME, userOf, v3Agent } from "./v3.js";

async function ask(name, user, ...args) {
  const { stdout, stderr } = await tool(name, [...flagsOf(user), "-t10", "-r0", "-Oqv", ...args]);
  return stdout.trim() || stderr.trim().split("\n").slice(-2).join(" ");
}

describe("SNMPv3, as other managers speak it", () => {
  needs("snmpget");

  for (const auth of Object.keys(AUTH)) {
    it(`answers snmpget under ${auth}, alone and with each cipher`, async () => {
      const users = [undefined, ...Object.keys(PRIV)].map((priv) =>
        userOf(`u-${priv}`, auth, priv),
      );
      const { address } = await v3Agent({ users });
      for (const user of users) {
        expect(await ask("snmpget", user, address, SYS_NAME), user.name).to.equal('"q1"');
      }
    });
  }

  it("serves a user with no keys, and names and passwords in UTF-8", async () => {
    const users = [
      userOf("guest"),
      { name: "jürgen", auth: { protocol: "md5", password: "pässwörter" } },
    ];
    const { address } = await v3Agent({ users });
    for (const user of users)
      expect(await ask("snmpget", user, address, SYS_NAME)).to.equal('"q1"');
  });

  it("takes localized keys in place of passwords", async () => {
    const user = userOf("keyed", "sha1", "aes256c");
    const id = Buffer.from(ENGINE_ID, "hex");
    const auth = { protocol: "sha1", key: `0x${authKey(user.auth, id).toString("hex")}` };
    const whole = privKey(user.priv, "sha1", id).toString("hex");
    for (const key of [whole, whole.slice(0, 40)]) {
      const users = [{ name: "keyed", auth, priv: { protocol: "aes256c", key } }];
      const { address } = await v3Agent({ engineId: ENGINE_ID, users });
      expect(await ask("snmpget", user, address, SYS_NAME)).to.equal('"q1"');
    }
  });

  it("has snmpget name each failure at once", async () => {
    const { address } = await v3Agent();
    const failures = [
      [{ ...ops, name: "nobody" }, "Unknown user name"],
      [{ ...ops, auth: { ...ops.auth, password: "otherpassword" } }, "Authentication failure"],
      [{ ...ops, priv: { ...ops.priv, password: "otherpassword" } }, "Decryption error"],
      [userOf("ops"), "Unsupported security level"],
      [userOf("ops", "sha256"), "authorizationError"],
      [ops, "Bad context", "-n", "elsewhere"],
    ];
    for (const [user, words, ...flags] of failures) {
      expect(await ask("snmpget", user, ...flags, address, SYS_NAME)).to.contain(words);
    }
  });

  it("brings a manager with a stale clock back in time", async () => {
    const { address } = await v3Agent({ engineId: ENGINE_ID });
    expect(await ask("snmpget", ops, "-e", ENGINE_ID, "-Z", "1,1", address, SYS_NAME)).to.equal(
      '"q1"',
    );
  });

  it("writes and walks in a context", async () => {
    const { agent, address } = await v3Agent({ users: [{ ...ops, write: "all" }] });
    const blue = agent.serve(sampleMib, { aInteger: 1, aRanged: 2 }, { context: "blue" });
    await ask("snmpset", ops, "-n", "blue", address, oidOf("aInteger"), "i", "5");
    expect(blue.get("aInteger")).to.equal(5);
    expect(await ask("snmpbulkwalk", ops, "-n", "blue", address, "1.3.6.1.4")).to.match(
      /^5\n2\nNo more/,
    );
  });

  it("answers node-net-snmp", async () => {
    const { agent } = await v3Agent();
    const user = {
      name: "ops",
      level: snmp.SecurityLevel.authPriv,
      authProtocol: snmp.AuthProtocols.sha256,
      authKey: "authpassword",
      privProtocol: snmp.PrivProtocols.aes,
      privKey: "privpassword",
    };
    const session = snmp.createV3Session("127.0.0.1", user, { port: agent.port });
    afterTest(() => session.close());
    const [{ value }] = await new Promise((resolve, reject) =>
      session.get([SYS_NAME], (error, varbinds) => (error ? reject(error) : resolve(varbinds))),
    );
    expect(String(value)).to.equal("q1");
  });
});
