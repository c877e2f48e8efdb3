import { expect } from "chai";
import { SnmpError } from "mibwright";
import { until } from "../../support/processes.js";
import {
  AGE,
  BLOB,
  everyType,
  gate,
  heard,
  KIND,
  LEVEL,
  NAME,
  OCTETS,
  PACKETS,
  PEER,
  STATUS,
  TEXT,
  UPTIME,
  WIRE,
  wireMib,
} from "../transport/wire.js";
import { joined, Pdu, ScriptedMaster } from "./masters.js";

const [TOO_BIG, GEN_ERR, NOT_OPEN, PARSE_ERROR] = [1, 5, 257, 266];

for (const isBigEndian of [true, false]) {
  describe(`AgentX requests, ${isBigEndian ? "big" : "little"} end first`, () => {
    let master, range, number;

    beforeEach(async () => {
      master = await ScriptedMaster.start({ isBigEndian });
      ({ range, number } = master.encode);
    });

    const bulk = (nonRepeaters, maxRepetitions, ranges) =>
      master.ask(Pdu.GetBulk, [
        ...number(2, nonRepeaters),
        ...number(2, maxRepetitions),
        ...ranges,
      ]);

    it("answers a Get with each type, under the request's own header", async () => {
      await joined(master, everyType);
      const expected = [
        [LEVEL, -(2 ** 31)],
        [TEXT, "hello"],
        [OCTETS, 2n ** 64n - 2n],
        [PACKETS, 2 ** 32 - 1],
        [PEER, "\xc0\x00\x02\x07"],
        [KIND, "1.3.6.1.4.1.4294967295"],
        [AGE, 4200],
        [BLOB, ""],
        [`${NAME}.3`, "noSuchInstance"],
        [UPTIME, "noSuchObject"],
        ["1.3.6.1.256.1", "noSuchObject"],
        ["", "noSuchObject"],
      ];
      const ranges = expected.flatMap(([oid]) => range(oid));
      const response = await master.ask(Pdu.Get, ranges, { transaction: 2 ** 32 - 2 });
      expect(response).to.include({ isBigEndian, session: 77, transaction: 2 ** 32 - 2, error: 0 });
      expect(response.varbinds).to.eql(expected);
    });

    it("keeps a GetNext within its search range", async () => {
      await joined(master, everyType);
      const { varbinds } = await master.ask(Pdu.GetNext, [
        ...range(TEXT, "", 1),
        ...range(TEXT),
        ...range(TEXT, OCTETS),
        ...range(`${STATUS}.2`),
        ...range(""), // The agent's own system group is passed by.
        ...[1, 4, 1, 0, ...number(4, 1), ...range("").slice(4)], // 1.3.6.1.4.1, with a prefix.
      ]);
      expect(varbinds).to.eql([
        [TEXT, "hello"],
        [OCTETS, 2n ** 64n - 2n],
        [TEXT, "endOfMibView"],
        [`${STATUS}.2`, "endOfMibView"],
        [LEVEL, -(2 ** 31)],
        [LEVEL, -(2 ** 31)],
      ]);
    });

    it("repeats a GetBulk until every range has ended", async () => {
      await joined(master, everyType);
      const ranges = [...range(LEVEL), ...range(NAME, STATUS), ...range(`${STATUS}.2`, "", 1)];
      expect((await bulk(1, 9, ranges)).varbinds).to.eql([
        [TEXT, "hello"],
        [`${NAME}.1`, "one"],
        [`${STATUS}.2`, 1],
        [`${NAME}.2`, "two"],
        [`${STATUS}.2`, "endOfMibView"],
        [`${NAME}.2`, "endOfMibView"],
        [`${STATUS}.2`, "endOfMibView"],
      ]);
    });

    it("answers no more than an SNMP message holds", async () => {
      const rows = Array.from({ length: 9000 }, (_, wireIndex) => ({ wireIndex, wireName: "row" }));
      await joined(master, { wireBlob: Buffer.alloc(40_000), wireTable: () => rows });
      expect((await bulk(0, 65535, range(NAME))).varbinds.length).to.be.within(2000, 3000);
      const twice = await master.ask(Pdu.Get, [...range(BLOB), ...range(BLOB)]);
      expect(twice).to.deep.include({ error: TOO_BIG, varbinds: [] });
    });

    it("reads each type in a SET", async () => {
      const { served } = await joined(master, everyType);
      const { integer, varbind, octets, oid } = master.encode;
      const values = [
        ...integer(LEVEL, -2),
        ...varbind(TEXT, 4, octets("abcde")),
        ...varbind(PEER, 64, octets([192, 0, 2, 9])),
        ...varbind(KIND, 6, oid("1.2.840")),
      ];
      expect(await master.ask(Pdu.TestSet, values)).to.include({ error: 0 });
      expect(await master.ask(Pdu.CommitSet)).to.include({ error: 0 });
      master.send(Pdu.CleanupSet);
      const names = ["wireLevel", "wireText", "wirePeer", "wireKind"];
      expect(names.map((name) => served.get(name))).to.eql([-2, "abcde", "192.0.2.9", "1.2.840"]);

      const counter = await master.ask(Pdu.TestSet, varbind(LEVEL, 70, number(8, 1)));
      expect(counter).to.include({ error: 7, index: 1 }); // wrongType
      const badOid = await master.ask(Pdu.TestSet, varbind(KIND, 6, oid("7")));
      expect(badOid).to.include({ error: 9, index: 1 }); // wrongEncoding
    });

    it("gives handlers and listeners the context, and nothing of the sender", async () => {
      const { agent } = await joined(master, { wireText: "default" });
      const wireText = ({ context, address, securityName }) =>
        `${context}|${address}|${securityName}`;
      agent.serve(wireMib, { wireText }, { context: "blue" });
      const requests = heard(agent, "request");
      expect(await master.value(TEXT, { context: "blue" })).to.equal("blue||");
      expect(await master.value(TEXT, { context: "" })).to.equal("default");
      expect(await master.value(TEXT, { context: "red" })).to.equal("noSuchObject");
      const event = { operation: "get", address: "", context: "blue", status: "noError" };
      expect(requests[0]).to.deep.include({ ...event, oids: [TEXT] });
      expect(agent.counters.agentxRequests).to.equal(3);
    });

    it("blames a failed handler with genErr", async () => {
      const wireText = () => Promise.reject(new SnmpError("noAccess"));
      await joined(master, { wireLevel: 1, wireText });
      const response = await master.ask(Pdu.Get, [...range(LEVEL), ...range(TEXT)]);
      expect(response).to.deep.include({ error: GEN_ERR, index: 2, varbinds: [] });
    });

    it("answers others while one waits, and sheds what is past maxWaitingRequests", async () => {
      const slow = gate();
      const handlers = { wireLevel: slow.handler, wireText: "quick" };
      const { agent } = await joined(master, handlers, { maxWaitingRequests: 2 });
      const waiting = [master.value(LEVEL), master.value(LEVEL)];
      expect(await master.ask(Pdu.Get, range(LEVEL))).to.include({ error: GEN_ERR });
      expect(await master.value(TEXT)).to.equal("quick");
      slow.open(3);
      expect(await Promise.all(waiting)).to.eql([3, 3]);
      expect(agent.counters.shedRequests).to.equal(1);
    });

    it("answers parseError and notOpen, and goes on", async () => {
      await joined(master, everyType);
      const unreadable = [
        [Pdu.Get, range(LEVEL).slice(0, -8)],
        [Pdu.Get, range(Array(129).fill(1).join("."))],
        [Pdu.TestSet, master.encode.varbind(LEVEL, 99)],
        [Pdu.TestSet, master.encode.varbind(TEXT, 4, number(4, 2 ** 32 - 1))],
        [Pdu.Register, []],
        [200, []],
      ];
      for (const [type, payload] of unreadable) {
        expect(await master.ask(type, payload)).to.include({ error: PARSE_ERROR });
      }
      const stranger = await master.ask(Pdu.Get, range(LEVEL), { session: 78 });
      expect(stranger).to.include({ error: NOT_OPEN, session: 78 });
      master.send(Pdu.Response, [1, 2]);
      expect(await master.value(TEXT)).to.equal("hello");
      expect(master.all(Pdu.Response)).to.have.length(unreadable.length + 2);
    });

    it("reads a PDU that comes a byte at a time", async () => {
      await joined(master, everyType);
      for (const byte of master.encode.pdu(Pdu.GetNext, range(`${WIRE}.2`))) {
        await new Promise((sent) => master.socket.write(Buffer.of(byte), () => setImmediate(sent)));
      }
      const response = await until(() => master.all(Pdu.Response)[0]);
      expect(response.varbinds).to.eql([[TEXT, "hello"]]);
    });
  });
}
