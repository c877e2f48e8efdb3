import { expect } from "chai";
import { serving } from "../../support/agents.js";
import { until } from "../../support/processes.js";
import { integer, oidOf, sampleMib } from "../sample.js";

describe("SETs that wait for their turn when the agent closes", () => {
  async function closeWithQueue(set, handlerTimeout) {
    const handlers = { aInteger: { get: () => 1, set } };
    const { agent, manager } = await serving(sampleMib, handlers, { handlerTimeout });
    const answers = Array.from({ length: 10 }, (_, value) =>
      manager.set([[oidOf("aInteger"), integer(value)]]),
    );
    await until(() => agent.counters.snmpInSetRequests === 10);
    return { closing: agent.close(), answers };
  }

  it("do not each wait out a hung handler", async () => {
    let calls = 0;
    const { closing } = await closeWithQueue(() => new Promise(() => calls++), 500);
    const before = calls;
    await closing;
    expect(calls - before).to.be.at.most(1);
  });

  it("are carried out if the handler is quick", async () => {
    let open;
    const gate = new Promise((resolve) => (open = resolve));
    const { answers } = await closeWithQueue(() => gate, 60_000);
    open();
    for (const { status } of await Promise.all(answers)) expect(status).to.equal("noError");
  });
});
