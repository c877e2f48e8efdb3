// The client against agents that we did not write, with every protocol that they have.
import { expect } from "chai";
import { ifMib, snmpTargetMib, snmpv2Mib } from "mibwright/mibs";
import { Snmpd } from "../../agent/agentx/masters.js";
import { AUTH, createUserLine, PRIV, userOf } from "../../agent/security/v3.js";
import { endpoint, openFolder, startTheirs } from "../../simulator/snmpsim/support.js";
import { afterTest } from "../../support/agents.js";
import { needs } from "../../support/environment.js";
import { freePort } from "../../support/ports.js";
import { cli } from "../../support/processes.js";
import { clientOf, collect, rejection } from "./support.js";

const usersWith = (ciphers) => [
  userOf("guest"),
  ...Object.keys(AUTH).flatMap((auth) =>
    [undefined, ...ciphers].map((priv) => userOf(`${auth}-${priv ?? "none"}`, auth, priv)),
  ),
];

describe("a client of snmpd", () => {
  needs("snmpd", "snmpwalk");

  it("reads and writes with every version, protocol and transport", async () => {
    const [users, tcp] = [usersWith(Object.keys(PRIV)), await freePort()];
    const rights = users.flatMap((user) => [createUserLine(user), `rwuser ${user.name} noauth`]);
    const snmpd = await Snmpd.start({ lines: [`agentaddress tcp:127.0.0.1:${tcp}`, ...rights] });
    const names = await snmpd.ask("snmpwalk", ["-Oqv", "1.3.6.1.2.1.2.2.1.2"]);
    for (const address of [snmpd.port, `tcp:127.0.0.1:${tcp}`]) {
      for (const way of [{ version: 1 }, {}, ...users.map((user) => ({ user }))]) {
        const [device, place] = [
          clientOf(address, way),
          `${address} ${way.user?.name ?? way.version}`,
        ];
        await device.use(snmpv2Mib).put("sysLocation", place);
        expect(await device.use(snmpv2Mib).get("sysLocation")).to.equal(place);
        const rows = await device.use(ifMib).list("ifTable");
        expect(
          rows.map(({ ifDescr }) => `"${ifDescr}"`),
          place,
        ).to.eql(names);
      }
    }
  });

  it("creates and deletes a row, and names what snmpd refuses", async () => {
    const snmpd = await Snmpd.start();
    const device = clientOf(snmpd.port);
    const targets = device.use(snmpTargetMib);
    const row = {
      snmpTargetParamsName: "lab",
      snmpTargetParamsMPModel: 1,
      snmpTargetParamsSecurityModel: 2,
      snmpTargetParamsSecurityName: "public",
      snmpTargetParamsSecurityLevel: "noAuthNoPriv",
    };
    await targets.put("snmpTargetParamsTable", row);
    const [listed] = await targets.list("snmpTargetParamsTable");
    expect(listed).to.include({ ...row, snmpTargetParamsRowStatus: "active" });
    expect(await targets.delete("snmpTargetParamsTable", row)).to.equal(true);
    expect(await targets.list("snmpTargetParamsTable")).to.eql([]);
    expect(await rejection(device.use(snmpv2Mib).put("sysName", "x"))).to.include({
      status: "notWritable",
      object: "sysName",
    });
  });

  it("is mibwright set too", async () => {
    const snmpd = await Snmpd.start();
    const set = ["set", `127.0.0.1:${snmpd.port}`, "-cprivate"];
    await cli([...set, "sysLocation=Rack 4", "snmpEnableAuthenTraps=enabled"]);
    const oids = ["1.3.6.1.2.1.1.6.0", "1.3.6.1.2.1.11.30.0"];
    expect(await snmpd.ask("snmpget", ["-Oqv", ...oids])).to.eql(['"Rack 4"', "1"]);
  });
});

describe("a client of snmpsim", () => {
  needs("snmpsimd");

  const CIPHERS = {
    des: "DES",
    des3: "3DES",
    aes128: "AES",
    aes192: "AES192BLMT",
    aes256: "AES256BLMT",
    aes192c: "AES192",
    aes256c: "AES256",
  };

  it("reads with every version and protocol", async function () {
    this.timeout(120_000);
    const users = usersWith(Object.keys(CIPHERS));
    const flags = users.flatMap(({ name, auth, priv }) => [
      `--v3-user=${name}`,
      ...(auth
        ? [
            `--v3-auth-key=${auth.password}`,
            `--v3-auth-proto=${AUTH[auth.protocol].replace("-", "")}`,
          ]
        : []),
      ...(priv
        ? [`--v3-priv-key=${priv.password}`, `--v3-priv-proto=${CIPHERS[priv.protocol]}`]
        : []),
    ]);
    const lines = ["2.1|4|lo", "2.2|4|eth0", "8.2|2|2"].map((line) => `1.3.6.1.2.1.2.2.1.${line}`);
    const folder = openFolder({ "private.snmprec": lines });
    const snmpsim = await startTheirs((port) => [
      "--v3-engine-id=auto",
      `--data-dir=${folder}`,
      ...flags,
      endpoint(port),
    ]);
    afterTest(() => snmpsim.stop("SIGKILL"));
    for (const way of [
      { version: 1 },
      {},
      ...users.map((user) => ({ user, context: "private" })),
    ]) {
      const device = clientOf(snmpsim.port, way);
      expect(
        await device.use(ifMib).list("ifTable", { columns: ["ifDescr", "ifOperStatus"] }),
        way.user?.name,
      ).to.eql([
        { ifIndex: 1, ifDescr: "lo" },
        { ifIndex: 2, ifDescr: "eth0", ifOperStatus: "down" },
      ]);
      expect(await collect(device.walk("1.3.6.1.2.1.2"))).to.have.length(3);
    }
  });
});
