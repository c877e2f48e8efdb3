// The program that crash.test.ts kills: it serves one agent on the state folder that it is given.
// It runs on the built package, since a loader would triple the time of each of its many starts.
import { readFileSync } from "node:fs";
import { createAgent } from "../../../dist/index.js";

const [state, descriptor] = process.argv.slice(2);
const agent = createAgent({
  listen: "udp:127.0.0.1:0",
  state,
  communities: [{ name: "private", write: "all" }],
});
agent.serve(JSON.parse(readFileSync(descriptor, "utf8")), {
  aInteger: 0,
  aOctets: "",
  ruleTable: [],
});
await agent.start();
console.log(`port ${agent.port}`);
