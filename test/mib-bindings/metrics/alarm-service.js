// A service in a process of its own, so that it can be killed. It raises each resource in its arguments.
import { createAgent } from "mibwright";
import { serveValues } from "mibwright/metrics";

const [agentOptions, options, resources] = JSON.parse(process.argv[2]);
const agent = createAgent({ listen: "udp:127.0.0.1:0", ...agentOptions });
const shop = await serveValues(agent, {}, options);
await agent.start();
for (const resource of resources) shop.raise("diskFull", { resource, text: "full" });
console.log(`port ${agent.port}`);
