import { readdirSync } from "node:fs";
import { expect } from "chai";
import { compileModules } from "../../../simulator/synthetic/compile.js";
import { generateData } from "../../../simulator/synthetic/module-data.js";
import { needs, shared } from "../../support/environment.js";
import { FUZZ_SCALE } from "../../support/fuzz.js";
import { RawManager } from "../../support/agents.js";
import { saved, started } from "../recording/support.js";

const object = (name, syntax, place, { access = "read-only", units, more = "" } = {}) => `
${name} OBJECT-TYPE SYNTAX ${syntax} ${units ? `UNITS "${units}"` : ""} MAX-ACCESS ${access}
  STATUS current DESCRIPTION "" ${more} ::= { ${place} }`;

const moduleOf = (body, enterprise = 32473) =>
  saved(
    `ACME-BOX-MIB DEFINITIONS ::= BEGIN
IMPORTS OBJECT-TYPE, enterprises, Integer32, Gauge32, Counter32, Counter64 FROM SNMPv2-SMI
  TEXTUAL-CONVENTION, TruthValue FROM SNMPv2-TC;
box OBJECT IDENTIFIER ::= { enterprises ${enterprise} 1 }
Hundredths ::= TEXTUAL-CONVENTION DISPLAY-HINT "d-2" STATUS current DESCRIPTION "" SYNTAX Integer32
${body}
END`,
    "ACME-BOX-MIB.mib",
  );

const SEEDS = [1, 2, 3, 4, 5, 6, 7, 8];

/** The module's values for each seed. */
function valuesOf(body) {
  const modules = compileModules([moduleOf(body)], [], () => {});
  return SEEDS.map((seed) => generateData(modules, { seed, rows: 3 }, expect.fail)[0].data);
}

/** Each case is a name, a syntax, the value or its bounds, and options. */
function check(cases) {
  const body = cases.map(([name, syntax, , options], at) =>
    object(name, syntax, `box ${at + 1}`, options),
  );
  const all = valuesOf(body.join(""));
  for (const values of all) {
    for (const [name, , wanted] of cases) {
      if (wanted?.length === 2 && Array.isArray(wanted))
        expect(values[name], name).to.be.within(...wanted);
      else if (wanted !== undefined) expect(values[name], name).to.deep.equal(wanted);
    }
  }
  return all;
}

const labels = (list) =>
  `INTEGER { ${list
    .split(" ")
    .map((label, at) => `${label}(${at + 1})`)
    .join(", ")} }`;
const SETTING = { access: "read-write" };

describe("a device that is made from a MIB", () => {
  it("has each status at its normal label", () => {
    check([
      ["boxBatteryStatus", labels("unknown batteryLow batteryNormal"), "batteryNormal"],
      ["boxCoverStatus", labels("other coverOpen coverClosed"), "coverClosed"],
      ["boxSupplyState", labels("nonCritical notOk supplyOK"), "supplyOK"],
      ["boxPeerState", labels("idle connect active opensent established"), "established"],
      ["boxSessionState", labels("closed cookieWait established"), "established"],
      ["boxPeerAdminStatus", labels("stop start"), "start"],
      ["boxAuthState", labels("initialize connecting authenticated"), "authenticated"],
      ["boxDuplexStatus", labels("unknown halfDuplex fullDuplex"), "fullDuplex"],
      ["boxChargerStatus", labels("initialising onBattery floatCharging"), "floatCharging"],
      ["boxWater", labels("leak noLeak"), "noLeak"],
      ["boxFanAlarm", labels("active inactive"), "inactive"],
      ["boxFanFailed", "TruthValue", false],
      ["boxAlarmEnabled", "TruthValue", true],
      ["boxFaults", "BITS { fan(0), power(1), door(2) }", []],
      ["boxAdminStatus", labels("up down"), "up", { ...SETTING, more: "DEFVAL { down }" }],
      ["boxUnitStatus", "Integer32 (0..126)", 0],
      ["boxShutdownDelay", "Integer32 (-1..300)", -1, SETTING],
    ]);
  });

  it("has counted no errors", () => {
    check([
      ["boxInErrors", "Counter32", 0],
      ["boxDroppedPackets", "Counter64", 0n],
      ["boxPortOverLoadCounter", "Counter32", 0],
      ["boxPortShortCounter", "Counter32", 0],
      ["boxAlarmsPresent", "Gauge32", 0],
      ["boxInterrupts", "Counter32", [1, 1e7]],
      ["boxErrorThreshold", "Gauge32", [1, 100]],
    ]);
  });

  it("has plausible quantities at the scale of their units, hint, name or range", () => {
    check([
      ["boxMains", "Integer32", [495, 505], { units: "0.1 Hertz" }],
      ["boxInputVoltage", "Integer32", [220, 240]],
      ["boxRail", "Integer32", [11_000, 13_000], { units: "millivolts" }],
      ["boxOutputVoltage", "Integer32 (1000..3000)", [2200, 2400]],
      ["boxInlet", "Integer32", [180, 300], { units: "tenths of degrees Celsius" }],
      ["boxTemperature", "Hundredths", [1800, 3000]],
      ["boxTempHumidityTempF", "Integer32", [65, 86]],
      ["boxChargeRemaining", "Integer32 (0..100)", [80, 100], { units: "percent" }],
      ["boxCpuLoad", "Gauge32", [500, 6000], { units: "1/100 percent" }],
    ]);
  });

  it("has levels within their capacity, and thresholds in order around their reading", () => {
    const names =
      "TonerMaxCapacity TonerLevel DiskTotal DiskUsed DiskFree QueueLowMark QueueHighMark TempLowCritical TempLowWarning Temp TempHighWarning TempHighCritical";
    for (const values of check(names.split(" ").map((name) => [`box${name}`, "Integer32"]))) {
      expect(values.boxTonerLevel / values.boxTonerMaxCapacity).to.be.within(0.3, 0.7);
      expect(values.boxDiskUsed + values.boxDiskFree).to.equal(values.boxDiskTotal);
      expect(values.boxQueueLowMark).to.be.below(values.boxQueueHighMark);
      const temperatures = names
        .split(" ")
        .slice(-5)
        .map((name) => values[`box${name}`]);
      expect([...new Set(temperatures)].sort((a, b) => a - b)).to.deep.equal(temperatures);
    }
  });

  it("lists no alarms, but has rows in a table that defines them", () => {
    const table = (name, arc, access) =>
      object(`${name}Table`, `SEQUENCE OF E${arc}`, `box ${arc}`, { access: "not-accessible" }) +
      object(`${name}Entry`, `E${arc}`, `${name}Table 1`, {
        access: "not-accessible",
        more: `INDEX { ${name}Id }`,
      }) +
      `\nE${arc} ::= SEQUENCE { ${name}Id Integer32, ${name}Code Integer32 }` +
      object(`${name}Id`, "Integer32 (1..99)", `${name}Entry 1`) +
      object(`${name}Code`, "Integer32", `${name}Entry 2`, { access });
    const [values] = valuesOf(table("boxAlarm", 1) + table("boxUserAlarm", 2, "read-write"));
    expect([values.boxAlarmTable.length, values.boxUserAlarmTable.length]).to.deep.equal([0, 3]);
  });

  it("has a sysObjectID from its vendor's tree, with or without SNMPv2-MIB", async () => {
    const scalar = object("boxWeight", "Integer32", "box 1");
    const products = `
      boxProducts OBJECT IDENTIFIER ::= { box 2 }
      boxSmall OBJECT IDENTIFIER ::= { boxProducts 7 }
      boxSmall100 OBJECT IDENTIFIER ::= { boxSmall 100 }`;
    for (const [sources, wanted] of [
      [[moduleOf(scalar, 99_999)], "1.3.6.1.4.1.99999.1"],
      [["SNMPv2-MIB", moduleOf(scalar + products, 99_999)], "1.3.6.1.4.1.99999.1.2.7.100"],
    ]) {
      const { values } = await new RawManager((await started(sources)).port).get([
        "1.3.6.1.2.1.1.2.0",
      ]);
      expect(values[0].join(".")).to.equal(wanted);
    }
  });
});

describe("devices that are made from vendors' modules", () => {
  needs("shared");
  const BAD =
    /fail|critical|error|(?<!de)fault|alarm|warning|degraded|down(?!load)|lost|broken|dead|offline|major|minor|abnormal/i;
  const isBad = (label) => BAD.test(label) && !/(?:^no|No)(?!n)|clear/.test(label);

  it("start no status at a label such as failed or critical, if it has another", () => {
    const folder = (name) => shared("mibs", "vendor", name);
    let statuses = 0;
    const bad = [];
    for (const vendor of FUZZ_SCALE > 1
      ? readdirSync(folder(""))
      : ["extreme", "fortinet", "vmware"]) {
      const modules = compileModules(
        [folder(vendor)],
        [folder("rfc"), folder("net-snmp")],
        () => {},
      );
      for (const { shape, data } of generateData(modules, { seed: 1, rows: 1 }, () => {})) {
        const tables = Object.entries(shape.mib.tables).map(([name, { columns, index }]) => [
          columns,
          data[name][0],
          index,
        ]);
        for (const [objects, row, index = []] of [[shape.mib.scalars, data], ...tables]) {
          for (const [name, { labels = {} }] of Object.entries(objects)) {
            if (!/Status|State|Health|Condition/.test(name) || index.includes(name)) continue;
            if (Object.keys(labels).every(isBad)) continue;
            statuses++;
            if (isBad(String(row?.[name]))) bad.push(`${name} = ${row[name]}`);
          }
        }
      }
    }
    expect(statuses).to.be.above(100);
    expect(bad).to.deep.equal([]);
  });
});
