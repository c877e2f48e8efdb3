// Notifications while names, receivers and this host's addresses change.
import { createSocket, Socket } from "node:dgram";
import dns from "node:dns/promises";
import { once } from "node:events";
import { expect } from "chai";
import { encodeCommunityMessage } from "../../../agent/message/community-message.js";
import { PduType } from "../../../agent/message/pdu.js";
import { afterTest, parseResponse, serving } from "../../support/agents.js";
import { until } from "../../support/processes.js";
import { fake, systemError } from "../fakes.js";
import { moveClock, sampleMib } from "../sample.js";

/** It notes who sends to it, and acknowledges unless it is `isDead`. */
async function receiver(host, { port = 0, isDead = false } = {}) {
  const socket = createSocket("udp4").bind(port, host);
  afterTest(() => socket.close());
  await once(socket, "listening");
  const senders = [];
  socket.on("message", (bytes, { address, port }) => {
    senders.push(address);
    if (isDead) return;
    const { requestId } = parseResponse(bytes);
    const pdu = { type: PduType.Response, requestId, errorStatus: 0, errorIndex: 0, varbinds: [] };
    socket.send(encodeCommunityMessage(1, Buffer.from("c"), pdu), port, address);
  });
  return { port: socket.address().port, senders };
}

function nameServer(...addresses) {
  const server = { addresses, error: undefined };
  fake(dns, "lookup", async (_name, { all }) => {
    if (server.error) throw systemError(server.error);
    const found = server.addresses.map((address) => ({ address, family: 4 }));
    return all ? found : found[0];
  });
  return server;
}

async function notifier(target, options = {}) {
  const { agent, served } = await serving(sampleMib, {}, options);
  agent.addTarget({ community: "c", ...target });
  const item = { itemId: 7, itemName: "mail", aDetail: 1 };
  return async () => (await served.notify("itemChanged", item))[0].status;
}

describe("a notification", () => {
  before(function () {
    if (process.platform !== "linux") this.skip(); // Only there is all of 127/8 this host.
  });

  const inform = { type: "inform", timeout: 50, retries: 60 };

  it("follows a name to its new address within one inform's retries", async () => {
    const old = await receiver("127.0.0.1", { isDead: true });
    await receiver("127.0.0.2", { port: old.port });
    const server = nameServer("127.0.0.1");
    const notify = await notifier({ address: `udp:nms.example:${old.port}`, ...inform });
    const status = notify();
    await until(() => old.senders.length > 0);
    server.addresses = ["127.0.0.2"];
    expect(await status).to.equal("acknowledged");
  });

  it("tries a name's other addresses, and stays with the one that answers", async () => {
    const dead = await receiver("127.0.0.1", { isDead: true });
    await receiver("127.0.0.2", { port: dead.port });
    nameServer("127.0.0.1", "127.0.0.2");
    const target = { address: `udp:nms.example:${dead.port}`, ...inform, timeout: 500 };
    const notify = await notifier(target);
    expect(await notify()).to.equal("acknowledged");
    const tried = dead.senders.length;
    expect(await notify()).to.equal("acknowledged");
    expect(dead.senders).to.have.length(tried);
  });

  it("follows a name though its target is never idle", async () => {
    const old = await receiver("127.0.0.1", { isDead: true });
    const moved = await receiver("127.0.0.2", { port: old.port });
    const server = nameServer("127.0.0.1");
    const notify = await notifier({ address: `udp:nms.example:${old.port}` });
    await notify();
    server.addresses = ["127.0.0.2"];
    moveClock(performance, 6000);
    await notify();
    await until(() => old.senders.length === 1 && moved.senders.length === 1);
  });

  it("goes to the last known address while the name server is down", async () => {
    const { port } = await receiver("127.0.0.1");
    const server = nameServer("127.0.0.1");
    const notify = await notifier({ address: `udp:nms.example:${port}` });
    await notify();
    for (const [error, status] of [
      ["EAI_AGAIN", "sent"],
      ["ENOTFOUND", "failed"],
    ]) {
      server.error = error;
      moveClock(performance, 6000);
      expect(await notify()).to.equal(status);
    }
  });

  for (const [call, code] of [
    ["bind", "EADDRNOTAVAIL"],
    ["send", "ENETUNREACH"],
  ]) {
    it(`leaves from another address once the agent's own fails to ${call}`, async () => {
      const { port, senders } = await receiver("127.0.0.1");
      const notify = await notifier({ address: `udp:${port}` }, { listen: "udp:127.0.0.5:0" });
      const original = Socket.prototype[call];
      fake(Socket.prototype, call, function (...args) {
        const { address } = call === "bind" ? args[0] : this.address();
        if (address === "127.0.0.5") throw systemError(code);
        return original.apply(this, args);
      });
      expect(await notify()).to.equal("sent");
      expect(await until(() => senders[0])).to.equal("127.0.0.1");
    });
  }
});
