// Serves an ifTable of 10,000 rows and 5 columns.
import { createAgent } from "../../../dist/index.js";
import { ifMib } from "../../../dist/mib-bindings/index.js";

const agent = createAgent({
  listen: `udp:127.0.0.1:${process.argv[2]}`,
  communities: [{ name: "public" }],
});
const ifTable = Array.from({ length: 10_000 }, (_, at) => ({
  ifIndex: at + 1,
  ifDescr: `port ${at + 1}`,
  ifMtu: 1500,
  ifOperStatus: "up",
  ifInOctets: at * 1000,
}));
agent.serve(ifMib, { ifTable });
await agent.start();
