// All of the host's groups. Asked over IPC, it reports the longest pause since it was last asked.
import { readFileSync } from "node:fs";
import { monitorEventLoopDelay } from "node:perf_hooks";
import { createAgent, serveHost } from "mibwright";

const agent = createAgent({
  listen: `udp:127.0.0.1:${process.argv[2]}`,
  communities: [{ name: "public" }],
});
agent.on("problem", ({ message }) => console.error(message));
serveHost(agent, "all");
await agent.start();

if (process.send) reportPauses();

function reportPauses() {
  const delays = monitorEventLoopDelay({ resolution: 1 });
  delays.enable();

  // On a busy machine the clock also counts the waits for a processor. The thread's own time does not.
  const ownTime = () => parseInt(readFileSync("/proc/thread-self/schedstat", "latin1")) / 1e6;
  let [last, longestWork] = [ownTime(), 0];
  setInterval(() => {
    const now = ownTime();
    [last, longestWork] = [now, Math.max(longestWork, now - last)];
  }, 2);

  process.on("message", () => {
    process.send({ clock: delays.max / 1e6, work: longestWork });
    delays.reset();
    longestWork = 0;
  });
}
