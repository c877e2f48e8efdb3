// Each deviation that agent/manager/deviations.ts names, from a device whose bytes are made here.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { ifMib } from "mibwright/mibs";
import { BerReader } from "../../agent/ber/reader.js";
import type { Deviation } from "../../agent/manager/deviations.js";
import { readVersion } from "../../agent/message/community-message.js";
import { PduType, readPdu } from "../../agent/message/pdu.js";
import { reportPdu } from "../../agent/message/reports.js";
import { encodeV3Message } from "../../agent/message/v3-message.js";
import { UserKeys } from "../../agent/security/user-keys.js";
import { ENGINE_ID, ops, parseV3 } from "../agent/security/v3.js";
import { following, oddDevice } from "../simulator/recorder/odd-device.js";
import { afterTest, newAgent } from "../support/agents.js";
import { root, scratchFolder } from "../support/environment.js";
import { cli } from "../support/processes.js";
import { clientOf, collect, rejection } from "./client/support.js";

const OID = "1.3.6.1.4.1.1.0";
const tlv = (tag, ...hex) =>
  tag + (hex.join("").length / 2).toString(16).padStart(2, "0") + hex.join("");

async function bound(address = "127.0.0.1", port = 0) {
  const socket = createSocket("udp4").bind(port, address);
  afterTest(() => socket.close());
  await once(socket, "listening");
  return socket;
}

/** It has one variable, and answers in v1 or v2c with the given parts in hex. */
async function communityDevice(parts) {
  const { value = "020107", name = "2b060104010100", error = "020100020100" } = parts;
  const { padding = "", community = "70726976617465", alter = (hex) => hex } = parts;
  const socket = await bound();
  const { port } = socket.address();
  const sender = (await parts.sender?.(port)) ?? socket;
  socket.on("message", (bytes, from) => {
    const reader = new BerReader(bytes);
    const [version, , request] = [readVersion(reader), reader.octets(), readPdu(reader)];
    const isPastEnd = request.type !== PduType.Get && request.varbinds[0].oid.join(".") === OID;
    const id = tlv("02", request.requestId.toString(16).padStart(8, "0"));
    const list = tlv("30", tlv("30", tlv("06", name), value, padding));
    const pdu = tlv("a2", id, isPastEnd ? "020102020101" : error, list, padding);
    const message = tlv(
      "30",
      `02010${parts.version ?? version}`,
      tlv("04", community),
      pdu,
      padding,
    );
    sender.send(Buffer.from(alter(message), "hex"), from.port, from.address);
  });
  return port;
}

/** It echoes each GET with the value 7. `alter` may change what it would send. */
async function v3Device({ engineId: hex = ENGINE_ID, alter = (reply) => reply, trailer = "" }) {
  const [socket, engineId] = [await bound(), Buffer.from(hex, "hex")];
  const keys = new UserKeys(ops, engineId, true);
  socket.on("message", (bytes, from) => {
    const { id, level, pdu: request, boots: claimed } = parseV3(bytes, ops);
    const varbinds = request.varbinds.map(({ oid }) => ({ oid, value: { tag: 2, data: 7 } }));
    const report = (counter, seal) => ({ seal, pdu: reportPdu(counter, 1, 0), counter });
    const {
      seal,
      pdu,
      boots = 5,
      contextEngineId = engineId,
    } = alter(
      level === 0
        ? report("usmStatsUnknownEngineIDs", { userName: Buffer.alloc(0) })
        : claimed !== 5
          ? report("usmStatsNotInTimeWindows", { userName: keys.userName, auth: keys.auth })
          : { seal: keys, pdu: { ...request, type: PduType.Response, varbinds } },
    );
    const scope = { contextEngineId, contextName: Buffer.alloc(0) };
    const message = encodeV3Message(id, { engineId, boots, time: 0 }, seal, scope, pdu);
    socket.send([message, Buffer.from(trailer, "hex")], from.port, from.address);
  });
  return socket.address().port;
}

async function proxyOf(port, options) {
  const upstream = { address: `127.0.0.1:${port}`, timeout: 5000, ...options };
  const credentials = options?.user ? {} : { community: "private" };
  const { agent } = newAgent({
    proxies: [{ subtree: "1.3.6.1", hideOwn: true, ...credentials, ...upstream }],
  });
  await agent.start();
  return agent.port;
}

const SEVEN = ["Integer32", 7];
const noClock = (reply) =>
  reply.counter === "usmStatsUnknownEngineIDs" ? { ...reply, boots: 0 } : reply;

/** By name: the device, and the type and value that must be read from it. */
const COMMUNITY = {
  otherPort: [{ sender: () => bound() }, ...SEVEN],
  otherAddress: [
    { sender: (port) => (process.platform === "linux" ? bound("127.0.0.2", port) : bound()) },
    ...SEVEN,
  ],
  trailingBytes: [{ alter: (hex) => `${hex}00ff00` }, ...SEVEN],
  innerPadding: [{ padding: "0000" }, ...SEVEN],
  otherVersion: [{ version: 0 }, ...SEVEN],
  otherCommunity: [{ community: "" }, ...SEVEN],
  v2TypesInV1: [{ value: "46050100000000" }, "Counter64", 2n ** 32n],
  strayErrorIndex: [{ error: "020100020118" }, ...SEVEN],
  missingLeadingZero: [{ value: "4204ffffffff" }, "Gauge32", 2 ** 32 - 1],
  unsignedInteger: [{ value: "02050080000000" }, "Integer32", 2 ** 31],
  wideCounter: [{ value: "41050100000005" }, "Counter32", 5],
  paddedNumber: [{ value: tlv("46", "00".repeat(11), "07") }, "Counter64", 7n],
  paddedArc: [
    { name: "2b06010401800100", value: "06052b80818000" },
    "ObjectIdentifier",
    "1.3.16384",
  ],
  emptyOid: [{ value: "0600" }, "ObjectIdentifier", "0.0"],
  obsoleteType: [{ value: "470107" }, "Gauge32", 7],
  nullWithContent: [{ value: "050100" }, "Null", null],
};

const V3 = {
  "invalidEngineId of four bytes": { engineId: "00000009" },
  "invalidEngineId of zeros": { engineId: "00".repeat(12) },
  "trailingBytes in v3": { trailer: "0000" },
  noClockInDiscovery: { alter: noClock },
  unsignedClockReport: {
    alter: (reply) =>
      noClock(reply.counter ? { ...reply, seal: { userName: reply.seal.userName } } : reply),
  },
  emptyScope: { alter: (reply) => ({ ...reply, contextEngineId: Buffer.alloc(0) }) },
};

const IF_MTU = "1.3.6.1.2.1.2.2.1.4";
const CELLS = Array.from({ length: 90 }, (_, at) => `${IF_MTU}.${at + 1}`);
const WALKS = {
  ignoresGetBulk: [
    following(CELLS),
    (_oids, _number, type) => (type === PduType.GetBulk ? "silence" : undefined),
  ],
  losesLargeResponses: [following(CELLS), (oids) => (oids.length > 7 ? "silence" : undefined)],
  failsGetBulk: [following(CELLS), (oids) => (oids.length > 1 ? "genErr" : undefined)],
  noSuchNameInV2: [following(CELLS), (oids) => (oids.length === 0 ? "noSuchName" : undefined)],
  unorderedOids: [
    (oid) =>
      oid === IF_MTU
        ? CELLS.at(-1)
        : oid === CELLS[0]
          ? undefined
          : following(CELLS.toReversed())(oid),
  ],
  repeatedOid: [(oid) => (oid === CELLS[40] ? CELLS[30] : following(CELLS)(oid))],
};

describe("a device that bends the rules", () => {
  it("has a test here for each named deviation", () => {
    const source = readFileSync(join(root, "agent", "manager", "deviations.ts"), "utf8");
    const tested = Object.keys({ ...COMMUNITY, ...V3, ...WALKS, unreadableValue: true });
    const named: Deviation[] = [...source.matchAll(/^ {2}\| "(\w+)"/gm)].map(([, name]) => name);
    expect(named).to.have.members([...new Set(tested.map((name) => name.split(" ")[0]))]);
  });

  for (const [name, [parts, type, value]] of Object.entries(COMMUNITY)) {
    it(`is read by the client and a proxy: ${name}`, async () => {
      const [port, expected] = [await communityDevice(parts), [{ oid: OID, type, value }]];
      for (const version of ["1", "2c"]) {
        const direct = clientOf(port, { version });
        expect(await direct.get([OID])).to.eql(expected);
        expect(await collect(direct.walk("1.3.6.1.4"))).to.eql(expected);
        if (value !== null)
          expect(await clientOf(await proxyOf(port, { version })).get([OID])).to.eql(expected);
      }
    });
  }

  for (const [name, parts] of Object.entries(V3)) {
    it(`is read by the client and a proxy: ${name}`, async () => {
      const port = await v3Device(parts);
      for (const client of [
        clientOf(port, { user: ops }),
        clientOf(await proxyOf(port, { user: ops })),
      ])
        expect(await client.get([OID])).to.eql([{ oid: OID, type: "Integer32", value: 7 }]);
    });
  }

  for (const [name, [next, fault]] of Object.entries(WALKS)) {
    it(`is walked and listed whole: ${name}`, async () => {
      const { port } = await oddDevice(next, { fault });
      const options = { timeout: 100, retries: 50 };
      const walked = await collect(clientOf(port, options).walk(IF_MTU));
      expect(walked.map(({ oid }) => oid)).to.have.members(CELLS);
      const rows = await clientOf(port, options)
        .use(ifMib)
        .list("ifTable", { columns: ["ifMtu"] });
      expect(rows).to.eql(CELLS.map((_, at) => ({ ifIndex: at + 1, ifMtu: at + 1 })));
    });
  }

  for (const name of ["ignoresGetBulk", "losesLargeResponses", "failsGetBulk"]) {
    it(`is walked whole through a proxy: ${name}`, async () => {
      const { port } = await oddDevice(WALKS[name][0], { fault: WALKS[name][1] });
      const front = clientOf(await proxyOf(port, { timeout: 200, retries: 10 }));
      expect((await collect(front.walk(IF_MTU))).map(({ oid }) => oid)).to.eql(CELLS);
    });
  }

  it("loses only the value itself: unreadableValue", async () => {
    for (const value of ["0200", "4000", "40080102030405060708"]) {
      expect(await clientOf(await communityDevice({ value })).get([OID])).to.eql([
        { oid: OID, type: "undecoded", value: Buffer.from(value.slice(4), "hex") },
      ]);
    }
  });

  it("is read by get, walk and record", async () => {
    const parts = {
      ...COMMUNITY.otherPort[0],
      ...COMMUNITY.trailingBytes[0],
      ...COMMUNITY.v2TypesInV1[0],
    };
    const flags = [`127.0.0.1:${await communityDevice(parts)}`, "-v1", "-cpublic"];
    const file = join(scratchFolder(), "odd.snmprec");
    const [get, walk] = await Promise.all([
      cli(["get", ...flags, OID]),
      cli(["walk", ...flags]),
      cli(["record", ...flags, "--out", file]),
    ]);
    expect([get.stdout, walk.stdout]).to.eql(
      Array(2).fill("SNMPv2-SMI::enterprises.1.0 = 4294967296\n"),
    );
    expect(readFileSync(file, "latin1")).to.include(`${OID}|70|4294967296\n`);
  });
});

describe("a reply that cannot be used", () => {
  const quickly = { timeout: 100, retries: 5 };
  const response = (change) => ({
    alter: (reply) => (reply.counter ? reply : { ...reply, ...change(reply.seal) }),
  });
  const otherKeys = new UserKeys(ops, Buffer.alloc(5), true);

  for (const [reason, start, options] of [
    ["a value is cut short", () => communityDevice({ alter: (hex) => hex.slice(0, -4) })],
    ["expected tag 0x30", () => communityDevice({ alter: () => "68656c6c6f" })],
    ["a malformed OID", () => communityDevice({ name: "2b86" })],
    [
      "another security level",
      () =>
        v3Device({ engineId: "00000000", ...response(({ userName }) => ({ seal: { userName } })) }),
      { user: ops },
    ],
    [
      "a wrong digest",
      () =>
        v3Device({
          trailer: "00",
          ...response((keys) => ({ seal: { ...keys, auth: otherKeys.auth } })),
        }),
      { user: ops },
    ],
  ]) {
    it(`is reported as that, and not as a timeout: ${reason}`, async () => {
      const error = await rejection(clientOf(await start(), { ...quickly, ...options }).get([OID]));
      expect(error).to.include({ kind: "malformed" });
      expect(error.message).to.include(`cannot be read: ${reason}`);
    });
  }

  it("moves no clock that a signed message has set", async () => {
    let isForging = false;
    const forged = {
      seal: { userName: Buffer.from("ops") },
      pdu: reportPdu("usmStatsNotInTimeWindows", 1, 0),
      boots: 1,
    };
    const client = clientOf(await v3Device({ alter: (reply) => (isForging ? forged : reply) }), {
      user: ops,
    });
    await client.get([OID]);
    isForging = true;
    expect(await rejection(client.get([OID]))).to.include({ kind: "refused" });
  });
});
