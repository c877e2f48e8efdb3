import { createSocket } from "node:dgram";
import { once } from "node:events";
import { expect } from "chai";
import { afterTest, newAgent, parseResponse, requestBytes, serving } from "../../support/agents.js";
import { until } from "../../support/processes.js";
import { PduType } from "../../../agent/message/pdu.js";
import { sampleMib } from "../sample.js";

const item = { itemId: 7, itemName: "mail", aDetail: 1 };

/** It acknowledges nothing. */
async function receiver() {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  afterTest(() => socket.close());
  await once(socket, "listening");
  const received = [];
  socket.on("message", (bytes) => received.push(parseResponse(bytes)));
  return { address: `udp:127.0.0.1:${socket.address().port}`, community: "c", received };
}

describe("a notification that nobody awaits", () => {
  it("is a problem if a value is bad, and rejects only for a caller who awaits", async () => {
    const { served, problems } = await serving(sampleMib, {});
    const unhandled = [];
    const note = (error) => unhandled.push(error);
    process.prependListener("unhandledRejection", note);
    afterTest(() => process.off("unhandledRejection", note));
    const bad = { ...item, itemName: "x".repeat(256) };
    void served.notify("itemChanged", bad);
    await new Promise(setImmediate);
    expect(unhandled).to.eql([]);
    expect(problems.map(({ kind, object }) => [kind, object])).to.eql([["value", "itemChanged"]]);
    const error = await served.notify("itemChanged", bad).then(expect.fail, (thrown) => thrown);
    expect(error.message).to.include("itemName");
  });

  it("is a problem if an inform times out, also for authenticationFailure", async () => {
    const { address, community } = await receiver();
    const { agent, served, problems, manager } = await serving(
      sampleMib,
      {},
      { authenticationTraps: true },
    );
    agent.addTarget({ address, community, type: "inform", timeout: 20, retries: 0 });
    void served.notify("itemChanged", item);
    await until(() => problems[0]);
    manager.send(requestBytes(PduType.Get, [], { community: "wrong" }));
    await until(() => problems[1]);
    expect(problems[0].message).to.include(`itemChanged did not reach ${address}: no answer`);
    expect(problems[1].message).to.include(`authenticationFailure did not reach ${address}`);
  });

  it("waits for start, and then follows coldStart in order", async () => {
    const { received, ...target } = await receiver();
    const { agent, problems } = newAgent({ targets: [target] });
    const served = agent.serve(sampleMib, {});
    const early = [1, 2].map((aDetail) => served.notify("itemChanged", { ...item, aDetail }));
    await agent.start();
    expect((await Promise.all(early)).flat().map(({ status }) => status)).to.eql(["sent", "sent"]);
    await until(() => received.length === 3);
    expect(received[0].values[1].join(".")).to.equal("1.3.6.1.6.3.1.1.5.1");
    expect(received.slice(1).map(({ values }) => values.at(-1))).to.eql([1, 2]);
    expect(problems).to.eql([]);
  });

  it("fails at once if 10,000 already wait for start", async () => {
    const { address, community } = await receiver();
    const served = newAgent({ targets: [{ address, community }] }).agent.serve(sampleMib, {});
    for (let count = 0; count < 10_000; count++) void served.notify("itemChanged", item);
    expect((await served.notify("itemChanged", item))[0].status).to.equal("failed");
  });

  it("fails with a problem if the agent is closed without a start", async () => {
    const { address, community } = await receiver();
    const { agent, problems } = newAgent({ targets: [{ address, community }] });
    const early = agent.serve(sampleMib, {}).notify("itemChanged", item);
    await agent.close();
    expect((await early)[0]).to.include({ status: "failed", reason: "the agent is not running" });
    expect(problems).to.have.length(1);
  });
});
