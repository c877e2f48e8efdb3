import { readdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { expect } from "chai";
import { parseOid } from "../../../agent/ber/oid.js";
import { Session } from "../../../agent/manager/session.js";
import { record } from "../../../simulator/recorder/recorder.js";
import { ACME, saved } from "../recording/support.js";
import { following, linesOf, oddDevice } from "./odd-device.js";

const column = (arc, rows) => Array.from({ length: rows }, (_, at) => `${ACME}.1.${arc}.${at + 1}`);
const OIDS = ["1.0.8802.1", ...column(1, 40), ...column(2, 40), ...column(3, 40), "1.3.6.1.6.1"];

const OLD = `${ACME}.1|4|what was there`;

async function recorded({ port }, { timeout = 5000, retries = 0, ...options } = {}) {
  const address = { protocol: "udp", host: "127.0.0.1", port };
  const session = new Session({ address, timeout, retries, version: "2c", community: "public" });
  const [old, warnings] = [saved([OLD]), []];
  const warn = (message) => warnings.push(message);
  const all = { file: old, repetitions: 25, warn, onProgress() {}, ...options };
  const { interruption, failures, file } = await record(session, all);
  const [header, ...lines] = readFileSync(file, "latin1").trimEnd().split("\n");
  return { file, header, lines, warnings, interruption, failures };
}

const whole = (oids) => ({
  lines: linesOf(oids),
  warnings: [],
  interruption: undefined,
  failures: 0,
});

describe("recording a device", () => {
  it("takes its whole tree in few requests", async () => {
    const device = await oddDevice(following(OIDS));
    expect(await recorded(device)).to.deep.include(whole(OIDS));
    expect(device.requests).to.equal(6);
  });

  it("takes only a subtree, if given one", async () => {
    const root = parseOid(`${ACME}.1.2`);
    expect(await recorded(await oddDevice(following(OIDS)), { root })).to.deep.include(
      whole(column(2, 40)),
    );
  });

  it("starts again from 1.3 if the device knows nothing before it", async () => {
    const next = (oid) => (oid === "0.0" ? undefined : following(OIDS)(oid));
    expect(await recorded(await oddDevice(next))).to.deep.include(whole(OIDS.slice(1)));
  });

  for (const [what, fault] of Object.entries({
    "large answers are tooBig": (oids) => (oids.length > 4 ? "tooBig" : undefined),
    "large answers are lost": (oids) => (oids.length > 13 ? "silence" : undefined),
    "GETBULK fails": (oids) => (oids.length > 1 ? "genErr" : undefined),
    "every third request is lost": (_, number) => (number % 3 === 1 ? "silence" : undefined),
  })) {
    it(`loses nothing when ${what}`, async () => {
      const device = await oddDevice(following(OIDS), { fault });
      expect(await recorded(device, { timeout: 50, retries: 4 })).to.deep.include(whole(OIDS));
    });
  }

  for (const [status, bad] of [
    ["tooBig", [OIDS[7]]],
    ["genErr", column(2, 40)],
  ]) {
    it(`passes by only the variables that give ${status}, and says so`, async () => {
      const fault = (oids) => (oids.some((oid) => bad.includes(oid)) ? status : undefined);
      const { lines, warnings, failures } = await recorded(
        await oddDevice(following(OIDS), { fault }),
      );
      expect(failures).to.equal(1);
      expect(lines).to.deep.equal(linesOf(OIDS.filter((oid) => !bad.includes(oid))));
      const before = OIDS[OIDS.indexOf(bad[0]) - 1];
      expect(warnings).to.deep.equal([
        `after ${before} the device answers with ${status}; going on after ${bad.at(-1)}`,
      ]);
    });
  }

  it("follows OIDs that do not increase, and leaves the file in order", async () => {
    const order = [...OIDS.slice(0, 41), ...column(2, 40).reverse(), ...OIDS.slice(81)];
    const result = await recorded(await oddDevice(following(order)));
    expect(result).to.deep.include({ ...whole(OIDS), header: "# mibwright recording, format 1" });
    expect(readdirSync(dirname(result.file))).to.have.length(1);
  });

  for (const [what, back] of Object.entries({
    "repeats an OID": 50,
    "goes round in a circle": 45,
  })) {
    it(`gets past a device that ${what}`, async () => {
      const next = (oid) => (oid === OIDS[50] ? OIDS[back] : following(OIDS)(oid));
      const { lines, warnings, failures } = await recorded(await oddDevice(next));
      expect(failures, "no OID was skipped").to.equal(0);
      expect(lines).to.deep.equal(linesOf(OIDS));
      expect(warnings).to.have.length(1);
      expect(warnings[0]).to.include(
        `after ${OIDS[50]} the device answers with an OID that it gave before`,
      );
    });
  }

  it("counts a loop as a failure if it has to skip OIDs to get out", async () => {
    const next = (oid) => (oid.startsWith(`${ACME}.1.2.`) ? OIDS[41] : following(OIDS)(oid));
    const { lines, failures } = await recorded(await oddDevice(next));
    expect([lines.length, failures]).to.deep.equal([OIDS.length - 39, 1]);
  });

  it("shows no secret index in a warning", async () => {
    const secret = (row) => `1.3.6.1.6.3.18.1.1.1.2.${row}`;
    const oids = [OIDS[1], secret("112.117.98"), secret("113.1"), "1.3.6.1.7.1"];
    const fault = (asked) => (asked.includes(oids[2]) ? "genErr" : undefined);
    const { warnings } = await recorded(await oddDevice(following(oids), { fault }));
    expect(warnings).to.deep.equal([
      "after 1.3.6.1.6.3.18.1.* the device answers with genErr; going on after 1.3.6.1.6.3.18.1.*",
    ]);
  });

  it("corrects only the sign of an unsigned number, and cuts no number short", async () => {
    const sent = [
      [2, 2 ** 31],
      [2, -1],
      [66, -1],
      [65, 2 ** 32 + 5],
      [66, 2 ** 32 + 5],
      [2, 2 ** 32 + 5],
    ];
    const oids = column(1, sent.length);
    const valueAt = (oid) => ({
      tag: sent[oids.indexOf(oid)][0],
      data: sent[oids.indexOf(oid)][1],
    });
    const { lines, warnings } = await recorded(await oddDevice(following(oids), { valueAt }));
    expect(lines.map((line) => line.replace(/.*?\|/, ""))).to.deep.equal([
      "2|2147483648",
      "2|-1",
      "66|4294967295",
      "65|5",
    ]);
    expect(warnings).to.have.length(2);
  });

  it("leaves out exceptions and malformed values", async () => {
    const odd = {
      [OIDS[1]]: { tag: 0x81, data: null },
      [OIDS[2]]: { tag: 0x40, data: Buffer.of(1) },
    };
    const device = await oddDevice(following(OIDS), { valueAt: (oid) => odd[oid] });
    expect(await recorded(device)).to.deep.include({
      lines: linesOf(OIDS.toSpliced(1, 2)),
      warnings: [`skipped ${OIDS[2]}: its value is malformed`],
    });
  });

  it("keeps what it got when the device falls silent", async () => {
    const fault = (_, number) => (number > 2 ? "silence" : undefined);
    const device = await oddDevice(following(OIDS), { fault });
    const { lines, interruption } = await recorded(device, { timeout: 50, retries: 3 });
    expect(lines).to.deep.equal(linesOf(OIDS.slice(0, 26)));
    expect(interruption).to.match(/^no answer from .* within 50 ms, 4 times$/);
  });

  it("leaves the file alone if nothing comes", async () => {
    const device = await oddDevice(following(OIDS), { fault: () => "silence" });
    expect(await recorded(device, { timeout: 10 })).to.include({ header: OLD });
  });

  it("stops at its limits if the OIDs never end", async () => {
    const next = (oid) => `${ACME}.${parseOid(oid).at(-1) + 1}`;
    const { lines, interruption } = await recorded(await oddDevice(next), { maxBytes: 5000 });
    expect(lines.join("\n").length).to.be.within(4000, 5000);
    expect(interruption).to.equal("a recording has at most 5000 bytes");
    const empty = await oddDevice(next, { valueAt: () => ({ tag: 0x81, data: null }) });
    expect(await recorded(empty, { maxOids: 100 })).to.include({
      interruption: "the device has more than 100 OIDs",
    });
  });
});
