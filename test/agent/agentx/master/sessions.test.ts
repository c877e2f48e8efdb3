import { createSocket } from "node:dgram";
import { once } from "node:events";
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { MAX_ENTRIES } from "../../../../agent/agentx/master/session-resources.js";
import { MAX_SESSIONS } from "../../../../agent/agentx/master/master.js";
import { afterTest, newAgent, parseResponse } from "../../../support/agents.js";
import { scratchFolder } from "../../../support/environment.js";
import { freePort } from "../../../support/ports.js";
import { launch, until } from "../../../support/processes.js";
import { UPTIME } from "../../transport/wire.js";
import { Pdu } from "../masters.js";
import { ScriptedSubagent, startMaster, X } from "./subagents.js";

const [NEW, ANY] = [{ flag: 2 }, { flag: 4 }];
const TRAP_OID = "1.3.6.1.6.3.1.1.4.1.0";
const OR_TABLE = "1.3.6.1.2.1.1.9.1";
const failureOf = (promise) => promise.then(expect.fail, ({ message }) => message);

describe("an AgentX master's socket", () => {
  it("is its owner's alone unless told otherwise, in a folder that it makes", async () => {
    const modes = [];
    for (const agentxMasterAccess of [undefined, "group", "everyone"]) {
      const agentxMaster = join(scratchFolder(), "run", "agentx");
      const { agent } = await startMaster({ agentxMaster, agentxMasterAccess });
      modes.push(statSync(agentxMaster).mode & 0o777);
      await agent.close();
      expect(existsSync(agentxMaster)).to.equal(false);
    }
    expect(modes).to.eql([0o600, 0o660, 0o666]);
  });

  it("is in folders that others can enter if they have access, whatever the umask", async () => {
    const existing = scratchFolder();
    const umask = process.umask(0o077);
    afterTest(() => process.umask(umask));
    const modes = [];
    for (const access of ["owner", "group", "everyone"]) {
      const folders = [existing, join(existing, access), join(existing, access, "agentx")];
      await startMaster({ agentxMaster: join(folders[2], "master"), agentxMasterAccess: access });
      modes.push(folders.map((folder) => (statSync(folder).mode & 0o777).toString(8)).join(" "));
    }
    expect(modes).to.eql(["700 700 700", "700 755 755", "700 755 755"]);
  });

  it("replaces the socket of a killed master, but not a live one's, nor a file", async () => {
    const agentxMaster = join(scratchFolder(), "master");
    const listen = "require('net').createServer().listen(process.argv[1], () => console.log('up'))";
    const other = launch(process.execPath, ["-e", listen, agentxMaster]);
    afterTest(() => other.stop());
    await other.printed(/up/);
    const { agent } = newAgent({ agentxMaster });
    expect(await failureOf(agent.start())).to.include("another master listens there");
    await other.stop("SIGKILL");
    await agent.start();
    await ScriptedSubagent.join({ address: agentxMaster });

    const file = join(scratchFolder(), "notes");
    writeFileSync(file, "keep");
    expect(await failureOf(startMaster({ agentxMaster: file }))).to.include("not a socket");
    expect(readFileSync(file, "utf8")).to.equal("keep");
  });

  it("is not the one that the agent itself joins", async () => {
    const agentxMaster = join(scratchFolder(), "master");
    const started = startMaster({ agentxMaster, agentx: `unix:${agentxMaster}` });
    expect(await failureOf(started)).to.include("cannot join itself");
  });

  it("warns of TCP beyond loopback", async () => {
    const warnings = async (host) =>
      (await startMaster({ agentxMaster: `tcp:${host}:${await freePort()}` })).problems;
    expect(await warnings("127.0.0.1")).to.eql([]);
    expect((await warnings("0.0.0.0"))[0].message).to.include("beyond loopback");
  });
});

describe("an AgentX master's sessions", () => {
  let master, subagent;
  const joinAnother = (options) => ScriptedSubagent.join(master, options);
  const begin = async (options) => {
    master = await startMaster(options);
    subagent = await joinAnother();
  };

  it("holds several on a connection, each in its own byte order, and reports its uptime", async () => {
    await begin();
    const little = await joinAnother({ isBigEndian: false, subtree: X, values: { [X]: -2 } });
    const before = await until(() => master.agent.uptime);
    const second = await little.open();
    expect(new Set([subagent.session, little.session, second.session]).size).to.equal(3);
    expect(second.uptime).to.be.within(before, master.agent.uptime);
    expect((await master.manager.get([X])).values).to.eql([-2]);
    expect([second.isBigEndian, little.received[0].isBigEndian]).to.eql([false, false]);

    expect((await subagent.ask(Pdu.Ping, [], { session: second.session })).status).to.equal(
      "notOpen",
    );
    expect((await little.ask(Pdu.Close, [5, 0, 0, 0])).status).to.equal("noError");
    expect((await little.ask(Pdu.Ping)).status).to.equal("notOpen");
    expect((await little.ask(Pdu.Ping, [], { session: second.session })).error).to.equal(0);
    expect((await master.manager.get([X])).tags).to.eql([0x80]);
  });

  it("says why a registration is refused, and takes none of a refused range", async () => {
    await begin();
    expect([
      await subagent.register(`${X}.3.7`),
      await subagent.register(`${X}.1.7`, { range: [9, 5] }),
      await subagent.register(`${X}.2.7`),
      await subagent.register("1.3.6.1.2.1.1.5"),
      await subagent.register("1.3.6.1.6.3.15.1.2.2.1.6.1"),
      await subagent.register("1.3.6.1.3.100.1", { range: [6, 102] }),
      await subagent.register(`${X}.5`, { range: [9, 4] }),
      await subagent.register(`${X}.5`, { range: [10, 6] }),
      await subagent.register(X, { context: "x".repeat(33) }),
      await subagent.unregister(`${X}.3.7`, { priority: 1 }),
      await (await joinAnother()).unregister(`${X}.3.7`),
      await subagent.unregister(`${X}.3.7`),
      (await subagent.ask(Pdu.Get)).status,
    ]).to.eql([
      ...["noError", "duplicateRegistration", "noError", "duplicateRegistration", "requestDenied"],
      ...["requestDenied", "parseError", "parseError", "unsupportedContext"],
      ...["unknownRegistration", "unknownRegistration", "noError", "parseError"],
    ]);
  });

  it("allocates indexes: given, new and any, all or none, until their session ends", async () => {
    await begin();
    const { integer, varbind, octets } = subagent.encode;
    const other = await joinAnother();
    const ask = async (who, type, sent, header) => {
      const { status, index, varbinds } = await who.ask(type, sent.flat(), header);
      return status === "noError" ? varbinds.map(([, value]) => value) : `${status}@${index}`;
    };
    const allocate = (who, sent, header) => ask(who, Pdu.IndexAllocate, sent, header);
    const [zero, seven, eight] = [0, 7, 8].map((value) => integer(X, value));

    expect(await allocate(subagent, [seven])).to.eql([7]);
    expect(await allocate(other, [integer(X, 3), seven])).to.equal("indexAlreadyAllocated@2");
    expect(await allocate(other, [integer(X, 3)])).to.eql([3]);
    expect(await allocate(other, [seven], { context: "blue" })).to.eql([7]);
    expect(await allocate(other, [varbind(X, 4, octets("a"))])).to.equal("indexWrongType@1");
    expect(await allocate(other, [varbind(`${X}.1`, 5)])).to.equal("indexWrongType@1");
    expect(await allocate(other, [zero, zero], NEW)).to.eql([8, 9]);
    expect(await ask(other, Pdu.IndexDeallocate, [eight, seven])).to.equal("indexNotAllocated@2");
    expect(await ask(other, Pdu.IndexDeallocate, [eight, integer(X, 9)])).to.eql([8, 9]);
    expect(await allocate(other, [zero], NEW)).to.eql([10]);

    await allocate(other, [integer(X, 2 ** 31 - 1), integer(X, 1)]);
    expect(await allocate(other, [zero], NEW)).to.equal("indexNoneAvailable@1");
    expect(await allocate(other, [zero, zero], ANY)).to.eql([2, 4]);
    const name = (text) => varbind(`${X}.2`, 4, octets(text));
    await allocate(other, [name("1")]);
    expect(await allocate(other, [name("")], NEW)).to.eql(["2"]);

    await subagent.ask(Pdu.Close, [5, 0, 0, 0]);
    expect(await allocate(other, [seven])).to.eql([7]);
  });

  it("shows agent capabilities in the sysORTable of their context, while they last", async () => {
    await begin({ communities: [{ name: "private" }, { name: "blue", context: "blue" }] });
    const { oid, octets } = subagent.encode;
    const listed = async (community = "private") =>
      (await master.manager.walk(`${OR_TABLE}.3`, { community })).map(([, text]) => `${text}`);
    const own = await listed();
    await subagent.ask(Pdu.AddAgentCaps, [...oid(X), ...octets("a".repeat(300))]);
    await subagent.ask(Pdu.AddAgentCaps, [...oid(`${X}.1`), ...octets("b")]);
    await subagent.ask(Pdu.AddAgentCaps, [...oid(X), ...octets("c")], { context: "blue" });
    expect(await listed()).to.eql([...own, "a".repeat(255), "b"]);
    expect(await listed("blue")).to.eql(["c"]);
    const remove = async (who) => (await who.ask(Pdu.RemoveAgentCaps, oid(X))).status;
    expect(await remove(await joinAnother())).to.equal("unknownAgentCaps");
    expect(await remove(subagent)).to.equal("noError");
    expect(await listed()).to.eql([...own, "b"]);
    subagent.socket.destroy();
    await until(async () => (await listed()).length === own.length);
  });

  it("sends a well-formed notification to its targets, with the subagent's time if given", async () => {
    const sink = createSocket("udp4").bind(0, "127.0.0.1");
    afterTest(() => sink.close());
    await once(sink, "listening");
    const traps = [];
    sink.on("message", (bytes) => traps.push(parseResponse(bytes)));
    await begin({ targets: [{ address: `127.0.0.1:${sink.address().port}`, community: "c" }] });
    const { varbind, integer, number, oid } = subagent.encode;
    const [time, trap] = [varbind(UPTIME, 67, number(4, 1e9)), varbind(TRAP_OID, 6, oid(X))];
    const notify = async (...sent) => {
      const { status, index, varbinds } = await subagent.ask(Pdu.Notify, sent.flat());
      expect(varbinds).to.have.length(sent.length);
      return `${status}@${index}`;
    };
    expect(await notify()).to.equal("processingError@1");
    expect(await notify(integer(X, 1), trap)).to.equal("processingError@1");
    expect(await notify(time, integer(X, 1))).to.equal("processingError@2");
    expect(await notify(trap, integer("7.7", 1))).to.equal("processingError@2");
    expect(await notify(time, trap, integer(X, 1))).to.equal("noError@0");
    expect(await notify(trap, integer(X, 2))).to.equal("noError@0");
    await until(() => traps.length >= 3);
    const [timed, untimed] = [1, 2].map((id) => traps.find(({ values }) => values[2] === id));
    expect([timed.oids, timed.values[0]]).to.eql([[UPTIME, TRAP_OID, X], 1e9]);
    expect(untimed.values[0]).to.be.at.most(master.agent.uptime);
  });

  it("bounds sessions, registrations and frames", async () => {
    await begin();
    expect(await subagent.register(`${X}.0`, { range: [9, 2 ** 32 - 1] })).to.equal(
      "requestDenied",
    );
    const most = { range: [9, MAX_ENTRIES.ofSession] };
    expect(await subagent.register(`${X}.1`, most)).to.equal("noError");
    expect(await subagent.register(X)).to.equal("requestDenied");
    expect(await subagent.unregister(`${X}.1`, most)).to.equal("noError");
    expect(await subagent.register(X)).to.equal("noError");

    const opened = await Promise.all(Array.from({ length: MAX_SESSIONS }, () => subagent.open()));
    expect(opened.findIndex(({ status }) => status === "openFailed")).to.equal(MAX_SESSIONS - 1);

    const huge = subagent.encode.pdu(Pdu.Ping, []);
    huge.writeUInt32BE(2 ** 21, 16);
    subagent.socket.write(huge);
    await subagent.closed;
    expect(subagent.all(Pdu.Close).map(({ reason }) => reason)).to.eql(Array(MAX_SESSIONS).fill(2));
    expect(master.problems.at(-1).message).to.include("a PDU has more than");
    expect(await (await joinAnother()).register(X)).to.equal("noError");
  });

  it("notifies its subagents of a shutdown, and does not wait out a long timeout", async () => {
    await begin({ handlerTimeout: 50 });
    await subagent.register(X, { seconds: 255 });
    subagent.script = () => "silent";
    const answer = master.manager.get([X]);
    await subagent.gets(Pdu.Get);
    await master.agent.close();
    expect((await answer).status).to.equal("genErr");
    expect((await subagent.gets(Pdu.Close)).reason).to.equal(5);
  });
});
