// A master whose subagents come and go, and one that stays and changes what it serves.
import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:net";
import { join } from "node:path";
import { createAgent } from "mibwright";
import { scratchFolder } from "../../support/environment.js";
import { until } from "../../support/processes.js";
import {
  closing,
  integerAt,
  PUBLIC,
  ROOT,
  sessionTo,
  succeeds,
  valueAt,
  walk,
} from "./managers.js";

export async function open() {
  const agentxMaster = join(scratchFolder(), "master");
  const master = createAgent({ ...PUBLIC, agentxMaster });
  await master.start();
  const resident = createAgent({ agentx: agentxMaster });
  await resident.start();
  const manager = sessionTo(master);

  /** Serves a variable, and reads and writes it through the master. */
  async function offer(subagent, oid) {
    let value = 1;
    const variable = { type: "Integer32", get: () => value, set: (next) => void (value = next) };
    const served = subagent.serveOids({ [oid]: variable });
    await until(() => valueAt(manager, oid));
    await succeeds(manager, "set", [integerAt(oid, 2)]);
    assert.equal(value, 2);
    return served;
  }

  const loads = {
    async subagents(round) {
      const subagent = createAgent({ agentx: agentxMaster });
      await subagent.start();
      await offer(subagent, `${ROOT}.1.${round}.0`);
      await subagent.close();
    },
    registrations: async (round) => (await offer(resident, `${ROOT}.2.${round}.0`)).withdraw(),
    "walks of a master": () => walk(manager, ROOT),
    async "broken subagents"(round) {
      const socket = connect(agentxMaster).on("error", () => {});
      await once(socket, "connect");
      // Half a header, or a whole one that means nothing.
      socket.resume().end(Buffer.alloc(round % 2 ? 10 : 20, round));
      await new Promise((resolve) => socket.on("close", resolve));
    },
  };
  return { loads, close: closing(manager, resident, master) };
}
