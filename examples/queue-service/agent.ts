import { createAgent } from "mibwright";
import { acmeQueueMib } from "./gen/acme-queue-mib.js";
import { service } from "./service.js";

const agent = createAgent({
  listen: process.argv[2] ?? "udp:127.0.0.1:1161",
  communities: [{ name: "public" }, { name: "private", write: "all" }],
});

agent.serve(acmeQueueMib, {
  acmeMotto: "first in, first out",
  acmeJobsDone: () => service.jobsDone,
  acmePaused: { get: () => service.paused, set: (paused) => (service.paused = paused) },
  acmeQueueTable: () =>
    Array.from(service.queues, ([name, jobs]) => ({
      acmeQueueName: name,
      acmeQueueDepth: jobs.length,
      acmeQueueState: jobs.length > 0 ? "busy" : "idle",
    })),
});

agent.on("problem", ({ message }) => console.error(message));
await agent.start();
console.log(`listening on ${agent.addresses.join(", ")}`);
