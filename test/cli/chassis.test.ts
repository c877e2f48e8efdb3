import { mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { expect } from "chai";
import { readChassis, serveChassis } from "../../cli/chassis.js";
import { cells, Nms } from "../mib-bindings/jtec/lab.js";
import { newAgent } from "../support/agents.js";
import { scratchFolder } from "../support/environment.js";
import { until } from "../support/processes.js";

const entry = (address, more = "") =>
  `  - { address: "${address}", type: combo, version: 3${more} }\n`;
const chassisOf = (...entries) => `modules:\n${entries.join("")}`;

function saved(content) {
  const file = join(scratchFolder(), "chassis.yaml");
  writeFileSync(file, content);
  return file;
}

describe("reading a chassis file", () => {
  const read = (content) => [...readChassis(saved(content)).values()];

  it("takes an address as it was typed", () => {
    const TYPED = { "01": "01", 2: "02", 10: "10", "1e10": "1e10", "0x0A": "0a", "0A:2": "0a02" };
    for (const [typed, address] of Object.entries(TYPED)) {
      const [{ card }] = read(`modules:\n  - address: ${typed}\n    type: combo\n    version: 1\n`);
      expect(card.address, typed).to.equal(address);
    }
  });

  it("reads JSON, other encodings and other spellings alike", () => {
    const card = { address: "01", type: "isdn-basic-rate-te", version: 3, serialNumber: "007" };
    const expected = read(JSON.stringify({ modules: [card] }));
    expect(expected[0].card).to.include({ ...card, subType: "none" });
    const text =
      "modules:\r\n- {address: 01, type: ISDN_Basic_Rate_TE, version: '3', serialNumber: 007}";
    expect(read(text)).to.deep.equal(expected);
    expect(read(Buffer.from(`\uFEFF${text}`, "utf16le"))).to.deep.equal(expected);
  });

  it("takes false and nothing as no failure", () => {
    const values = ["false", "null", '""', "true", "fire", "503"];
    const entries = values.map((value, at) => entry(`0${at}`, `, failed: ${value}`));
    expect(read(chassisOf(...entries)).map(({ failed }) => failed)).to.deep.equal([
      ...[undefined, undefined, undefined],
      ...["no reason given", "fire", "503"],
    ]);
  });

  it("holds from no modules to 1,000", () => {
    const entries = Array.from({ length: 1001 }, (_, at) => entry(`${at}`.padStart(4, "0")));
    expect(read("modules:\n")).to.deep.equal([]);
    expect(read(chassisOf(...entries.slice(1)))).to.have.length(1000);
    expect(() => read(chassisOf(...entries))).to.throw("modules: expected at most 1000");
  });

  it("names the line and the cause of an error", () => {
    const ERRORS = [
      [entry("1"), ":3: modules[1].address: an earlier module has the address 01 too"],
      [entry("slot"), ":3: modules[1].address: expected octets in hex"],
      [entry("02", ", faild: x"), /:3: modules\[1\].faild: unknown key.*"failed"/],
      [
        entry("02").replace("combo", "modem"),
        ":3: modules[1].type: expected one of other, resource",
      ],
      [entry("02").replace(", version: 3", ""), ":3: modules[1].version: missing"],
      [entry("02").slice(0, 20), ":3: this is not valid YAML"],
    ];
    for (const [second, message] of ERRORS) {
      expect(() => read(chassisOf(entry("01"), second))).to.throw(message);
    }
    expect(() => read("")).to.throw("modules: missing");
  });
});

describe("watching a chassis file", () => {
  const UPGRADE = cells("ModGenCfg", 1, {
    UploadType: "older-version",
    Version: 5,
    UploadFilename: "a.img",
  });

  async function watching(file, options) {
    const { agent } = newAgent(options);
    const lines = [];
    const jtec = serveChassis(agent, file, (level, line) =>
      lines.push(`${level}: ${[line].flat().join("\n")}`),
    );
    await agent.start();
    const states = () =>
      Object.fromEntries(jtec.modules().map((each) => [each.address, each.state]));
    return {
      agent,
      jtec,
      nms: new Nms(agent.port),
      becomes: (expected) =>
        until(
          () => isDeepStrictEqual(states(), expected),
          () => lines.join("\n"),
        ),
      says: (pattern) =>
        until(
          () => lines.some((line) => pattern.test(line)),
          () => pattern,
        ),
    };
  }

  it("signs on, fails, repairs, replaces and signs off, and touches nothing else", async () => {
    const file = saved(
      chassisOf(entry("01"), entry("02"), entry("03", ", failed: fire"), entry("04"), entry("05")),
    );
    const { jtec, nms, becomes } = await watching(file);
    const [untouched] = jtec.modules();
    await nms.set({ MgrCfgModsActvMax: 5 });
    const replaced = entry("04", ", serialNumber: B");
    writeFileSync(
      file,
      chassisOf(entry("06"), replaced, entry("03"), entry("02", ", failed: flood"), entry("01")),
    );
    await becomes({
      "01": "active",
      "02": "failed",
      "03": "active",
      "04": "active",
      "06": "active",
    });
    const [first, failed, repaired, other] = jtec.modules();
    expect(first).to.deep.equal(untouched);
    expect(failed).to.include({ stateChangeReason: "flood", signOns: 1, failures: 1 });
    expect(repaired).to.include({ signOns: 2, signOffs: 0, failures: 1 });
    expect(other).to.include({ serialNumber: "B", signOns: 1 });
  });

  it("follows saves by rename, time after time", async () => {
    const file = saved(chassisOf(entry("01")));
    const { becomes } = await watching(file);
    for (const address of ["02", "03"]) {
      writeFileSync(`${file}~`, chassisOf(entry(address)));
      renameSync(`${file}~`, file);
      await becomes({ [address]: "active" });
    }
  });

  it("follows a link whose folder is swapped, as a mounted ConfigMap's is", async () => {
    const folder = scratchFolder();
    const publish = (address) => {
      mkdirSync(join(folder, address));
      writeFileSync(join(folder, address, "chassis.yaml"), chassisOf(entry(address)));
      symlinkSync(address, join(folder, "next"));
      renameSync(join(folder, "next"), join(folder, "data"));
    };
    publish("01");
    symlinkSync("data/chassis.yaml", join(folder, "chassis.yaml"));
    const { becomes } = await watching(join(folder, "chassis.yaml"));
    publish("02");
    await becomes({ "02": "active" });
  });

  it("reports a file that is bad, empty or gone, changes nothing, and takes the next good one", async () => {
    const file = saved(chassisOf(entry("01")));
    const { jtec, says, becomes } = await watching(file);
    const before = jtec.modules();
    writeFileSync(file, chassisOf(entry("02"), entry("slot")));
    await says(/^error: .*chassis.yaml:3: .*\nthe chassis stays as it was/);
    writeFileSync(file, "");
    await says(/modules: missing/);
    rmSync(dirname(file), { recursive: true });
    await says(/no such file/);
    expect(jtec.modules()).to.deep.equal(before);
    mkdirSync(dirname(file));
    writeFileSync(file, chassisOf(entry("01"), entry("02")));
    await becomes({ "01": "active", "02": "active" });
    expect(jtec.modules()[0]).to.deep.equal(before[0]);
  });

  it("waits for the end of a save whose parts would each be valid", async () => {
    const file = saved(chassisOf(entry("01"), entry("02")));
    const { jtec, becomes } = await watching(file);
    // Timers fire in order, so however loaded the machine is, the watcher sees each part briefly.
    for (const part of ["", "modules:\n", entry("01"), entry("02"), entry("03")]) {
      writeFileSync(file, part, { flag: part === "" ? "w" : "a" });
      await new Promise((resolve) => setTimeout(resolve, 120));
    }
    await becomes({ "01": "active", "02": "active", "03": "active" });
    expect(jtec.modules().map(({ signOns }) => signOns)).to.deep.equal([1, 1, 1]);
  });

  it("serves any text that an entry holds", async () => {
    const file = saved("modules: []");
    const { nms, becomes } = await watching(file);
    const texts = `, serialNumber: "Zürich\\0", description: "\\ud800", failed: ${"é".repeat(300)}`;
    writeFileSync(file, chassisOf(entry("01", texts)));
    await becomes({ "01": "failed" });
    await nms.sees({
      "ModGenStHwSerNo.1": "Zürich\0",
      "ModGenStDesc.1": "\uFFFD",
      "ModGenStStateChangeRsn.1": "é".repeat(127),
    });
  });

  it("lets a card keep its image when it is put back, until its version is edited", async () => {
    const [file, state] = [saved("modules: []"), scratchFolder()];
    const listed = chassisOf(entry("01", ", uploadTime: 0"));
    const first = await watching(file, { state });
    await first.nms.set(UPGRADE);
    for (const [text, states] of [
      [listed, { "01": "active" }],
      ["modules: []", {}],
      [listed, { "01": "active" }],
    ]) {
      writeFileSync(file, text);
      await first.becomes(states);
    }
    const upgraded = { softwareVersion: 5, stateChangeReason: "signed on" };
    expect(first.jtec.modules()[0]).to.include({ ...upgraded, signOns: 2 });
    expect(first.jtec.signOn(first.jtec.cards()[0]).module, "as by the console").to.include(
      upgraded,
    );
    await first.agent.close();

    const { jtec, says } = await watching(file, { state });
    expect(jtec.modules()[0]).to.include(upgraded);
    writeFileSync(file, listed.replace("version: 3", "version: 4"));
    await says(/module 01 is uploading/);
  });

  it("plays uploads as the entries say, and logs why a card is ignored", async () => {
    const file = saved("modules: []");
    const { nms, becomes, says } = await watching(file);
    await nms.set({ ...UPGRADE, MgrCfgModsActvMax: 3 });
    const failing = entry("02", ", uploadFails: bad flash, uploadTime: 0");
    writeFileSync(
      file,
      chassisOf(entry("01"), failing, entry("03", ", uploadTime: 600000"), entry("04")),
    );
    await becomes({ "01": "active", "02": "failed", "03": "uploading" });
    await says(/module 02 is failed: upload failed: bad flash/);
    await says(/^warn: module 04 is ignored: the limit of modules present is 3/);
  });
});
