import { expect } from "chai";
import { damage, FUZZ_SCALE, randomSource } from "../../../support/fuzz.js";
import { LEVEL, NAME, WIRE, wireMib } from "../../transport/wire.js";
import { encodings, Pdu } from "../masters.js";
import { ScriptedSubagent, sortable, startMaster, X } from "./subagents.js";

const holds = (subtree, oid) => `${oid}.`.startsWith(`${subtree}.`);
const byOid = ([a], [b]) => (sortable(a) < sortable(b) ? -1 : 1);

function samples(session, isBigEndian) {
  const { pdu, number, integer, varbind, octets, oid } = encodings(isBigEndian);
  const region = [0, 127, 9, 0, ...oid(`${X}.1.7`), ...number(4, 3)];
  const indexes = [...integer(X, 1), ...varbind(`${X}.1`, 4, octets("a"))];
  return [
    [Pdu.Open, [5, 0, 0, 0, ...oid(X), ...octets("fuzz")]],
    [Pdu.Register, region, { context: "blue" }],
    [Pdu.Register, region],
    [Pdu.Unregister, region],
    [Pdu.IndexAllocate, indexes, { flag: 2 }],
    [Pdu.IndexAllocate, [...varbind(X, 64, octets("abcd")), ...varbind(`${X}.2`, 6, oid(X))]],
    [Pdu.IndexDeallocate, indexes],
    [Pdu.AddAgentCaps, [...oid(X), ...octets("able")], { context: "blue" }],
    [Pdu.RemoveAgentCaps, oid(X), { context: "blue" }],
    [Pdu.Notify, [...varbind("1.3.6.1.6.3.1.1.4.1.0", 6, oid(X)), ...indexes]],
    [Pdu.Response, [...number(8, 0), ...indexes]],
  ].map(([type, payload, header]) => pdu(type, payload, { session, packet: 2 ** 30, ...header }));
}

describe("an AgentX master, fuzzed", function () {
  this.timeout(60_000 * FUZZ_SCALE);

  it("shows each variable from its authoritative region, whatever overlaps and is hidden", async () => {
    const random = randomSource(7141);
    const ENTRY = `${WIRE}.9.1`;
    const place = (depth) => [ENTRY, ...Array.from({ length: depth }, () => random(4))].join(".");
    for (let round = 0; round < 10 * FUZZ_SCALE; round++) {
      const hidden = [place(2), place(3), `${ENTRY}.*.${random(4)}`];
      const master = await startMaster({
        views: { part: { exclude: hidden } },
        communities: [{ name: "private", read: "part" }],
      });
      const rows = [1, 2].map((wireIndex) => ({ wireIndex, wireName: "own" }));
      master.agent.serve(wireMib, { wireTable: () => rows });
      const own = Object.fromEntries(rows.map(({ wireIndex }) => [`${NAME}.${wireIndex}`, "own"]));
      const regions = [NAME, `${ENTRY}.3`].map((oid) => ({ oid, priority: 127, values: own }));
      for (let id = 0; id < 3; id++) {
        const variables = Array.from({ length: 25 }, () => [place(1 + random(3)), id]);
        const values = Object.fromEntries(variables);
        const subagent = await ScriptedSubagent.join(master, { values, isBigEndian: id > 0 });
        for (let count = 0; count < 4; count++) {
          const [oid, priority] = [place(random(3)), 126 + random(3)];
          const isTaken = regions.some((other) => other.oid === oid && other.priority === priority);
          const status = await subagent.register(oid, { priority });
          expect(status).to.equal(isTaken ? "duplicateRegistration" : "noError");
          if (!isTaken) regions.push({ oid, priority, values });
        }
      }

      regions.sort((a, b) => b.oid.length - a.oid.length || a.priority - b.priority);
      const isHidden = (oid) =>
        hidden.some((entry) => holds(entry.replace("*", oid.split(".")[10]), oid));
      const all = [...new Set(regions.flatMap(({ values }) => Object.keys(values)))];
      const expected = all
        .map((oid) => [oid, regions.find((region) => holds(region.oid, oid))?.values[oid]])
        .filter(([oid, value]) => value !== undefined && !isHidden(oid))
        .map(([oid, value]) => [oid, `${value}`])
        .sort(byOid);
      const { manager } = master;
      for (const maxRepetitions of [1, 4, 50]) {
        const walked = await manager.walk(WIRE, { maxRepetitions });
        expect(walked.map(([oid, value]) => [oid, `${value}`])).to.eql(expected);
      }
      const { values } = await manager.get(all);
      const got = all.flatMap((oid, at) => (values[at] === null ? [] : [[oid, `${values[at]}`]]));
      expect(got.sort(byOid)).to.eql(expected);
      const next = await manager.next(expected.slice(0, -1).map(([oid]) => oid));
      expect(next.oids).to.eql(expected.slice(1).map(([oid]) => oid));
      expect(master.problems).to.eql([]);
      await master.agent.close();
    }
  });

  it("keeps serving among damaged PDUs and streams, and is left with nothing of them", async () => {
    const master = await startMaster();
    master.agent.serve(wireMib, { wireLevel: 5 });
    const names = async () => (await master.manager.walk("1.3")).map(([oid]) => oid);
    const before = await names();
    const random = randomSource(2741);
    for (let round = 0; round < 40 * FUZZ_SCALE; round++) {
      const subagent = await ScriptedSubagent.join(master);
      const sound = samples(subagent.session, round % 2 === 0);
      const pick = () => sound[random(sound.length)];
      for (let count = 0; count < 30; count++) {
        const sample = pick();
        const body = random(4) ? damage(sample.subarray(20), random) : sample.subarray(20);
        const pdu = Buffer.concat([sample.subarray(0, 20), body]);
        pdu[round % 2 ? "writeUInt32LE" : "writeUInt32BE"](body.length, 16);
        if (random(10) === 0) pdu[1] = 3 + random(20); // Any type but Close.
        subagent.socket.write(pdu);
      }
      expect((await subagent.ask(Pdu.Ping)).status).to.equal("noError");
      for (let count = 0; count < 5; count++) subagent.socket.write(damage(pick(), random));
      subagent.socket.end();
      await subagent.closed;
      expect((await master.manager.get([LEVEL])).values).to.eql([5]);
    }
    const isLog = (oid) => holds("1.3.6.1.2.1.92", oid);
    const withoutLog = (oids) => oids.filter((oid) => !isLog(oid));
    expect(withoutLog(await names())).to.eql(withoutLog(before));
    expect(master.problems.filter(({ kind }) => kind !== "transport")).to.eql([]);
  });

  it("answers every request, within the region, whatever a subagent answers", async () => {
    const master = await startMaster();
    const values = { [`${X}.1`]: 1, [`${X}.2`]: 2 };
    const subagent = await ScriptedSubagent.join(master, { subtree: X, values });
    const { integer, varbind, oid } = subagent.encode;
    const sound = [...integer(`${X}.1`, 1), ...varbind(`${X}.2`, 6, oid(X)), ...integer(WIRE, 3)];
    const random = randomSource(725);
    subagent.script = () => ({
      error: random(4) ? 0 : random(20),
      index: random(4),
      payload: [...damage(sound.slice(0, random(2) ? 48 : undefined), random)],
    });
    for (let round = 0; round < 200 * FUZZ_SCALE; round++) {
      const ask = [master.manager.get, master.manager.next, master.manager.bulk][random(3)];
      const asked = [`${X}.1`, X].slice(random(2));
      const { oids } = await ask(asked, { maxRepetitions: 2 });
      expect(oids.filter((each) => !holds(X, each) && !holds("1.3.6.1.6", each))).to.eql([]);
    }
    expect(master.problems.filter(({ kind }) => kind !== "transport")).to.eql([]);
  });
});
