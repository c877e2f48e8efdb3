// Serves a live table of 100,000 rows in no order, and reports to its parent the longest pause of its
// event loop. The rows exist beforehand, so the pauses are the agent's and not the handler's.
import { monitorEventLoopDelay } from "node:perf_hooks";
import { createAgent } from "../../../dist/index.js";
import { ifMib } from "../../../dist/mib-bindings/index.js";

const ROWS = 100_000;
const rows = Array.from({ length: ROWS }, (_, at) => {
  const ifIndex = ((at * 7919) % ROWS) + 1;
  return { ifIndex, ifDescr: `port ${ifIndex}`, ifMtu: 1500 };
});

let fetches = 0;
const agent = createAgent({
  listen: `udp:127.0.0.1:${process.argv[2]}`,
  communities: [{ name: "public" }],
});
agent.serve(ifMib, { ifTable: { rows: () => (fetches++, rows), maxAge: 200 } });
await agent.start();

const delays = monitorEventLoopDelay({ resolution: 1 });
process.on("message", () => {
  if (!delays.enable()) process.send({ fetches, longestMs: delays.max / 1e6 });
});
