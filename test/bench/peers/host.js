// The host's processes and sockets. Asked over IPC, it tells the longest pause since it was last asked.
import { monitorEventLoopDelay } from "node:perf_hooks";
import { createAgent, serveHost } from "mibwright";

const agent = createAgent({
  listen: `udp:127.0.0.1:${process.argv[2]}`,
  communities: [{ name: "public" }],
});
agent.on("problem", ({ message }) => console.error(message));
serveHost(agent, "all");
await agent.start();

const delays = monitorEventLoopDelay({ resolution: 1 });
delays.enable();
process.on("message", () => {
  process.send(delays.max / 1e6);
  delays.reset();
});
