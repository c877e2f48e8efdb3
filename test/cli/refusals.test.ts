import { expect } from "chai";
import { Events } from "../../agent/base/events.js";
import { PduType } from "../../agent/message/pdu.js";
import { logRefusals } from "../../cli/refusals.js";
import { MESSAGES_PER_WINDOW, WINDOW_MS } from "../../support/rate-limiter.js";
import { ops, SYS_NAME, v3Agent } from "../agent/security/v3.js";
import { afterTest, RawManager, requestBytes } from "../support/agents.js";

describe("the log of refusals", () => {
  it("says once what to fix, holds no secret, and counts the rest on close", async () => {
    const { agent, manager } = await v3Agent();
    const lines = [];
    logRefusals(agent, (message, fields) => lines.push({ message, fields }));
    const raw = new RawManager(agent.port);
    for (let left = 3; left > 0; left--)
      raw.send(requestBytes(PduType.Get, [SYS_NAME], { community: "hunter2" }));
    await raw.get([SYS_NAME]);
    await manager.ask({ ...ops, auth: { ...ops.auth, password: "hunter2hunter2" } });
    await manager.ask({ name: "hunter2" });
    await agent.close();
    expect(lines.map(({ message }) => message)).to.deep.equal([
      "refused a request from 127.0.0.1: unknown community; correct the manager, or add it to `communities`",
      "refused a request from 127.0.0.1 as user ops: wrong authentication password or protocol; compare the manager's with the user's `auth`",
      "refused a request from 127.0.0.1: unknown user; correct the manager, or add it to `users`",
      "refused 2 more in the last minute: 2 unknown-community",
    ]);
    expect(lines[1].fields).to.include({
      reason: "wrong-digest",
      address: "127.0.0.1",
      user: "ops",
    });
    expect(JSON.stringify(lines)).to.not.contain("hunter2");
  });

  it("stays short under a flood from many addresses, and starts anew each window", () => {
    const timers = [];
    const { setTimeout } = globalThis;
    const restore = () => (globalThis.setTimeout = setTimeout);
    afterTest(restore);
    globalThis.setTimeout = (run, delay) => (timers.push({ run, delay }), setTimeout(() => {}));

    const events = new Events();
    const agent = { on: (name, listener) => (events.on(name, listener), agent) };
    const lines = [];
    logRefusals(agent, (message) => lines.push(message));
    const refuse = (at) =>
      events.emit("refused", { reason: "malformed", address: `fd00::${at}`, port: 1 });
    for (let at = 0; at < 5000; at++) refuse(at);
    expect(timers.map(({ delay }) => delay)).to.deep.equal([WINDOW_MS]);
    timers[0].run();
    refuse(0);
    restore();
    expect(lines).to.have.length(MESSAGES_PER_WINDOW + 2);
    expect(lines.at(-2)).to.contain(`refused ${5000 - MESSAGES_PER_WINDOW} more`);
    expect(lines.at(-1)).to.equal(lines[0]);
  });
});
