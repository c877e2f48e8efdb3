// Walks of all that serveHost shows of this machine.
import assert from "node:assert/strict";
import { createAgent, serveHost } from "mibwright";
import { closing, PUBLIC, sessionTo, walk } from "./managers.js";

export async function open() {
  const agent = createAgent(PUBLIC);
  serveHost(agent, ["all", "arguments"]);
  await agent.start();
  const manager = sessionTo(agent);
  const loads = {
    "walks of the host": async () => assert.ok((await walk(manager, "1.3.6.1.2.1")) > 100),
    "walks of its load and disks": async () =>
      assert.ok((await walk(manager, "1.3.6.1.4.1.2021")) > 0),
  };
  return { loads, close: closing(manager, agent) };
}
