import { join } from "node:path";
import { expect } from "chai";
import { MAX_LOGGED_NOTIFICATIONS } from "../../mib-bindings/agent-tables/notification-log.js";
import { integer, sampleMib, verdict } from "../agent/sample.js";
import { ENGINE_ID, ops, userOf } from "../agent/security/v3.js";
import { serving } from "../support/agents.js";
import { needs, root } from "../support/environment.js";
import { freePort } from "../support/ports.js";
import { tool } from "../support/processes.js";

const MODULES = [
  "SNMP-FRAMEWORK-MIB",
  "SNMP-MPD-MIB",
  "SNMP-USER-BASED-SM-MIB",
  "SNMP-USM-AES-MIB",
  "SNMP-USM-HMAC-SHA2-MIB",
  "SNMP-VIEW-BASED-ACM-MIB",
  "SNMP-COMMUNITY-MIB",
  "SNMP-TARGET-MIB",
  "SNMP-NOTIFICATION-MIB",
  "NOTIFICATION-LOG-MIB",
];

async function configured() {
  const port = await freePort();
  const started = await serving(
    sampleMib,
    {},
    {
      engineId: ENGINE_ID,
      views: {
        wide: { include: "1.3.6.1" },
        row: { include: "itemEntry.*.3" },
        users: { include: "usmUserTable" },
      },
      communities: [
        { name: "private", read: "admin", write: "admin", from: ["127.0.0.0/8", "fd00::/9"] },
        { name: "public", securityName: "readers" },
        ...["wide", "users"].map((name) => ({ name, read: name, securityName: "readers" })),
        { name: "long".repeat(20) },
      ],
      users: [ops, userOf("guest", undefined, undefined, { context: "blue" })],
      targets: [
        { address: `udp:127.0.0.1:${port}`, user: "ops", type: "inform", notify: "row" },
        { address: `udp:localhost:${port}`, version: 1, community: "trapsecret" },
      ],
    },
  );
  const walk = async (community, from = "1.3") => {
    const mibs = ["-M", join(root, "mib-bindings", "mibs"), "-m", MODULES.join(":")];
    const args = [
      "-v2c",
      "-c",
      community,
      "-t10",
      ...mibs,
      "-Os",
      `127.0.0.1:${started.agent.port}`,
      from,
    ];
    return (await tool("snmpbulkwalk", args)).stdout;
  };
  return { ...started, walk, port };
}

describe("the agent's own MIBs", () => {
  needs("snmpbulkwalk");

  it("show the engine and its configuration to `admin`, and no password", async () => {
    const { walk, problems } = await configured();
    const text = await walk("private");
    const lines = [
      "snmpEngineID.0 = Hex-STRING: 80 00 7E D9 04 71 30 31",
      "snmpEngineMaxMessageSize.0 = INTEGER: 65507",
      "snmpInvalidMsgs.0 = Counter32: 0",
      "usmStatsWrongDigests.0 = Counter32: 0",
      "snmpUnknownContexts.0 = Counter32: 0",
      '"ops" = OID: usmHMAC192SHA256AuthProtocol',
      '"ops" = OID: usmAesCfb128Protocol',
      '"guest" = OID: usmNoPrivProtocol',
      'vacmGroupName.3."ops" = STRING: user-1',
      'vacmAccessReadViewName."user-1"."".3.authPriv = STRING: all',
      'vacmAccessContextMatch."user-2"."blue".3.noAuthNoPriv = INTEGER: exact(1)',
      'vacmViewTreeFamilyMask."row".13.1.3.6.1.4.1.32473.99.2.1.1.0.3 = Hex-STRING: FF EF',
      'vacmViewTreeFamilyType."all".9.1.3.6.1.6.3.18.1.1 = INTEGER: excluded(2)',
      `snmpCommunityName.'community-1' = STRING: "private"`,
      "snmpCommunityTransportTag.'community-1' = STRING: community-1",
      "snmpTargetAddrTMask.'community-1-1' = Hex-STRING: FF 00 00 00 00 00",
      "snmpTargetAddrTMask.'community-1-2' = Hex-STRING: FF 80 00",
      "snmpTargetAddrTAddress.'target-1' = Hex-STRING: 7F 00 00 01",
      "snmpTargetAddrTimeout.'target-1' = INTEGER: 150",
      "snmpTargetParamsSecurityLevel.'target-1' = INTEGER: authPriv(3)",
      "snmpTargetParamsMPModel.'target-2' = INTEGER: 0",
      "snmpNotifyType.'target-1' = INTEGER: inform(2)",
      "snmpNotifyFilterProfileName.'target-1' = STRING: row",
      'nlmConfigLogFilterName."" = STRING: admin',
      'snmpNotifyFilterType."admin".1.0 = INTEGER: included(1)',
      'nlmLogEngineTAddress."".1 = Hex-STRING: 7F 00 00 01',
      'nlmLogEngineTDomain."".1 = OID: snmpDomains.1',
      'snmpNotifyFilterType."row".1.3.6.1.4.1.32473.99.2.1.1.0.3 = INTEGER: included(1)',
    ];
    expect(lines.filter((line) => !text.includes(line))).to.deep.equal([]);
    expect(text).to.not.match(/password|Wrong Type/);
    expect(problems).to.deep.equal([]);
  });

  it("hide who may ask from `all` and from a wide view, but not from one that names it", async () => {
    const { walk } = await configured();
    for (const community of ["public", "wide"]) {
      const text = await walk(community);
      expect(text).to.contain("snmpEngineBoots.0").and.contain("usmStatsWrongDigests.0");
      expect(text).to.not.match(
        /private|trapsecret|guest|^(usmUser|vacm|snmp(Community|TargetAddr|TargetParams|Notify))/m,
      );
    }
    expect(await walk("wide", "nlmLog")).to.not.contain("nlmLogNotificationID");
    expect(await walk("users"))
      .to.contain('"guest"')
      .and.not.contain("private");
  });

  it("follow a change at once, and take no writes", async () => {
    const { agent, manager } = await configured();
    const rows = async (column) => (await manager.walk(column)).length;
    const [userStatus, contextName] = ["1.3.6.1.6.3.15.1.2.2.1.13", "1.3.6.1.6.3.16.1.1.1.1"];
    expect([await rows(userStatus), await rows(contextName)]).to.deep.equal([2, 1]);
    agent.removeUser("guest");
    expect(await rows(userStatus)).to.equal(1);
    agent.serve(sampleMib, { aInteger: 1 }, { context: "blue" });
    expect(await rows(contextName)).to.equal(2);
    const [[status]] = await manager.walk(userStatus);
    expect(verdict(await manager.set([[status, integer(6)]]))).to.equal("notWritable@1");
  });

  it("give the largest message of the narrowest transport", async () => {
    const listen = ["udp:127.0.0.1:0", "tcp:127.0.0.1:0"];
    const { manager } = await serving(sampleMib, {}, { listen, maxTcpMessageSize: 9000 });
    expect((await manager.get(["1.3.6.1.6.3.10.2.1.4.0"])).values).to.deep.equal([9000]);
  });

  it("log the latest notifications of the default context", async () => {
    const { agent, served, walk, problems } = await configured();
    const notify = (from, aDetail) =>
      from.notify("itemChanged", { itemId: 7, itemName: "mail", aDetail });
    expect(await walk("public", "notificationLogMIB")).to.contain(
      'nlmLogNotificationID."".1 = OID: snmpModules.1.1.5.1',
    );
    for (let count = 1; count <= MAX_LOGGED_NOTIFICATIONS + 4; count++) await notify(served, count);
    await notify(agent.serve(sampleMib, {}, { context: "blue" }), -1);
    const text = await walk("public", "notificationLogMIB");
    expect(text.match(/^nlmLogNotificationID/gm)).to.have.length(MAX_LOGGED_NOTIFICATIONS);
    expect(text).to.contain("nlmStatsGlobalNotificationsBumped.0 = Counter32: 5");
    expect(text).to.contain('nlmLogVariableOctetStringVal."".6.1 = STRING: "mail"');
    expect(text)
      .to.contain('nlmLogVariableInteger32Val."".6.2 = INTEGER: 5')
      .and.not.contain("INTEGER: -1");
    expect(problems).to.deep.equal([]);
  });
});
