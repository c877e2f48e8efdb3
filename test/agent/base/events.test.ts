import { setImmediate as nextTurn } from "node:timers/promises";
import { expect } from "chai";
import { createAgent } from "mibwright";
import { MESSAGES_PER_WINDOW } from "../../../support/rate-limiter.js";
import { afterTest } from "../../support/agents.js";

function capturedWarnings() {
  const [warnings, { emitWarning }] = [[], process];
  process.emitWarning = (message, type) => warnings.push(`${type}: ${message}`);
  afterTest(() => (process.emitWarning = emitWarning));
  return warnings;
}

describe("a problem", () => {
  it("is a process warning if nobody listens, at a limited rate", async () => {
    const [warnings, agent] = [capturedWarnings(), createAgent()];
    for (let at = 0; at < 1000; at++) agent.report({ kind: "handler", message: `no ${at >> 1}` });
    await nextTurn();
    expect(warnings).to.have.length(MESSAGES_PER_WINDOW);
    expect(warnings.slice(0, 2)).to.deep.equal([
      "MibwrightWarning: no 0",
      "MibwrightWarning: no 1",
    ]);
  });

  it("goes only to a listener, even one that is added just after it", async () => {
    const [warnings, agent, heard] = [capturedWarnings(), createAgent(), []];
    agent.report({ kind: "handler", message: "early" });
    agent.on("problem", ({ message }) => heard.push(message));
    await nextTurn();
    expect([heard, warnings]).to.deep.equal([["early"], []]);
  });
});
