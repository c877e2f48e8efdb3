import { join } from "node:path";
import { expect } from "chai";
import { afterTest, newAgent } from "../../support/agents.js";
import { needs, scratchFolder } from "../../support/environment.js";
import { launch, netSnmpEnvironment, until } from "../../support/processes.js";
import { manager } from "./manager.js";

describe("AGENTX-MIB", () => {
  needs("snmpwalk", "snmpd");

  it("lists snmpd as a subagent while it is connected", async () => {
    const socket = join(scratchFolder(), "master");
    const { agent, problems } = newAgent({ agentxMaster: socket });
    await agent.start();
    const snmp = manager(agent.port);
    expect(await snmp.walk("agentxMIB")).to.have.lengthOf(5);

    const args = ["-f", "-Le", "-r", "-C", "-X", "-x", socket, "-I", "hr_system"];
    const subagent = launch("snmpd", args, { env: netSnmpEnvironment() });
    afterTest(() => subagent.stop("SIGKILL"));
    await until(async () => /mib-2\.25\.1\./.test((await snmp.walk("agentxRegStart")).join()));
    expect(await snmp.get("agentxSessionDescr.1.1")).to.match(/Net-SNMP/i);
    expect(await snmp.get("agentxConnTransportDomain.1")).to.match(/100\.1\.13$/);
    expect(await snmp.get("agentxRegPriority.1.1.1")).to.equal("127");
    expect(await snmp.get("agentxSessionTableLastChange.0")).not.to.equal("0:0:00:00.00");
    expect(await snmp.set("1.1", { agentxSessionAdminStatus: "down" })).to.equal("notWritable");

    await subagent.stop("SIGKILL");
    await until(async () => (await snmp.walk("agentxMIB")).length === 5);
    expect(problems).to.eql([]);
  });
});
