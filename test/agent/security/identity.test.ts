import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { Identity } from "../../../agent/security/identity.js";
import { Store } from "../../../agent/state/store.js";
import { afterTest } from "../../support/agents.js";
import { scratchFolder } from "../../support/environment.js";
import { launchCli } from "../../support/processes.js";
import { moveClock } from "../sample.js";
import { ENGINE_ID, ops, RawV3Manager, v3Agent, v3Request } from "./v3.js";

async function runOnce(options) {
  const { agent, manager } = await v3Agent(options);
  await agent.close();
  return { id: manager.authority.engineId.toString("hex"), boots: manager.authority.boots };
}

async function stateWith(identity) {
  const state = scratchFolder();
  const store = await Store.open(state, () => {});
  await store.write([{ section: "engine", key: "identity", update: () => identity }]);
  await store.close();
  return state;
}

describe("the engine's identity", () => {
  it("is new at each start without state", async () => {
    const [first, second] = [await runOnce({}), await runOnce({})];
    expect(first.id)
      .to.match(/^80007ed905[\da-f]{24}$/)
      .and.not.equal(second.id);
  });

  it("stays with state, and boots rise under any ID", async () => {
    const state = scratchFolder();
    const { id } = await runOnce({ state });
    expect(await runOnce({ state })).to.deep.equal({ id, boots: 2 });
    const fixed = await runOnce({ state, engineId: ENGINE_ID });
    expect(fixed.id).to.equal(ENGINE_ID);
    expect(fixed.boots).to.be.above(2);
  });

  it("returns to the generated ID when engineId is removed again", async () => {
    const state = scratchFolder();
    const { id } = await runOnce({ state });
    await runOnce({ state, engineId: id });
    const { boots } = await runOnce({ state, engineId: ENGINE_ID });
    expect(await runOnce({ state })).to.deep.equal({ id, boots: boots + 1 });
  });

  it("keeps the last configured ID if none was ever generated", async () => {
    const state = scratchFolder();
    for (const engineId of ["8000000001bb", ENGINE_ID]) await runOnce({ state, engineId });
    expect((await runOnce({ state })).id).to.equal(ENGINE_ID);
    await runOnce({ state, engineId: "8000000001cc" });
    expect((await runOnce({ state })).id).to.equal(ENGINE_ID);
  });

  it("never lowers a fixed ID's boots as a state folder comes, goes, is lost or comes back", async () => {
    const [state, replacement] = [scratchFolder(), scratchFolder()];
    let last = 0;
    for (const options of [{}, { state }, {}, { state: replacement }, { state }]) {
      const { boots } = await runOnce({ engineId: ENGINE_ID, ...options });
      expect(boots).to.be.above(last);
      last = boots;
    }
  });

  it("counts on from the folder while the host's clock is wrong", async () => {
    const options = { engineId: ENGINE_ID, state: scratchFolder() };
    const { boots } = await runOnce(options);
    moveClock(Date, -Date.now());
    expect((await runOnce(options)).boots).to.equal(boots + 1);
  });

  for (const [name, config] of [
    ["with state", { state: "state" }],
    ["with a fixed ID and no state", { engineId: ENGINE_ID }],
  ]) {
    it(`takes no message from before a kill -9, ${name}`, async () => {
      const file = join(scratchFolder(), "agent.json");
      writeFileSync(file, JSON.stringify({ listen: "udp:127.0.0.1:0", users: [ops], ...config }));
      let earlier;
      for (let run = 0; run < 2; run++) {
        const server = launchCli(["serve", "--config", file]);
        afterTest(() => server.stop("SIGKILL"));
        const manager = new RawV3Manager(Number((await server.printed(/127\.0\.0\.1:(\d+)/))[1]));
        const authority = await manager.discover();
        if (earlier) {
          expect(authority.boots).to.be.above(earlier.boots);
          const replayed = await manager.exchange(v3Request(earlier, ops), ops);
          expect(replayed.verdict).to.equal("usmStatsNotInTimeWindows");
        }
        earlier = authority;
        await server.stop("SIGKILL");
      }
    });
  }

  it("raises boots for a fixed ID however quickly it starts again", async () => {
    const boots = [];
    for (let run = 0; run < 3; run++)
      boots.push((await runOnce({ engineId: "8000000001aa" })).boots);
    expect(boots[1]).to.be.above(boots[0]).and.below(boots[2]);
  });

  it("latches boots at their limit, and is then never in time", async () => {
    const state = await stateWith({ id: ENGINE_ID, boots: 2 ** 31 - 1 });
    const { manager } = await v3Agent({ state });
    expect(await manager.ask(ops)).to.include({
      verdict: "usmStatsNotInTimeWindows",
      boots: 2 ** 31 - 1,
    });
  });

  it("refuses to start on a damaged record, rather than count from 1", async () => {
    const state = await stateWith({ id: ENGINE_ID, boots: "many" });
    expect(String(await v3Agent({ state }).catch((error) => error))).to.contain("damaged");
  });

  it("measures time by the monotonic clock alone, from the last boot", () => {
    const identity = new Identity(undefined);
    moveClock(Date, 86_400_000);
    moveClock(performance, 400_000);
    expect(identity.time).to.be.within(400, 430);
    expect([identity.isTimely(1, 400), identity.isTimely(1, 249)]).to.deep.equal([true, false]);
    identity.reboot();
    expect(identity.boots).to.equal(2);
    expect(identity.time).to.be.below(30);
  });
});
