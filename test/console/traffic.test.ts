// The log, its stream, and the OIDs that a device lacks.
import { once } from "node:events";
import { connect } from "node:net";
import { expect } from "chai";
import { MAX_STREAMS } from "../../console/api/traffic.js";
import { MAX_VARBINDS } from "../../console/probe/log-entries.js";
import { TrafficLog, LOG_CAPACITY, MAX_QUEUED } from "../../console/probe/traffic-log.js";
import { MAX_MISSING } from "../../console/probe/missing-oids.js";
import { flagsOf, ops } from "../agent/security/v3.js";
import { asked, CONTACT, Manager, NAME, text } from "../simulator/device/devices.js";
import { afterTest } from "../support/agents.js";
import { needs } from "../support/environment.js";
import { tool, until } from "../support/processes.js";
import { openConsole, OVEN, switches } from "./consoles.js";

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

  it("tells afterwards why a request was refused, lost, late or failed, though a walk came since", async () => {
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

  it("lists what a GET or a walk asked for in vain, and not where a walk ended", async () => {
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

  it("goes on answering managers while a reader reads nothing, and then tells it what it missed", async () => {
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

  it("bounds the streams, and frees the place of one that is left", async () => {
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

describe("a thread's journal", () => {
  it("gives a reader that lags a count of what it missed, and still has room for a notification", () => {
    const journal = new TrafficLog();
    journal.subscribe(1, {}, false);
    const pdu = { varbinds: [] };
    for (let time = 0; time < MAX_QUEUED.ordinary + 7; time++) {
      journal.add({ device: 1, time, failed: false, request: pdu, response: pdu });
    }
    journal.add({ device: 1, time: 5000, failed: false, sent: { oid: [1, 3], varbinds: [] } });
    const batches = [journal.take(1, MAX_QUEUED.ordinary), journal.take(1, 9)];
    expect(batches.map(({ entries, skipped }) => [skipped, entries.at(-1).time])).to.deep.equal([
      [7, MAX_QUEUED.ordinary - 1],
      [0, 5000],
    ]);
    expect(journal.recent({}, Infinity)).to.have.length(LOG_CAPACITY.ordinary + 1);
  });

  it("keeps a failure while a large fleet sends its coldStarts", () => {
    const journal = new TrafficLog();
    journal.add({ device: 7, time: 0, failed: true, reason: "silence", message: undefined });
    for (let device = 1; device <= 5000; device++) {
      journal.add({ device, time: 1, failed: false, sent: { oid: [1, 3], varbinds: [] } });
    }
    expect(journal.recent({ device: 7 }, 9).map(({ reason }) => reason)).to.deep.equal(["silence"]);
  });
});
