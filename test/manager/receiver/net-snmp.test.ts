import { expect } from "chai";
import { ifMib } from "../../../mib-bindings/generated/if-mib.js";
import { AUTH, ENGINE_ID, flagsOf, ops, PRIV, userOf } from "../../agent/security/v3.js";
import { needs } from "../../support/environment.js";
import { tool, until } from "../../support/processes.js";
import { LINK_DOWN, listening } from "./senders.js";

const IF_ENTRY = "1.3.6.1.2.1.2.2.1";
const OBJECTS = [`${IF_ENTRY}.7.3`, "i", "1", `${IF_ENTRY}.8.3`, "i", "2"];
const VALUES = { ifIndex: 3, ifAdminStatus: "up", ifOperStatus: "down" };
const PUBLIC = ["-v2c", "-c", "public"];

const send = (name, flags, address) =>
  tool(name, [...flags, "-t10", "-r0", address, "42", LINK_DOWN, ...OBJECTS]);

describe("receive, from net-snmp's senders", () => {
  needs("snmptrap", "snmpinform");

  it("keeps a v1 trap's enterprise and agent address", async () => {
    const { inbox, address } = await listening();
    const v1 = ["-v1", "-c", "public", address, "1.3.6.1.4.1.32473", "192.0.2.7"];
    await tool("snmptrap", [...v1, "6", "17", "42"]);
    await tool("snmptrap", [...v1, "2", "0", "42", ...OBJECTS]);
    const fields = { enterprise: "1.3.6.1.4.1.32473", agentAddress: "192.0.2.7", uptime: 42 };
    expect(await inbox.next(ifMib, "linkDown")).to.deep.include({ ...fields, values: VALUES });
    expect(await inbox.next()).to.include({
      ...fields,
      oid: "1.3.6.1.4.1.32473.0.17",
      address: "127.0.0.1",
      version: "1",
    });
  });

  for (const protocol of ["udp", "tcp"]) {
    it(`takes v2c traps and informs over ${protocol}`, async () => {
      const { inbox } = await listening({ listen: `${protocol}:127.0.0.1:0` });
      for (const type of ["trap", "inform"]) {
        expect((await send(`snmp${type}`, PUBLIC, inbox.addresses[0])).status).to.equal(0);
        const expected = { type, version: "2c", securityName: "community-1", values: VALUES };
        expect(await inbox.next(ifMib, "linkDown")).to.deep.include(expected);
      }
    });
  }

  for (const auth of [undefined, ...Object.keys(AUTH)]) {
    it(`takes v3 traps and informs under ${auth ?? "no keys"}, with each cipher`, async () => {
      const ciphers = [undefined, ...(auth ? Object.keys(PRIV) : [])];
      const users = ciphers.map((priv) => userOf(`u-${priv}`, auth, priv));
      const { inbox, address } = await listening({ users });
      for (const user of users) {
        for (const [type, ...flags] of [["trap", "-e", ENGINE_ID], ["inform"]]) {
          const all = [...flagsOf(user), ...flags, "-n", "blue"];
          const { status, stderr } = await send(`snmp${type}`, all, address);
          expect(status, stderr).to.equal(0);
          const expected = { type, user: user.name, context: "blue", values: VALUES };
          expect(await inbox.next(ifMib, "linkDown")).to.deep.include(expected);
        }
      }
    });
  }

  it("has snmpinform name each failure at once", async () => {
    const { address, received } = await listening();
    for (const [user, words] of [
      [{ ...ops, name: "nobody" }, "Unknown user name"],
      [{ ...ops, auth: { ...ops.auth, password: "otherpassword" } }, "Authentication failure"],
      [{ ...ops, priv: { ...ops.priv, password: "otherpassword" } }, "Decryption error"],
      [userOf("ops"), "Unsupported security level"],
    ]) {
      expect((await send("snmpinform", flagsOf(user), address)).stderr).to.contain(words);
    }
    expect(received).to.deep.equal([]);
  });

  it("sets the clock of an snmpinform that knows the engine ID", async () => {
    const { address, received } = await listening({ engineId: ENGINE_ID });
    const flags = [...flagsOf(ops), "-e", ENGINE_ID, "-Z", "1,1"];
    expect((await send("snmpinform", flags, address)).status).to.equal(0);
    expect(await until(() => received.length)).to.equal(1);
  });
});
