import { once } from "node:events";
import { expect } from "chai";
import { Tag } from "../../../agent/ber/tag.js";
import { PduType } from "../../../agent/message/pdu.js";
import { newAgent, requestBytes } from "../../support/agents.js";
import { needs } from "../../support/environment.js";
import { tool, until } from "../../support/processes.js";
import { discoveryProbe } from "../security/v3.js";
import { BLOB, gate, get, heard, LEVEL, NAME, TcpManager, UPTIME, wireMib } from "./wire.js";

async function overTcp(handlers, options) {
  const { agent, problems } = newAgent({ listen: "tcp:127.0.0.1:0", ...options });
  const served = agent.serve(wireMib, handlers);
  await agent.start();
  const refusals = heard(agent, "refused");
  return { agent, served, problems, refusals, manager: await TcpManager.open(agent.port) };
}

const rows = Array.from({ length: 2000 }, (_, wireIndex) => ({ wireIndex, wireName: "row" }));
const LARGE = Buffer.alloc(60_000);
const many = (count, oid) => Buffer.concat(Array.from({ length: count }, () => get(oid)));

describe("SNMP over TCP", () => {
  describe("with net-snmp's tools", () => {
    needs("snmpbulkwalk");

    it("is walked by v2c and v3", async () => {
      const users = [{ name: "ops", auth: { protocol: "sha256", password: "authpassword" } }];
      const { agent } = await overTcp({ wireTable: () => rows }, { users });
      for (const who of ["-v2c -c public", "-v3 -u ops -l authNoPriv -a SHA-256 -A authpassword"]) {
        const args = [...who.split(" "), "-Cr500", "-Oqv", agent.addresses[0], NAME];
        const { stdout } = await tool("snmpbulkwalk", args);
        expect(stdout.match(/^"row"$/gm)).to.have.length(rows.length);
      }
    });
  });

  it("answers messages however they are split or joined", async () => {
    const { manager } = await overTcp({ wireLevel: ({ address }) => address.length });
    for (const byte of get(LEVEL, { requestId: 1 })) {
      await new Promise((sent) => manager.socket.write(Buffer.of(byte), () => setImmediate(sent)));
    }
    const ids = Array.from({ length: 3000 }, (_, at) => at + 1);
    manager.socket.write(Buffer.concat(ids.slice(1).map((requestId) => get(LEVEL, { requestId }))));
    await until(() => manager.received.length === ids.length);
    expect(manager.received.map(({ requestId }) => requestId)).to.eql(ids);
    expect(manager.received[0].values).to.eql(["127.0.0.1".length]);
  });

  it("answers a manager that has finished sending, then closes", async () => {
    const slow = gate();
    const { manager } = await overTcp({ wireLevel: slow.handler });
    manager.socket.end(get(LEVEL));
    await slow.entered();
    await until(() => manager.socket.writableFinished);
    slow.open(3);
    await manager.closed();
    expect(manager.received[0].values).to.eql([3]);
  });

  it("closes a finished connection although later requests still wait", async () => {
    const [first, later] = [gate(), gate()];
    const { agent, manager } = await overTcp(
      { wireLevel: first.handler, wireBlob: later.handler },
      { handlerTimeout: 60_000 },
    );
    manager.socket.end(get(LEVEL));
    await first.entered();
    await until(() => manager.socket.writableFinished);
    const other = await TcpManager.open(agent.port);
    await other.ask(get(UPTIME)); // The agent has now seen the first connection end.
    other.socket.write(get(BLOB));
    await later.entered();
    first.open(3);
    await manager.closed();
    later.open(Buffer.of(1));
    expect(manager.received[0].values).to.eql([3]);
  });

  it("keeps a connection after a message that is refused", async () => {
    const { manager, refusals } = await overTcp({});
    manager.socket.write(Buffer.concat([get(UPTIME, { community: "no" }), Buffer.of(0x30, 0)]));
    expect((await manager.ask(get(UPTIME))).oids).to.eql([UPTIME]);
    expect(refusals.map(({ reason }) => reason)).to.eql(["unknown-community", "malformed"]);
  });

  for (const [what, hex] of Object.entries({
    "another protocol": Buffer.from("GET / HTTP/1.1\r\n").toString("hex"),
    "an indefinite length": "3080",
    "a length past maxTcpMessageSize": "30821ffd",
    "a length of 4 GB": "3084ffffffff",
  })) {
    it(`closes a connection on ${what}, after the answers before it`, async () => {
      const { agent, manager, refusals } = await overTcp({}, { maxTcpMessageSize: 8192 });
      manager.socket.write(Buffer.concat([get(UPTIME), Buffer.from(hex, "hex")]));
      await manager.closed();
      expect(manager.received).to.have.length(1);
      expect(refusals.map(({ reason }) => reason)).to.eql(["malformed"]);
      expect(agent.counters.snmpInASNParseErrs).to.equal(1);
    });
  }

  it("takes and gives messages up to maxTcpMessageSize", async () => {
    const handlers = { wireBlob: LARGE, wireTable: () => rows };
    const { manager } = await overTcp(handlers, { maxTcpMessageSize: 8192 });
    expect(await manager.ask(get(BLOB))).to.include({ status: "tooBig" });
    const bulk = await manager.ask(requestBytes(PduType.GetBulk, [NAME], { maxRepetitions: 9999 }));
    expect(bulk.bytes.length).to.be.within(8100, 8192);

    const set = (size) => [[BLOB, { tag: Tag.OctetString, data: Buffer.alloc(size) }]];
    const setOf = (size) => requestBytes(PduType.Set, set(size), { requestId: 1 });
    const largest = setOf(8000 + 8192 - setOf(8000).length);
    expect(largest).to.have.length(8192);
    expect(await manager.ask(largest)).to.include({ status: "noError" });
  });

  it("holds maxTcpConnections, of which strangers give way", async () => {
    const { agent, manager: stranger, refusals } = await overTcp({}, { maxTcpConnections: 2 });
    const [first, second] = [await TcpManager.open(agent.port), await TcpManager.open(agent.port)];
    await stranger.closed();
    for (const manager of [first, second]) await manager.ask(get(UPTIME));
    await (await TcpManager.open(agent.port)).closed();
    expect(refusals.map(({ reason }) => reason)).to.eql(["overload", "overload"]);
    expect([first.isClosed, second.isClosed]).to.eql([false, false]);

    first.socket.end();
    await first.closed();
    await second.ask(get(UPTIME));
    const next = await TcpManager.open(agent.port);
    expect((await next.ask(get(UPTIME))).oids).to.eql([UPTIME]);
  });

  it("keeps no place for a sender that has had only a report", async () => {
    const { agent, manager: prober } = await overTcp({}, { maxTcpConnections: 1 });
    prober.socket.removeAllListeners("data").write(discoveryProbe());
    await once(prober.socket, "data");
    const manager = await TcpManager.open(agent.port);
    await prober.closed();
    expect((await manager.ask(get(UPTIME))).oids).to.eql([UPTIME]);
  });

  it("closes a connection that earns no answer for tcpIdleTimeout, whatever it sends", async () => {
    const { agent, manager: busy } = await overTcp({}, { tcpIdleTimeout: 1000 });
    const [silent, chatty] = [await TcpManager.open(agent.port), await TcpManager.open(agent.port)];
    await until(() => {
      busy.socket.write(get(UPTIME));
      chatty.socket.write(get(UPTIME, { community: "no" }));
      return silent.isClosed && chatty.isClosed;
    });
    expect((await busy.ask(get(UPTIME))).oids).to.eql([UPTIME]);
  });

  it("stops reading from a manager that does not read, and goes on when it does", async () => {
    const { agent, manager } = await overTcp({ wireBlob: LARGE });
    manager.socket.pause().write(many(600, BLOB));
    const other = await TcpManager.open(agent.port);
    const answered = () => agent.counters.snmpInGetRequests - other.received.length;
    let before;
    do {
      before = answered();
      for (let count = 0; count < 5; count++) await other.ask(get(UPTIME));
    } while (answered() !== before);
    expect(before).to.be.within(1, 300);
    manager.socket.resume();
    await until(() => manager.received.length === 600);
  });

  it("cuts a connection on which more than 4 MiB of answers wait", async () => {
    const slow = gate();
    const { agent, manager } = await overTcp({ wireBlob: slow.handler });
    manager.socket.pause().write(many(600, BLOB));
    await slow.entered(600);
    slow.open(LARGE);
    await until(() => agent.counters.snmpOutGetResponses === 600);
    manager.socket.resume();
    await manager.closed();
    expect(manager.received.length).to.be.below(300);
  });

  it("sends the last answers on close, and waits neither for a flood nor for a deaf peer", async () => {
    const slow = gate();
    const { agent, manager } = await overTcp({ wireLevel: slow.handler, wireBlob: LARGE });
    const deaf = await TcpManager.open(agent.port);
    deaf.socket.pause().write(many(600, BLOB));
    manager.socket.write(get(LEVEL));
    await slow.entered();
    const closing = agent.close();
    let rounds = 0;
    await until(() => {
      manager.socket.write(many(100, LEVEL));
      if (++rounds === 5) slow.open(7);
      return manager.isClosed;
    });
    await closing;
    expect(manager.received.map(({ values }) => values)).to.eql([[7]]);
  });
});
