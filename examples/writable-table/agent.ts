import { createAgent, SnmpError } from "mibwright";
import { acmeRuleMib } from "./gen/acme-rule-mib.js";

const [listen = "udp:127.0.0.1:1161", state = "state"] = process.argv.slice(2);
const agent = createAgent({ listen, state, communities: [{ name: "private", write: "all" }] });

const acme = agent.serve(acmeRuleMib, {
  acmeRuleTable: {
    rows: [],
    // The one rule that the MIB gives only in prose.
    validate({ row: { acmeRuleAction, acmeRuleRate = Infinity } }) {
      if (acmeRuleAction === "drop" && acmeRuleRate < 10) throw new SnmpError("inconsistentValue");
    },
  },
});

acme.watch("acmeRuleTable", ({ action, row, by }) => {
  console.log(`${by.address}: ${action} ${row.acmeRuleName}`);
});

agent.on("problem", ({ message }) => console.error(message));
await agent.start();
console.log(`rules: ${acme.list("acmeRuleTable").length}`);
