import { expect } from "chai";
import fc from "fast-check";
import snmp from "net-snmp";
import { compareOids, parseOid } from "../../../agent/ber/oid.js";
import { Tag } from "../../../agent/ber/tag.js";
import { PduType } from "../../../agent/message/pdu.js";
import { afterTest, requestBytes, serving } from "../../support/agents.js";
import { oidOf, ROOT, sampleMib, verdict } from "../sample.js";

const V1 = { version: 0 };
const items = (count) =>
  Array.from({ length: count }, (_, at) => ({
    itemId: at + 1,
    itemName: `item ${at + 1}`,
    itemBytes: at,
  }));
const small = () =>
  serving(sampleMib, { aInteger: 1, aCounter64: 2n, aText: "x", itemTable: items(3) });

describe("GET", () => {
  it("tells a missing object from a missing instance", async () => {
    const { manager } = await small();
    const cases = [
      [oidOf("aInteger"), Tag.Integer],
      [ROOT, Tag.NoSuchObject],
      [oidOf("aGauge"), Tag.NoSuchObject],
      [oidOf("itemId", 1), Tag.NoSuchObject],
      [`${oidOf("itemTable")}.1`, Tag.NoSuchObject],
      ["2.4294967295", Tag.NoSuchObject],
      [sampleMib.scalars.aInteger.oid, Tag.NoSuchInstance],
      [oidOf("aInteger", 1), Tag.NoSuchInstance],
      [oidOf("aInteger", "0.0"), Tag.NoSuchInstance],
      [oidOf("itemName"), Tag.NoSuchInstance],
      [oidOf("itemName", 4294967295), Tag.NoSuchInstance],
      [oidOf("itemLevel", 1), Tag.NoSuchInstance],
    ];
    const { oids, tags } = await manager.get(cases.map(([oid]) => oid));
    expect(oids.map((oid, at) => [oid, tags[at]])).to.deep.equal(cases);
  });

  it("answers a request with no varbinds", async () => {
    const { manager } = await small();
    expect(await manager.get([])).to.deep.include({ status: "noError", oids: [] });
  });

  it("is tooBig only past a datagram: empty in v2c, and an echo in v1", async () => {
    const { manager } = await serving(sampleMib, { aOctets: new Uint8Array(40_000) });
    const oid = oidOf("aOctets");
    expect((await manager.get([oid])).values[0]).to.have.length(40_000);
    expect(await manager.get([oid, oid])).to.deep.include({ status: "tooBig", index: 0, oids: [] });
    expect(await manager.get([oid, oid], V1)).to.deep.include({
      status: "tooBig",
      oids: [oid, oid],
    });
  });
});

describe("GETNEXT", () => {
  it("finds the successor of any OID at all", async () => {
    const { manager } = await small();
    const all = (await manager.walk(ROOT)).map(([oid]) => oid);
    expect(all).to.have.length(9);
    const arcs = fc.array(fc.constantFrom(0, 1, 2, 3, 7, 11, 4294967295), { maxLength: 7 });
    const property = fc.asyncProperty(arcs, async (tail) => {
      const from = [ROOT, ...tail].join(".");
      const expected = all.find((oid) => compareOids(parseOid(oid), parseOid(from)) > 0);
      const [found] = (await manager.next([from])).oids;
      if (expected) expect(found).to.equal(expected);
      else expect(found === from || !found.startsWith(ROOT)).to.equal(true);
    });
    await fc.assert(property, { seed: 3416, numRuns: 400 });
  });

  it("gives endOfMibView under the name that was asked", async () => {
    const { manager } = await small();
    expect(await manager.next(["2.5.4294967295"])).to.deep.include({
      oids: ["2.5.4294967295"],
      tags: [Tag.EndOfMibView],
    });
    expect((await manager.next(["0.0"])).oids).to.deep.equal(["1.3.6.1.2.1.1.1.0"]);
  });
});

describe("GETBULK", () => {
  const name = (id) => oidOf("itemName", id);
  const bytes = (id) => oidOf("itemBytes", id);

  it("puts the non-repeaters first, and interleaves the rest", async () => {
    const { manager } = await small();
    const { oids } = await manager.bulk([ROOT, name(), bytes()], {
      nonRepeaters: 1,
      maxRepetitions: 2,
    });
    expect(oids).to.deep.equal([oidOf("aInteger"), name(1), bytes(1), name(2), bytes(2)]);
  });

  for (const [nonRepeaters, maxRepetitions, count] of [
    [0, 0, 0],
    [1, 0, 1],
    [-5, -5, 0],
    [-1, 1, 2],
    [2 ** 31 - 1, 2 ** 31 - 1, 2],
    [1, -(2 ** 31), 1],
  ]) {
    it(`gives ${count} varbinds for the counts ${nonRepeaters} and ${maxRepetitions}`, async () => {
      const { manager } = await small();
      const response = await manager.bulk([name(), bytes()], { nonRepeaters, maxRepetitions });
      expect(verdict(response)).to.equal("noError");
      expect(response.oids).to.have.length(count);
    });
  }

  it("stops after one round of endOfMibView, named for the last successor", async () => {
    const { manager } = await small();
    const last = (await manager.walk("1.3")).at(-1)[0];
    const before = last.replace(/\.\d+$/, "");
    const { oids, tags } = await manager.bulk([before, "2.0"], { maxRepetitions: 2 ** 31 - 1 });
    expect(oids.slice(-2)).to.deep.equal([last, "2.0"]);
    expect(tags.slice(-2)).to.deep.equal([Tag.EndOfMibView, Tag.EndOfMibView]);
    expect(tags.at(-4)).to.not.equal(Tag.EndOfMibView);
  });

  for (const maxBulkSize of [undefined, 484, 9000]) {
    it(`fills a frame of ${maxBulkSize ?? "by default 1472"} bytes and no more`, async () => {
      const { manager } = await serving(sampleMib, { itemTable: items(1000) }, { maxBulkSize });
      const response = await manager.bulk([name()], { maxRepetitions: 2 ** 31 - 1 });
      const frame = maxBulkSize ?? 1472;
      expect(response.bytes.length).to.be.within(frame - 40, frame);
    });
  }

  it("gives from one column what as many GETNEXTs give, past gaps, missing cells and the column's end", async () => {
    const itemTable = items(400)
      .filter(({ itemId }) => itemId % 170 !== 0)
      .map((row) => (row.itemId === 250 ? { itemId: 250, itemBytes: 1 } : row));
    const { manager } = await serving(sampleMib, { itemTable });
    const walked = [];
    for (let oid = name(); walked.length < 500; walked.push(oid))
      [oid] = (await manager.next([oid])).oids;
    const property = fc.asyncProperty(
      fc.noBias(fc.nat(399)),
      fc.nat(120),
      async (at, maxRepetitions) => {
        const { oids, bytes } = await manager.bulk([walked[at]], { maxRepetitions });
        if (bytes.length < 1472 - 40) expect(oids).to.have.length(maxRepetitions);
        expect(bytes.length).to.be.at.most(1472);
        expect(oids).to.deep.equal(walked.slice(at + 1, at + 1 + oids.length));
      },
    );
    await fc.assert(property, { seed: 3416, numRuns: 200 });
  });

  it("lets one long value through", async () => {
    const { manager } = await serving(sampleMib, { aOctets: new Uint8Array(5000), aReading: 1 });
    const { values } = await manager.bulk([ROOT], { maxRepetitions: 10 });
    expect(values.map((value) => value.length)).to.deep.equal([5000]);
  });

  it("blames the request's varbind for an error in a later repetition", async () => {
    const broken = {
      itemId: 3,
      get itemName() {
        throw new Error("gone");
      },
    };
    const rows = [...items(2), broken];
    const { manager } = await serving(sampleMib, { itemTable: () => rows });
    const response = await manager.bulk([bytes(), name()], { maxRepetitions: 5 });
    expect(response).to.deep.include({ status: "genErr", index: 2, oids: [bytes(), name()] });
  });
});

describe("SNMPv1", () => {
  it("gets noSuchName with the varbind's index and the request's varbinds", async () => {
    const { manager } = await small();
    for (const missing of [oidOf("aGauge"), oidOf("aInteger", 1), oidOf("aCounter64")]) {
      const oids = [oidOf("aInteger"), missing];
      expect(await manager.get(oids, V1)).to.deep.include({
        status: "noSuchName",
        index: 2,
        oids,
        values: [null, null],
      });
    }
    expect(verdict(await manager.next([ROOT, ROOT, "2.0"], V1))).to.equal("noSuchName@3");
  });

  for (const [label, version, count] of [
    ["v1, without Counter64", snmp.Version1, 5],
    ["v2c", snmp.Version2c, 9],
  ]) {
    it(`is walked by node-net-snmp in ${label}`, async () => {
      const { agent } = await small();
      const session = snmp.createSession("127.0.0.1", "public", { port: agent.port, version });
      afterTest(() => session.close());
      const seen = [];
      await new Promise((resolve) =>
        session.subtree(ROOT, (some) => void seen.push(...some), resolve),
      );
      expect(seen).to.have.length(count);
      expect(seen.some(({ type }) => type === Tag.Counter64)).to.equal(version !== snmp.Version1);
    });
  }
});

describe("what is not a request", () => {
  const get = (options) => requestBytes(PduType.Get, [oidOf("aInteger")], options);
  const counter64 = [[oidOf("aInteger"), { tag: Tag.Counter64, data: 1n }]];
  const trapV1 = "302502010004067075626c6963a41806052b060104014004000000000201000201004301003000";
  const cases = [
    ["an empty datagram", Buffer.alloc(0), "snmpInASNParseErrs", "malformed"],
    ["a cut datagram", get().subarray(0, 30), "snmpInASNParseErrs", "malformed"],
    [
      "bytes after the message",
      Buffer.concat([get(), Buffer.of(0)]),
      "snmpInASNParseErrs",
      "malformed",
    ],
    ["HTTP", Buffer.from("GET / HTTP/1.1\r\n\r\n"), "snmpInASNParseErrs", "malformed"],
    ["version 7", get({ version: 7 }), "snmpInBadVersions", "bad-version"],
    [
      "a wrong community",
      get({ community: "publi" }),
      "snmpInBadCommunityNames",
      "unknown-community",
    ],
    ["a response", requestBytes(PduType.Response, []), "snmpInGetResponses", "not-a-request"],
    ["an inform", requestBytes(PduType.Inform, []), "snmpUnknownPDUHandlers", "not-a-request"],
    ["a v1 trap", Buffer.from(trapV1, "hex"), "snmpInTraps", "not-a-request"],
    [
      "a GETBULK in v1",
      requestBytes(PduType.GetBulk, [ROOT], V1),
      "snmpInASNParseErrs",
      "malformed",
    ],
    [
      "a Counter64 in v1",
      requestBytes(PduType.Set, counter64, V1),
      "snmpInASNParseErrs",
      "malformed",
    ],
  ];
  for (const [label, bytes, counter, reason] of cases) {
    it(`${label} gets no answer and raises ${counter}`, async () => {
      const { agent, manager, problems } = await small();
      const reasons = [];
      agent.on("refused", (refusal) => reasons.push(refusal.reason));
      manager.send(bytes);
      const { values } = await manager.get(["1.3.6.1.2.1.11.1.0"]);
      expect(values).to.deep.equal([2]);
      expect(manager.received).to.have.length(1);
      expect(agent.counters[counter]).to.equal(1);
      expect(reasons).to.deep.equal([reason]);
      expect(problems).to.deep.equal([]);
    });
  }
});
