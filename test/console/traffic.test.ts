// The log, its stream, and missing OIDs.
import { once } from "node:events";
import { connect } from "node:net";
import { expect } from "chai";
import { MAX_STREAMS } from "../../console/api/event-streams.js";
import { MAX_VARBINDS } from "../../console/probe/log-entries.js";
import { TrafficLog, LOG_CAPACITY, MAX_QUEUED } from "../../console/probe/traffic-log.js";
import { MAX_MISSING } from "../../console/probe/missing-oids.js";
import { flagsOf, ops } from "../agent/security/v3.js";
import { asked, CONTACT, Manager, NAME, text, trapReceiver } from "../simulator/device/devices.js";
import { afterTest } from "../support/agents.js";
import { needs } from "../support/environment.js";
import { tool, until } from "../support/processes.js";
import { openConsole, OVEN, ownConsole, switches } from "./consoles.js";

describe("the console's log", () => {
  needs("snmpget");
  const communities = [
    { name: "public", write: "all" },
    { name: "Secret-1", write: "all" },
    { name: "reader" },
  ];
  let lab;
  before(async () => {
    lab = await openConsole([
      "simulate",
      switches(8, { communities, users: [ops] }),
      "--threads",
      "2",
    ]);
  });
  after(() => lab?.stop());

  const managerOf = async (device) =>
    new Manager(Number((await lab.addressOf(device)).split(":")[2]));
  const missingOf = async (device) =>
    (await lab.get(`/devices/${device}/missing`)).missing.map(({ name, count }) => [name, count]);

  it("streams who asked for what and the answer, from every thread", async () => {
    const [all, one] = [await lab.follow(), await lab.follow("?device=2")];
    expect(all.response.headers.get("content-type")).to.include("text/event-stream");
    await lab.snmpget(1, NAME);
    await tool("snmpgetnext", [...flagsOf(ops), await lab.addressOf(2), CONTACT]);
    const get = await all.seen(({ device }) => device === 1);
    expect(get).to.include({
      event: "request",
      version: "2c",
      operation: "get",
      status: "noError",
      failed: false,
    });
    expect([get.from.split(":")[0], get.asked[0].name, get.answer[0].value]).to.deep.equal([
      "127.0.0.1",
      "sysName.0",
      "sw-1",
    ]);
    for (const stream of [all, one]) {
      const next = await stream.seen(({ device }) => device === 2);
      expect([next.user, next.operation, next.answer[0].value]).to.deep.equal([
        ops.name,
        "getnext",
        "sw-2",
      ]);
    }
    expect(one.events()).to.have.length(1);
    expect((await lab.get("/devices/1")).requests).to.equal(1);
  });

  it("reports afterwards why a request was refused, lost, late or failed, though a walk came since", async () => {
    const whileFaulty = async (fault, work) => {
      const { id } = await lab.call("POST", "/devices/3/faults", fault);
      await work();
      await lab.call("DELETE", `/devices/3/faults/${id}`);
    };
    await lab.answers(3, "Guess-2");
    await whileFaulty({ type: "silence" }, () => lab.answers(3));
    await whileFaulty({ type: "error", oid: "sysName" }, () =>
      lab.snmpget(3, "-Cf", CONTACT, NAME),
    );
    const manager = await managerOf(3);
    for (let count = 0; count < 2 * LOG_CAPACITY.ordinary; count++) await manager.get([NAME]);
    await whileFaulty({ type: "delay", by: 30 }, () => manager.get([NAME]));

    const { entries } = await lab.get("/log?device=3&failed=true");
    expect(
      entries.map((each) => [each.status, each.reason, each.errorIndex, each.asked.at(-1).name]),
    ).to.deep.equal([
      ["refused", "unknown-community", undefined, "sysName.0"],
      ["lost", "silence", undefined, "sysName.0"],
      ["genErr", undefined, 2, "sysName.0"],
    ]);
    expect(entries[0].explanation).to.include("add it to `communities`");
    expect((await lab.get("/log?device=3&limit=1")).entries[0].delay).to.equal(30);
    expect((await lab.get("/devices/3")).requestsPerSecond).to.be.above(0);
  });

  it("has one entry for a SET beyond the sender's rights, with the answer and the reason", async () => {
    await tool("snmpset", ["-v2c", "-creader", await lab.addressOf(8), NAME, "s", "mine"]);
    const { entries } = await lab.get("/log?device=8");
    expect(
      entries.map(({ status, reason, asked }) => [status, reason, asked[0].value]),
    ).to.deep.equal([["noAccess", "no-access", "mine"]]);
  });

  it("lists what a GET or a walk did not find, and not where a walk ended", async () => {
    const address = await lab.addressOf(4);
    for (const root of [".1", "1.3.6.1.2.1.1", "1.3.6.1.2.1.2.2.1.5", OVEN]) {
      await asked("snmpwalk", address, root);
      await asked("snmpbulkwalk", address, root);
      await asked("snmpwalk", address, "-v1", root);
    }
    expect(await missingOf(4)).to.deep.equal([]);

    await lab.snmpget(4, NAME, "1.3.6.1.2.1.2.2.1.2.9", "1.3.6.1.2.1.1.5");
    await lab.snmpget(4, "-v1", "-Cf", NAME, "1.3.6.1.2.1.2.2.1.2.9");
    await asked("snmpbulkget", address, "1.3.6.1.2.1.25.2.3");
    await asked("snmpwalk", address, "-v1", "-CI", "1.3.6.1.4.1.99999");
    expect(await missingOf(4)).to.deep.equal([
      ["sysName", 1],
      ["ifDescr.9", 2],
      ["hrStorageTable", 1],
      ["enterprises.99999", 1],
    ]);

    await lab.call("PUT", "/devices/4/values/ifDescr.9", { value: "added" });
    expect(await missingOf(4)).to.have.length(3);
    await lab.call("DELETE", "/devices/4/missing");
    expect(await missingOf(4)).to.deep.equal([]);
  });

  it("shows no community and no key, whether right, wrong or among the values", async () => {
    const communityName = "1.3.6.1.6.3.18.1.1.1.2.1";
    const groupName = `1.3.6.1.6.3.16.1.2.1.3.2.8.${[...Buffer.from("Secret-1")].join(".")}`;
    await lab.call("PUT", `/devices/5/values/${communityName}`, { value: "Secret-1" });
    await lab.call("PUT", `/devices/5/values/${groupName}`, { value: "group" });
    await lab.call("PUT", "/devices/5/values/entLogicalCommunity.1", { value: "Secret-1@7" });
    const stream = await lab.follow("?device=5");
    await lab.answers(5, "Guess-2");
    await asked("snmpwalk", await lab.addressOf(5), "-cSecret-1", "1.3.6.1.6.3");
    await (await managerOf(5)).set([["1.3.6.1.6.3.15.1.2.2.1.6.1", text("Key-3")]]);
    await stream.seen(({ operation }) => operation === "set");
    const paths = [
      "/log",
      "/devices",
      "/devices/5/values",
      "/devices/5/missing",
      "/devices/5/tree?oid=1.3.6.1.6",
      "/devices/5/table?oid=snmpCommunityTable",
    ];
    const shown = stream.text() + JSON.stringify(await Promise.all(paths.map(lab.get)));
    for (const secret of ["Secret-1", "Guess-2", "Key-3", ops.auth.password]) {
      expect(shown)
        .to.not.include(secret)
        .and.not.include([...Buffer.from(secret)].join("."));
    }
    expect(shown).to.include("hidden");
  });

  it("lists the OID of a walk until the device has something beneath it", async () => {
    const own = await ownConsole(["simulate", switches(1)]);
    const address = await own.addressOf(1);
    const missing = async () => (await own.get("/devices/1/missing")).missing;
    const [location, vendor] = ["1.3.6.1.2.1.1.6.0", "1.3.6.1.4.1.99999"];
    for (const oid of [location, "1.3.6.1.2.1.25.2.3", vendor])
      await asked("snmpwalk", address, oid);
    expect((await missing()).map(({ instance }) => instance)).to.deep.equal([
      "sysLocation.0",
      "hrStorageIndex.1",
      "enterprises.99999.1.0",
    ]);
    const add = (name) =>
      own.call("PUT", `/devices/1/values/${name}`, { type: "Integer32", value: 7 });
    await add(vendor);
    expect(await missing()).to.have.length(3);
    for (const { instance } of await missing()) await add(instance);
    expect(await missing()).to.deep.equal([]);
    expect((await asked("snmpgetnext", address, vendor)).join()).to.include("99999.1.0");
  });

  it("gives only the entries after a cursor, from every thread", async () => {
    const { cursor } = await lab.get("/log");
    for (const device of [2, 1, 2]) await lab.snmpget(device, NAME);
    const later = await lab.get(`/log?after=${cursor}`);
    expect(later.entries.map(({ device }) => device)).to.deep.equal([2, 1, 2]);
    expect((await lab.get(`/log?after=${later.cursor}`)).entries).to.deep.equal([]);
  });

  it("logs what became of a notification at each target", async () => {
    const [trap] = (await trapReceiver()).targets;
    const inform = { ...trap, type: "inform", timeout: 50, retries: 0 };
    const own = await ownConsole(["simulate", switches(1, { targets: [trap, inform] })]);
    const send = () => own.call("POST", "/devices/1/notifications", { name: "warmStart" });
    await send();
    await own.call("POST", "/devices/1/faults", { type: "silence" });
    await send();
    const { entries } = await own.get("/log");
    expect(
      entries
        .filter(({ notification }) => notification.name === "warmStart")
        .map(({ to, status, failed }) => [to, status, failed]),
    ).to.deep.equal([
      [trap.address, "sent", false],
      [trap.address, "timeout", true],
      [trap.address, "dropped", true],
      [trap.address, "dropped", true],
    ]);

    await lab.call("POST", "/devices/1/notifications", { name: "warmStart" });
    expect((await lab.get("/log?device=1&limit=1")).entries[0]).to.include({
      status: "dropped",
      explanation: "there are no targets",
    });
  });

  it("shows no secret of a vendor: a known object, one that its MIB names, or a configured value", async () => {
    const secrets = {
      "1.3.6.1.4.1.318.2.1.2.1.3.1": "Known-1",
      [`${OVEN}.9.0`]: "Named-2",
      "1.3.6.1.4.1.99999.1.0": "Secret-1",
    };
    const overrides = Object.fromEntries(
      Object.entries({ ...secrets, "1.3.6.1.4.1.99999.2.0": "Shown-3" }).map(([oid, value]) => [
        oid,
        { type: "OctetString", value },
      ]),
    );
    const own = await ownConsole([
      "simulate",
      switches(1, { communities, devices: [{ overrides }] }),
    ]);
    const walk = (await asked("snmpwalk", await own.addressOf(1), "1.3.6.1.4.1")).join();
    for (const path of ["/devices/1/values", "/log"]) {
      const shown = JSON.stringify(await own.get(path));
      expect(shown).to.include("Shown-3");
      for (const secret of Object.values(secrets)) {
        expect(walk).to.include(secret);
        expect(shown).to.not.include(secret);
      }
    }
  });

  it("bounds an entry, and the list of what is missing", async () => {
    const manager = await managerOf(6);
    for (let batch = 0; batch <= MAX_MISSING.perDevice / 100; batch++) {
      await manager.get(Array.from({ length: 100 }, (_, at) => `1.3.6.1.9.${batch}.${at}`));
    }
    const [entry] = (await lab.get("/log?device=6&limit=1")).entries;
    expect([entry.asked.length, entry.omitted]).to.deep.equal([
      MAX_VARBINDS,
      2 * (100 - MAX_VARBINDS),
    ]);
    expect(await missingOf(6)).to.have.length(MAX_MISSING.perDevice);
  });

  it("goes on answering managers while a reader reads nothing, and then reports what it missed", async () => {
    const reader = connect(Number(new URL(lab.origin).port), "127.0.0.1");
    afterTest(() => reader.destroy());
    reader.write(
      `GET /api/events?device=7 HTTP/1.0\r\nHost: localhost\r\nAuthorization: ${lab.authorization}\r\n\r\n`,
    );
    await once(reader, "readable");
    await lab.call("PUT", "/devices/7/values/sysName.0", { value: "x".repeat(30_000) });
    const manager = await managerOf(7);
    for (let count = 0; count < 2 * MAX_QUEUED.ordinary; count++) {
      expect((await manager.get([NAME])).status).to.equal("noError");
      manager.received.length = 0;
    }
    let hasSkipped = false;
    reader.on("data", (chunk) => (hasSkipped ||= chunk.includes("event: skipped")));
    await until(() => hasSkipped);
  });

  it("bounds the streams, and frees the slot of one that closes, even if it was pipelined", async () => {
    const socket = connect(Number(new URL(lab.origin).port), "127.0.0.1");
    const request = `GET /api/events HTTP/1.1\r\nHost: localhost\r\nAuthorization: ${lab.authorization}\r\n\r\n`;
    socket.write(request.repeat(MAX_STREAMS));
    await once(socket, "data");
    socket.destroy();
    await lab.raw("HEAD", "/api/events", { headers: { authorization: lab.authorization } });
    const streams = [];
    await until(async () => {
      const stream = await lab.follow();
      return stream.response.ok && streams.push(stream) === MAX_STREAMS;
    });
    expect((await lab.attempt("GET", "/events")).status).to.equal(429);
    streams[0].end();
    await until(async () => (await lab.follow()).response.ok);
  });
});

describe("a thread's traffic log", () => {
  const pdu = { varbinds: [] };
  const request = { failed: false, request: pdu, response: pdu };
  const notification = { failed: false, notification: { oid: [1, 3], varbinds: [] } };
  function logOf(devices) {
    const log = new TrafficLog(devices);
    const add = (device, record, time = 0) =>
      log.add({ id: log.nextId(), device, time, ...record });
    return { log, add };
  }

  it("counts what a slow subscriber missed, and still has room for a notification", () => {
    const { log, add } = logOf([1]);
    log.subscribe(1, {}, false);
    for (let time = 0; time < MAX_QUEUED.ordinary + 7; time++) add(1, request, time);
    add(1, notification, 5000);
    const batches = [log.take(1, MAX_QUEUED.ordinary), log.take(1, 9)];
    expect(batches.map(({ entries, skipped }) => [skipped, entries.at(-1).time])).to.deep.equal([
      [7, MAX_QUEUED.ordinary - 1],
      [0, 5000],
    ]);
    expect(log.recent({})).to.have.length(LOG_CAPACITY.ordinary + 1);
  });

  it("keeps a failure while a large fleet's coldStarts fail", () => {
    const devices = Array.from({ length: 5000 }, (_, at) => at + 1);
    const { log, add } = logOf(devices);
    add(7, { failed: true, reason: "silence" });
    for (const device of devices) add(device, { ...notification, failed: true });
    expect(log.recent({ device: 7 }).map(({ reason }) => reason)).to.deep.equal(["silence"]);
  });

  it("keeps a device's requests while another is walked, in order though the clock is set back", () => {
    const { log, add } = logOf([1, 2]);
    for (const time of [9, 3]) add(1, request, time);
    for (let count = 0; count < 5000; count++) add(2, request);
    expect(log.recent({ device: 1 }).map(({ time }) => time)).to.deep.equal([9, 3]);
  });
});
