// The order of informs, and what many targets and contexts cost.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { expect } from "chai";
import { MAX_POOLED_SOCKETS } from "../../../agent/manager/sockets.js";
import { encodeCommunityMessage } from "../../../agent/message/community-message.js";
import { PduType } from "../../../agent/message/pdu.js";
import { ORDERED_BACKLOG } from "../../../agent/notify/inform-queue.js";
import { ifMib } from "../../../mib-bindings/generated/if-mib.js";
import { afterTest, parseResponse, serving } from "../../support/agents.js";
import { root } from "../../support/environment.js";
import { launch, until } from "../../support/processes.js";

/** `arrived` has each inform that was not lost, as `ifIndex status`. */
async function receiver(isLost = () => false) {
  const socket = createSocket({ type: "udp4", recvBufferSize: 2 ** 20 }).bind(0, "127.0.0.1");
  afterTest(() => socket.close());
  await once(socket, "listening");
  const [arrived, ports] = [[], new Set()];
  let count = 0;
  socket.on("message", (bytes, { port }) => {
    const { requestId, values } = parseResponse(bytes);
    ports.add(port);
    if (isLost(++count)) return;
    arrived.push(`${values[2]} ${values[4] === 1 ? "up" : "down"}`);
    const pdu = { type: PduType.Response, requestId, errorStatus: 0, errorIndex: 0, varbinds: [] };
    socket.send(encodeCommunityMessage(1, Buffer.from("c"), pdu), port, "127.0.0.1");
  });
  return { address: `udp:127.0.0.1:${socket.address().port}`, arrived, ports, count: () => count };
}

async function notifying(...targets) {
  const { agent, served } = await serving(ifMib, {});
  for (const target of targets) agent.addTarget({ community: "c", type: "inform", ...target });
  return async (ifIndex, ifOperStatus) => {
    const name = ifOperStatus === "up" ? "linkUp" : "linkDown";
    const deliveries = await served.notify(name, { ifIndex, ifAdminStatus: "up", ifOperStatus });
    return deliveries.map(({ status }) => status).join();
  };
}

const upTo = (length) => Array.from({ length }, (_, at) => at + 1);
const patient = { timeout: 100, retries: 255 };

describe("informs to one target", () => {
  it("keep their order when the first datagram is lost", async () => {
    const { address, arrived } = await receiver((count) => count === 1);
    const link = await notifying({ address, ...patient });
    await Promise.all([link(3, "down"), link(4, "down"), link(3, "up")]);
    expect([...new Set(arrived)]).to.deep.equal(["3 down", "4 down", "3 up"]);
  });

  it("keep the order of each row in a long backlog that loses datagrams", async () => {
    const { address, arrived } = await receiver((count) => count % 37 === 1);
    const link = await notifying({ address, ...patient });
    const rows = upTo(3 * ORDERED_BACKLOG);
    await Promise.all(["down", "up"].flatMap((status) => rows.map((row) => link(row, status))));
    for (const row of rows) {
      expect(arrived.lastIndexOf(`${row} down`)).to.be.within(0, arrived.indexOf(`${row} up`));
    }
  });

  it("are in flight together in a long backlog, if they are about different rows", async () => {
    const { address, count } = await receiver(() => true);
    const link = await notifying({ address, timeout: 600_000 });
    for (const row of upTo(ORDERED_BACKLOG + 10)) void link(row, "down");
    await until(() => count() === 10);
  });

  it("time out together if the target is dead, and delay no other target", async () => {
    const [dead, live] = [await receiver(() => true), await receiver()];
    const link = await notifying(
      { address: dead.address, timeout: 20, retries: 1 },
      { address: live.address, ...patient },
    );
    const outcomes = await Promise.all(upTo(200).map(() => link(1, "down")));
    expect([...new Set(outcomes)]).to.deep.equal(["timeout,acknowledged"]);
    expect(dead.count()).to.equal(4);
  });

  it("are still sent after a single one has timed out", async () => {
    const { address } = await receiver((count) => count === 1);
    const link = await notifying({ address, timeout: 500, retries: 0 });
    const outcomes = await Promise.all([link(1, "down"), link(1, "up"), link(1, "down")]);
    expect(outcomes).to.deep.equal(["timeout", "acknowledged", "acknowledged"]);
  });
});

describe("2,000 targets", () => {
  for (const [type, status] of Object.entries({ trap: "sent", inform: "acknowledged" })) {
    it(`share a few sockets for their ${type}s`, async () => {
      const { address, ports } = await receiver();
      const target = { address, type, timeout: 500, retries: 60 };
      const link = await notifying(...upTo(2000).map(() => target));
      expect([...new Set((await link(1, "down")).split(","))]).to.deep.equal([status]);
      expect(await until(() => ports.size)).to.be.at.most(MAX_POOLED_SOCKETS);
    });
  }

  it("share them under a module loader whose imports end one after another", async () => {
    const { address, ports, count } = await receiver();
    const loader = `const delays = {};
      export async function resolve(specifier, context, next) {
        const delay = (delays[specifier] = (delays[specifier] ?? 0) + 5);
        await new Promise((resume) => setTimeout(resume, delay));
        return next(specifier, context);
      }`;
    const program = `import { register } from "node:module";
      import { createAgent } from "mibwright";
      register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(loader)}`)});
      const targets = Array(100).fill({ address: "${address}", community: "c" });
      const agent = createAgent({ listen: "udp:127.0.0.1:0", targets });
      await agent.start();`;
    const running = launch(process.execPath, ["--input-type=module", "-e", program], { cwd: root });
    afterTest(() => running.stop("SIGKILL"));
    await until(
      () => count() === 100,
      () => `100 coldStarts: ${running.stderr}`,
    );
    expect(ports.size).to.be.at.most(MAX_POOLED_SOCKETS);
  });
});
