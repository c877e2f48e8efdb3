import { createSocket } from "node:dgram";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "chai";
import { SnmpError } from "mibwright";
import { afterTest, parseResponse } from "../../support/agents.js";
import { needs } from "../../support/environment.js";
import { freePort } from "../../support/ports.js";
import { itRuns } from "../../support/pages.js";
import { until } from "../../support/processes.js";
import {
  AGE,
  BLOB,
  everyType,
  KIND,
  LEVEL,
  NAME,
  OCTETS,
  PACKETS,
  PEER,
  STATUS,
  TEXT,
  WIRE,
  wireMib,
} from "../transport/wire.js";
import { joined, newSubagent, Snmpd } from "./masters.js";

const WALK = [
  `.${LEVEL} = INTEGER: -2147483648`,
  `.${TEXT} = STRING: "hello"`,
  `.${OCTETS} = Counter64: 18446744073709551614`,
  `.${PACKETS} = Counter32: 4294967295`,
  `.${PEER} = IpAddress: 192.0.2.7`,
  `.${KIND} = OID: .1.3.6.1.4.1.4294967295`,
  `.${AGE} = Timeticks: (4200) 0:00:42.00`,
  `.${BLOB} = ""`,
  `.${NAME}.1 = STRING: "one"`,
  `.${NAME}.2 = STRING: "two"`,
  `.${STATUS}.1 = INTEGER: 1`,
  `.${STATUS}.2 = INTEGER: 1`,
];
const level = (value) => [`.${LEVEL} = INTEGER: ${value}`];

describe("a subagent of Debian's snmpd", () => {
  needs("snmpd", "snmpget");

  it("serves every type to each kind of walk, and leaves the system group to the master", async () => {
    const snmpd = await Snmpd.start();
    const { agent, problems } = await joined(snmpd, everyType, { system: { name: "ours" } });
    expect(agent.addresses).to.eql([]);
    expect(await snmpd.ask("snmpwalk", [WIRE])).to.eql(WALK);
    expect(await snmpd.ask("snmpbulkwalk", [WIRE])).to.eql(WALK);
    expect(await snmpd.ask("snmpwalk", [WIRE], { version: "1" })).to.eql(WALK.toSpliced(2, 1));
    expect(await snmpd.ask("snmpget", [OCTETS, "1.3.6.1.2.1.1.5.0", `${NAME}.3`])).to.eql([
      WALK[2],
      '.1.3.6.1.2.1.1.5.0 = STRING: "the-master"',
      `.${NAME}.3 = No Such Instance currently exists at this OID`,
    ]);
    expect(problems).to.eql([]);
  });

  itRuns("docs/agentx.md");

  it("works over TCP", async () => {
    const snmpd = await Snmpd.start({ address: `tcp:127.0.0.1:${await freePort()}` });
    await joined(snmpd, everyType);
    expect(await snmpd.ask("snmpbulkwalk", [WIRE])).to.eql(WALK);
  });

  it("takes SETs, and makes a row from several columns at once", async () => {
    const snmpd = await Snmpd.start();
    const { served, statuses } = await joined(snmpd, everyType);
    const changes = [];
    served.watch("wireLevel", ({ value }) => changes.push(value));
    const scalars = [LEVEL, "i", "-7", PEER, "a", "192.0.2.9", KIND, "o", "0.0"];
    await snmpd.ask("snmpset", [`${STATUS}.9`, "i", "4", ...scalars, `${NAME}.9`, "s", "nine"]);
    await until(() => changes.length > 0);
    expect(changes).to.eql([-7]);
    expect([served.get("wirePeer"), served.get("wireKind")]).to.eql(["192.0.2.9", "0.0"]);
    expect(served.get("wireTable", { wireIndex: 9 })).to.include({ wireName: "nine" });

    const refused = await snmpd.ask("snmpset", [LEVEL, "i", "1", TEXT, "i", "2"]);
    expect(refused.join("\n")).to.include("wrongType").and.include(`Failed object: .${TEXT}`);
    expect(await snmpd.ask("snmpget", [LEVEL])).to.eql(level(-7));
    expect(statuses).to.eql([{ state: "connected" }]);
  });

  it("undoes a SET whose commit fails, here or in another subagent", async () => {
    const snmpd = await Snmpd.start();
    const levels = [1];
    const broken = {
      get: () => "old",
      set: () => {
        throw new Error("the disk is full");
      },
    };
    const { served } = await joined(snmpd, {
      wireLevel: { get: () => levels.at(-1), set: (value) => levels.push(value) },
      wirePeer: "192.0.2.1",
      wireText: broken,
    });
    await joined(snmpd, { wireBlob: broken });

    for (const failing of [TEXT, BLOB]) {
      const args = [LEVEL, "i", "2", PEER, "a", "192.0.2.2", failing, "s", "new"];
      const lines = await snmpd.ask("snmpset", args);
      expect(lines.join("\n")).to.include("commitFailed").and.include(`object: .${failing}`);
      expect(levels.splice(1)).to.eql([2, 1]);
      expect(served.get("wirePeer")).to.equal("192.0.2.1");
    }
  });

  it("passes on the status that validate throws", async () => {
    const snmpd = await Snmpd.start();
    const validate = () => {
      throw new SnmpError("inconsistentValue");
    };
    await joined(snmpd, { wireLevel: { value: 1, validate } });
    expect((await snmpd.ask("snmpset", [LEVEL, "i", "2"])).join()).to.include("inconsistentValue");
  });

  it("writes once although snmpd repeats a phase that takes over a second", async () => {
    const snmpd = await Snmpd.start();
    const levels = [1];
    const set = (value) => (levels.push(value), sleep(1300));
    await joined(snmpd, { wireLevel: { get: () => levels.at(-1), set } });
    expect(await snmpd.ask("snmpset", [LEVEL, "i", "2"])).to.eql(level(2));
    expect(await snmpd.ask("snmpget", [LEVEL])).to.eql(level(2));
    expect(levels).to.eql([1, 2]);
  });

  it("sends notifications to the master's targets", async () => {
    const sink = createSocket("udp4").bind(0, "127.0.0.1");
    afterTest(() => sink.close());
    await once(sink, "listening");
    const traps = [];
    sink.on("message", (bytes) => traps.push(parseResponse(bytes)));
    const snmpd = await Snmpd.start({ lines: [`trap2sink 127.0.0.1:${sink.address().port} c`] });
    const { served } = await joined(snmpd, everyType);

    const deliveries = await served.notify("wireCut", { wireLevel: -3, wireOctets: 2n ** 40n });
    expect(deliveries).to.eql([{ target: "agentx", status: "sent" }]);
    const trap = await until(() => traps.find(({ oids }) => oids.includes(LEVEL)));
    expect(trap.oids).to.eql(["1.3.6.1.2.1.1.3.0", "1.3.6.1.6.3.1.1.4.1.0", LEVEL, OCTETS]);
    expect([trap.values[1].join("."), ...trap.values.slice(2)]).to.eql([
      `${WIRE}.0.1`,
      -3,
      2n ** 40n,
    ]);
  });

  it("serves contexts, and follows serve and withdraw", async () => {
    const snmpd = await Snmpd.start({
      lines: [
        "com2sec -Cn blue blueName 127.0.0.1 inBlue",
        "group blueGroup v2c blueName",
        "view everything included .1",
        "access blueGroup blue any noauth exact everything everything none",
      ],
    });
    const { agent, served } = await joined(snmpd, { wireLevel: 1 });
    const blue = agent.serve(wireMib, { wireLevel: 2 }, { context: "blue" });
    const inBlue = { community: "inBlue" };
    await until(async () => (await snmpd.ask("snmpget", [LEVEL], inBlue))[0] === level(2)[0]);
    await snmpd.ask("snmpset", [LEVEL, "i", "3"], inBlue);
    expect([served.get("wireLevel"), blue.get("wireLevel")]).to.eql([1, 3]);

    // The master gives an object to another subagent only once the first has given it up.
    served.withdraw();
    await joined(snmpd, { wireLevel: 4 });
    expect(await snmpd.ask("snmpget", [LEVEL])).to.eql(level(4));
    expect(await snmpd.ask("snmpget", [LEVEL], inBlue)).to.eql(level(3));
  });

  it("starts before the master, and joins it again after a restart", async () => {
    const snmpd = await Snmpd.configure();
    const { agent, served, statuses, reaches } = newSubagent(snmpd.address, { wireLevel: 5 });
    await agent.start();
    expect(statuses[0].reason).to.include(snmpd.address).and.include("no such socket");
    expect(await served.notify("wireCut", { wireLevel: 1, wireOctets: 1 })).to.eql([
      { target: "agentx", status: "failed", reason: "no master is connected" },
    ]);
    for (let round = 0; round < 2; round++) {
      await snmpd.start();
      await reaches("connected");
      expect(await snmpd.ask("snmpget", [LEVEL])).to.eql(level(5));
      await snmpd.stop();
      await reaches("disconnected");
    }
  });

  it("takes objects over once their holder has left", async () => {
    const snmpd = await Snmpd.start();
    const old = await joined(snmpd, { wireLevel: 1 });
    const { agent, reaches } = newSubagent(snmpd.address, { wireLevel: 2, wireText: "hello" });
    await agent.start();
    expect(await reaches("refused")).to.eql({
      state: "refused",
      reason: "the master refused wireLevel: duplicateRegistration",
      objects: ["wireLevel"],
    });
    expect(await snmpd.ask("snmpwalk", [WIRE])).to.eql([...level(1), WALK[1]]);
    await old.agent.close();
    await reaches("connected");
    expect(await snmpd.ask("snmpwalk", [WIRE])).to.eql([...level(2), WALK[1]]);
  });
});
