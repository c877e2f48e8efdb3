import { expect } from "chai";
import { SnmpError } from "mibwright/manager";
import { dismanScheduleMib, rmonMib } from "mibwright/mibs";
import { clientOf } from "../../manager/client/support.js";
import { newAgent } from "../../support/agents.js";
import { scratchFolder } from "../../support/environment.js";
import { FUZZ_SCALE, randomSource } from "../../support/fuzz.js";

const TABLES = [
  [rmonMib, "alarmTable", (row) => `${row}`],
  [rmonMib, "eventTable", (row) => `${row}`],
  [dismanScheduleMib, "schedTable", (row) => `1.97.1.${97 + row}`],
];
/** snmpInPkts, snmpEnableAuthenTraps, sysName and no variable. */
const VARIABLES = ["1.3.6.1.2.1.11.1.0", "1.3.6.1.2.1.11.30.0", "1.3.6.1.2.1.1.5.0", "0.0"];
const NUMBERS = [0, 1, 1, 1, 2, 2, 3, 4, 5, 6, 2 ** 31 - 1];

describe("any SETs of RMON's and the schedules' tables", function () {
  this.timeout(30_000 * FUZZ_SCALE);

  it("are applied or refused by the rules, and leave a state folder that opens", async () => {
    const random = randomSource(2819);
    const pick = (list) => list[random(list.length)];
    const valueOf = (type) => {
      if (type === "ObjectIdentifier") return { type, value: pick(VARIABLES) };
      if (["OctetString", "Bits"].includes(type))
        return { type: "OctetString", value: Buffer.alloc(random(3), random(128)) };
      return { type: type === "Integer32" ? type : "Gauge32", value: pick(NUMBERS) };
    };
    const options = { rmon: true, schedule: true, state: scratchFolder() };
    const { agent } = newAgent(options);
    await agent.start();
    const device = clientOf(agent.port);
    let applied = 0;
    for (let run = 0; run < 1000 * FUZZ_SCALE; run++) {
      const [mib, table, indexOf] = pick(TABLES);
      const index = indexOf(1 + random(3));
      const varbinds = Object.entries(mib.tables[table].columns)
        .filter(([, { access, role }]) => access === "read-create" && random(role ? 2 : 6) === 0)
        .map(([, { oid, type }]) => [`${oid}.${index}`, valueOf(type)]);
      if (varbinds.length === 0) continue;
      await device.set(Object.fromEntries(varbinds)).then(
        () => applied++,
        (error) => {
          expect(error).to.be.instanceOf(SnmpError);
          expect(error.status, error.message).to.match(/^(wrong|inconsistent|noCreation)/);
        },
      );
    }
    expect(applied).to.be.above(100);

    const events = async ({ port }) =>
      (await clientOf(port).use(rmonMib).list("eventTable"))
        .filter(({ eventStatus }) => eventStatus === "valid")
        .map((row) => ({ ...row, eventLastTimeSent: 0 }));
    const before = await events(agent);
    await agent.close();
    const second = newAgent(options);
    await second.agent.start();
    expect(await events(second.agent)).to.eql(before);
  });
});
