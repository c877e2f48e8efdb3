// Alarms that are sent as informs over a network that loses or delays them.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { expect } from "chai";
import { serveValues } from "mibwright/metrics";
import { encodeCommunityMessage } from "../../../agent/message/community-message.js";
import { PduType } from "../../../agent/message/pdu.js";
import { ORDERED_BACKLOG } from "../../../agent/notify/inform-queue.js";
import { MAX_WAITING } from "../../../agent/notify/notifier.js";
import { afterTest, newAgent, parseResponse } from "../../support/agents.js";
import { until } from "../../support/processes.js";
import { newFile, OID } from "./service.js";

const CLEARED = 1;

/** `arrived` has each alarm that was not lost, as `resource raised` or `resource cleared`. */
async function serviceWith({ isLost = () => false, delay = 0, timeout }) {
  const socket = createSocket({ type: "udp4", recvBufferSize: 2 ** 20 }).bind(0, "127.0.0.1");
  const timers = [];
  afterTest(() => (timers.forEach(clearTimeout), socket.close()));
  await once(socket, "listening");
  const arrived = [];
  socket.on("message", (bytes, { port }) => {
    const { requestId, values } = parseResponse(bytes);
    const [, , , resource, severity] = values;
    const alarm = severity && `${resource} ${severity === CLEARED ? "cleared" : "raised"}`;
    if (isLost(alarm)) return;
    if (alarm) arrived.push(alarm);
    const pdu = { type: PduType.Response, requestId, errorStatus: 0, errorIndex: 0, varbinds: [] };
    const answer = encodeCommunityMessage(1, Buffer.from("c"), pdu);
    timers.push(setTimeout(() => socket.send(answer, port, "127.0.0.1"), delay));
  });
  const address = `udp:127.0.0.1:${socket.address().port}`;
  const targets = [{ address, community: "c", type: "inform", timeout, retries: 255 }];
  const { agent, problems } = newAgent({ targets });
  const alarms = { down: { severity: "major" } };
  const shop = await serveValues(agent, {}, { oid: OID, file: newFile(), alarms });
  return { agent, shop, arrived, problems };
}

describe("alarms as informs", () => {
  it("keep their order in a backlog, when a clear is lost and the alarm is raised again", async () => {
    let losses = 1;
    const isLost = (alarm) => alarm === "a cleared" && losses-- > 0;
    const { agent, shop, arrived } = await serviceWith({ isLost, timeout: 100 });
    await agent.start();
    for (const change of [shop.raise, shop.clear, shop.raise]) change("down", { resource: "a" });
    const others = 3 * ORDERED_BACKLOG;
    for (let resource = 0; resource < others; resource++) shop.raise("down", { resource });
    await until(() => new Set(arrived).size === others + 2);
    expect(arrived.findLast((alarm) => alarm.startsWith("a "))).to.equal("a raised");
  });

  it("are all sent if they were raised and cleared before the start", async () => {
    const { agent, shop, arrived } = await serviceWith({ timeout: 60_000 });
    shop.raise("down", { resource: "a" });
    shop.raise("down", { resource: "a" });
    shop.clear("down", { resource: "a" });
    shop.raise("down", { resource: "b" });
    expect(shop.activeAlarms().map(({ resource }) => resource)).to.eql(["b"]);
    await agent.start();
    await until(() => arrived.includes("b raised"));
    expect(arrived).to.eql(["a raised", "a cleared", "b raised"]);
  });

  it("wait for a slow receiver, and are not dropped", async () => {
    const { agent, shop, arrived, problems } = await serviceWith({ delay: 250, timeout: 60_000 });
    await agent.start();
    const count = 1.6 * MAX_WAITING.inform;
    for (let resource = 0; resource < count; resource++) shop.raise("down", { resource });
    // By then, all would have been handed to the agent if nothing waited.
    await until(() => arrived.length > 550);
    expect(problems).to.eql([]);
  });
});
