import { expect } from "chai";
import { serveValues } from "mibwright/metrics";
import { clientOf } from "../../manager/client/support.js";
import { compile, newAgent } from "../../support/agents.js";
import { scratchFolder } from "../../support/environment.js";
import { FUZZ_SCALE, randomSource } from "../../support/fuzz.js";
import { newFile, OID } from "./service.js";

const alarms = { diskFull: { severity: "critical" }, tooHot: { severity: "minor" } };
const RESOURCES = ["", "/var", "__proto__", 'a","b', "東京", "a\nb", " "];

describe("any raises and clears", function () {
  this.timeout(30_000 * FUZZ_SCALE);

  it("leave exactly the active alarms in the table, also across restarts", async () => {
    const random = randomSource(3877);
    const pick = (list) => list[random(list.length)];
    const [state, file, active] = [scratchFolder(), newFile(), new Map()];
    for (let start = 0; start < 5 * FUZZ_SCALE; start++) {
      const { agent, problems } = newAgent({ state });
      const shop = await serveValues(agent, {}, { oid: OID, file, alarms });
      await agent.start();
      for (let step = 0; step < 40; step++) {
        const [name, resource, text] = [pick(Object.keys(alarms)), pick(RESOURCES), `${step}`];
        if (random(2)) {
          shop.raise(name, { resource, text });
          active.set(`${name}|${resource}`, text);
        } else {
          shop.clear(name, { resource });
          active.delete(`${name}|${resource}`);
        }
      }
      const rows = await clientOf(agent.port).use(compile(file)).list("shopAlarmTable");
      expect(
        rows.map((row) => [`${row.shopAlarmName}|${row.shopAlarmResource}`, row.shopAlarmText]),
      ).to.have.deep.members([...active]);
      await agent.close();
      expect(problems).to.eql([]);
    }
  });
});
