// A receiver that gets ever-new engines, contexts and notifications, and damaged messages.
import assert from "node:assert/strict";
import { createSocket } from "node:dgram";
import { createAgent } from "mibwright";
import { receive } from "mibwright/manager";
import { ifMib } from "mibwright/mibs";
import { MAX_SENDING_ENGINES } from "../../../agent/security/sending-engines.js";
import { pduOf, v2c, v3 } from "../../manager/receiver/senders.js";
import { damage, randomSource } from "../../support/fuzz.js";
import { closing, OPS, PUBLIC, ROOT } from "./managers.js";

export async function open() {
  const { listen, communities } = PUBLIC;
  const inbox = await receive({ listen, communities, users: [OPS], maxQueued: 1000 });
  inbox.on("problem", ({ kind, message }) => assert.equal(kind, "transport", message));
  const target = { address: inbox.addresses[0], user: OPS.name, type: "inform", retries: 60 };
  const agent = createAgent({ ...PUBLIC, users: [OPS], targets: [target] });
  await agent.start();

  const socket = createSocket("udp4");
  const send = (message) => socket.send(message, inbox.port, "127.0.0.1");
  const random = randomSource(26);
  let engines = 0;
  const fromNewEngine = () => {
    const engine = `80007ed905${(engines++).toString(16).padStart(8, "0")}`;
    send(v3({ engine, user: OPS, pdu: pduOf({ oid: `${ROOT}.0.${engines}` }) }));
  };
  // The tables are filled first, so that their growth is not taken for a leak.
  while (engines < MAX_SENDING_ENGINES) {
    for (let count = 0; count < 64; count++) fromNewEngine();
    await inbox.next(
      { ...ifMib, notifications: { last: { oid: `${ROOT}.0.${engines}`, objects: [] } } },
      "last",
    );
  }

  const loads = {
    "traps of new engines": fromNewEngine,
    "damaged traps": () => send(damage(v2c(pduOf({ oid: `${ROOT}.1.1` })), random)),
    async "informs from new contexts"(round) {
      const served = agent.serve(ifMib, {}, { context: `context-${round}` });
      const link = { ifIndex: round + 1, ifAdminStatus: "up", ifOperStatus: "up" };
      const [{ values }] = await Promise.all([
        inbox.next(ifMib, "linkUp"),
        served.notify("linkUp", link),
      ]);
      assert.deepEqual(values, link);
      served.withdraw();
    },
  };
  return { loads, close: closing(agent, inbox, socket) };
}
