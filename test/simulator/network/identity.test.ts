import { writeFileSync } from "node:fs";
import { expect } from "chai";
import { compareOids, parseOid } from "../../../agent/ber/oid.js";
import { Identity } from "../../../simulator/network/identity.js";
import { flagsOf, ops } from "../../agent/security/v3.js";
import { afterTest } from "../../support/agents.js";
import { needs, scratchFolder, shared } from "../../support/environment.js";
import { freePort } from "../../support/ports.js";
import { launchCli, tool, until } from "../../support/processes.js";
import {
  asked,
  Manager,
  NAME,
  ownNetwork,
  refusalOf,
  saved,
  startedLab,
} from "../device/devices.js";
import { arcsOf, sharedFiles, textsUnder, tracesOf, walked } from "../replacement/traces.js";

const MAC = "\x00\x00\x5e\x00\x53\x10";
const PORT_MAC = "\x00\x00\x5e\x00\x53\x11";
const ADDRESS = "\x0a\x0a\x0a\x0a";
const ENGINE_ID = `\x80\x00\x00\x09\x03${PORT_MAC}`;
const PHYS_ADDRESS = "1.3.6.1.2.1.2.2.1.6";
const SERIAL = "1.3.6.1.2.1.47.1.1.1.1.11";
const FDB_PORT = "1.3.6.1.2.1.17.4.3.1.2";
const VENDOR = "1.3.6.1.4.1.32473.1";

const VLAN = `1.3.6.1.2.1.17.1.1.0|4x|00005e005310
${FDB_PORT}.0.0.94.0.83.17|2|0
${FDB_PORT}.0.0.94.0.83.99|2|1
${FDB_PORT}.240.0.0.0.0.1|2|2
`;
const RECORDING = `1.0.8802.1.1.2.1.3.2.0|4x|00005e005310
1.3.6.1.2.1.1.1.0|4|Linux edge7 6.1 (SN: AB1234567) on ledge7
${NAME}|4|edge7.example.net
${PHYS_ADDRESS}.1|4x|00005e005311
1.3.6.1.2.1.4.20.1.2.10.10.10.10|2|10
1.3.6.1.2.1.4.22.1.4.10.10.10.10.5|2|3
1.3.6.1.2.1.4.22.1.4.10.10.10.10.10|2|4
${VLAN}1.3.6.1.2.1.17.2.5.0|4x|800a00005e005310
${SERIAL}.1|4|AB1234567
${SERIAL}.2|4|N/A
${VENDOR}.1.0|4|0000.5E00.5311 at https://10.10.10.10/, not 10.10.10.100
${VENDOR}.2.1.2.5.${arcsOf("edge7")}.9|6|1.3.6.1.2.1.4.20.1.2.10.10.10.10
${VENDOR}.3.0|4x|fe8000000000000002005efffe005311
1.3.6.1.6.3.10.2.1.1.0|4x|800000090300005e005311
1.3.6.1.6.3.15.1.2.2.1.3.11.${arcsOf(ENGINE_ID)}.3.111.112.115|4|ops
`;

function walkOf(device, context?) {
  const variables = device.variablesOf(context);
  return walked((oid) => variables.peekAfter(oid));
}

const valueAt = (variables, oid) => variables.find((each) => each.oid === oid)?.text;

async function named(source, group = {}, lab = {}, options = {}) {
  const network = ownNetwork();
  const devices = [{ name: "core", source, count: 2, range: "addresses", ...group }];
  const definition = { listen: `udp:${network}.1:0`, devices, ...lab };
  return { ...(await startedLab(definition, { onWarning() {}, ...options })), network };
}

function expectInOrder(variables) {
  const oids = variables.map(({ oid }) => parseOid(oid));
  expect(oids.findIndex((oid, at) => at > 0 && compareOids(oids[at - 1], oid) >= 0)).to.equal(-1);
}

describe("a device of a named group", () => {
  const source = () => saved("edge.snmprec", RECORDING);

  it("replaces the recorded identity in values, in text and in indexes", async () => {
    const { devices, network } = await named(source());
    const all = walkOf(devices[1]);
    const mac = valueAt(all, `${PHYS_ADDRESS}.1`);
    const chassis = valueAt(all, "1.0.8802.1.1.2.1.3.2.0");
    const serial = valueAt(all, `${SERIAL}.1`);
    const engineId = valueAt(all, "1.3.6.1.6.3.10.2.1.1.0");
    const written = Buffer.from(mac, "latin1")
      .toString("hex")
      .toUpperCase()
      .match(/.{4}/g)
      .join(".");

    expect(devices.map(({ name }) => name)).to.eql(["core-1", "core-2"]);
    expect(serial).to.match(/^A[A-Z]\d{7}$/);
    expect(Object.fromEntries(all.map(({ oid, text }) => [oid, text]))).to.include({
      [NAME]: "core-2",
      "1.3.6.1.2.1.1.1.0": `Linux core-2 6.1 (SN: ${serial}) on ledge7`,
      [`1.3.6.1.2.1.4.20.1.2.${network}.2`]: "10",
      "1.3.6.1.2.1.4.22.1.4.10.10.10.10.5": "3",
      [`1.3.6.1.2.1.4.22.1.4.10.${network}.2`]: "4",
      "1.3.6.1.2.1.17.1.1.0": chassis,
      "1.3.6.1.2.1.17.2.5.0": `\x80\x0a${chassis}`,
      [`${FDB_PORT}.${arcsOf(mac)}`]: "0",
      [`${SERIAL}.2`]: "N/A",
      [`${VENDOR}.1.0`]: `${written} at https://${network}.2/, not 10.10.10.100`,
      [`${VENDOR}.2.1.2.6.${arcsOf("core-2")}.9`]: `1.3.6.1.2.1.4.20.1.2.${network}.2`,
      [`${VENDOR}.3.0`]: `\xfe\x80\0\0\0\0\0\0\0${mac.slice(1, 3)}\xff\xfe${mac.slice(3)}`,
      [`1.3.6.1.6.3.15.1.2.2.1.3.${engineId.length}.${arcsOf(engineId)}.3.111.112.115`]: "ops",
    });
    expect(all).to.have.length(RECORDING.trim().split("\n").length);
    expectInOrder(all);
    expect(tracesOf([MAC, PORT_MAC, "AB1234567"], all)).to.eql([]);
    for (const { oid } of all) expect(devices[1].get(oid), oid).not.to.equal(undefined);
    expect(devices[1].get(`${FDB_PORT}.${arcsOf(PORT_MAC)}`)).to.equal(undefined);
  });

  it("has its own system ID, where a vendor tells devices apart by one", async () => {
    const productId = "1.3.6.1.4.1.789.1.1.3.0";
    const { devices } = await named(saved("filer.snmprec", `${productId}|4|1234567890\n`));
    const ids = devices.map((device) => valueAt(walkOf(device), productId));
    expect(new Set([...ids, "1234567890"]).size).to.equal(3);
  });

  it("has the same identity in every context of a folder", async () => {
    const folder = scratchFolder();
    saved("public.snmprec", RECORDING, folder);
    for (const name of ["public@10", "vlan-20"]) saved(`${name}.snmprec`, VLAN, folder);
    const { devices } = await named(folder);
    for (const device of devices) {
      const bridge = walkOf(device).filter(({ oid }) => /^1.3.6.1.2.1.17.[14]\./.test(oid));
      for (const context of ["public@10", "vlan-20"])
        expect(walkOf(device, context)).to.eql(bridge);
    }
  });

  it("follows from the seed, and is the same in a shard", async () => {
    const file = source();
    const lab = { listen: "udp:127.0.0.1:0" };
    const second = async (seed, shard?) => {
      const { devices } = await named(file, { range: "ports" }, { ...lab, seed }, { shard });
      return walkOf(devices.find(({ number }) => number === 2));
    };
    const whole = await second(7);
    expect(await second(7, "2/2")).to.eql(whole);
    expect(valueAt(whole, "1.3.6.1.2.1.4.20.1.2.127.128.0.2")).to.equal("10");
    expect(textsUnder(await second(8), PHYS_ADDRESS)).not.to.eql(textsUnder(whole, PHYS_ADDRESS));
  });

  it("shares no MAC address or serial number with another device", () => {
    const identities = Array.from({ length: 50_000 }, (_, at) => new Identity("a", at * 20 + 1, 1));
    const all = identities.flatMap((each) => [
      each.chassisId.toString("hex"),
      each.serial("FDO1622Y10H", 0),
      each.serial("FDO1622Y11H", 1),
      each.serial("1234", 2),
    ]);
    expect(new Set(all).size).to.equal(all.length);
  });

  it("gives way to overrides and to what managers write", async () => {
    const overrides = { [`${SERIAL}.1`]: "AB1234567" };
    const { devices } = await named(
      source(),
      { range: "ports", overrides, writable: true },
      { listen: "udp:127.0.0.1:0" },
    );
    const manager = new Manager(devices[0].port);
    await manager.set([[NAME, { tag: 4, data: Buffer.from("edge7") }]]);
    expect([await manager.read(NAME), await manager.read(`${SERIAL}.1`)]).to.eql([
      "edge7",
      "AB1234567",
    ]);
  });

  it("keeps its identity when the file is reloaded", async () => {
    const file = source();
    const port = await freePort();
    const devices = [{ name: "core", source: file }];
    const lab = saved("lab.json", JSON.stringify({ listen: `udp:127.0.0.1:${port}`, devices }));
    const running = launchCli(["simulate", lab]);
    afterTest(() => running.stop());
    await running.printed(new RegExp(String(port)));
    const manager = new Manager(port);
    const mac = await manager.read(`${PHYS_ADDRESS}.1`);
    writeFileSync(file, `${RECORDING}${VENDOR}.4.0|4x|00005e005311\n`);
    expect(await until(() => manager.read(`${VENDOR}.4.0`)))
      .to.equal(mac)
      .and.not.equal(PORT_MAC);
  });

  it("has a sysName on a MIB module, and on a recording without one", async () => {
    for (const each of ["SNMPv2-MIB", "IF-MIB", saved("bare.snmprec", VLAN)]) {
      const { devices } = await named(each);
      expect(valueAt(walkOf(devices[1]), NAME), each).to.equal("core-2");
    }
  });

  it("serves its source as recorded without a name", async () => {
    const { devices } = await named(source(), { name: undefined });
    expect(devices[1].name).to.equal(undefined);
    expect(tracesOf([ADDRESS], walkOf(devices[1]))).to.have.length.above(3);
  });

  it("is refused if its name is unclear", async () => {
    const refusal = (...names) =>
      refusalOf(
        startedLab({ devices: names.map((name) => ({ name, source: "IF-MIB", count: 2 })) }),
      );
    expect(await refusal("a", "a")).to.include("devices[0] is also named a");
    expect(await refusal("a-2", "a")).to.include("a-2 is also the name of a device of devices[1]");
    expect(await refusal("a b")).to.include("expected a letter");
  });

  describe("to net-snmp", () => {
    needs("snmpbulkwalk");
    it("walks in order, with the engine ID that it discovers", async () => {
      const users = [ops];
      const { devices } = await named(source(), { users, communities: [{ name: "public" }] });
      const [address] = devices[1].addresses;
      const lines = await asked("snmpbulkwalk", address, ".1");
      const oids = new Set(lines.flatMap((line) => /^\.(\S+)/.exec(line)?.[1] ?? []));
      expect([...oids]).to.eql(walkOf(devices[1]).map(({ oid }) => oid));

      const engineId = Buffer.from(valueAt(walkOf(devices[1]), "1.3.6.1.6.3.10.2.1.1.0"), "latin1");
      const flags = [...flagsOf(ops), "-Oqv", "-e", engineId.toString("hex")];
      const { stdout } = await tool("snmpget", [...flags, address, NAME]);
      expect(stdout).to.equal('"core-2"\n');
    });
  });

  describe("on real recordings", () => {
    needs("shared");
    const identifiers = (variables) => ({
      macs: [
        ...new Set(
          variables.filter(({ oid }) => oid.startsWith(`${PHYS_ADDRESS}.`)).map(({ text }) => text),
        ),
      ].filter((mac) => mac.length === 6 && /[^\0]/.test(mac)),
      serials: textsUnder(variables, SERIAL).filter((serial) => /\d{3}/.test(serial)),
    });

    it("leaves no trace of the recorded device, and loses no variable", async () => {
      // The largest ones take too long here.
      for (const file of sharedFiles("recordings").filter((each) => !/huawei|juniper/.test(each))) {
        const listen = `udp:${ownNetwork()}.1:0`;
        const group = { source: file, range: "addresses" };
        const lab = await startedLab(
          { listen, devices: [group, { ...group, name: "a" }] },
          { onWarning() {} },
        );
        const [recorded, own] = lab.devices.map((device) => walkOf(device));
        const { macs, serials } = identifiers(recorded);
        const names = textsUnder(recorded, "1.3.6.1.2.1.1.5");
        expect(tracesOf([...macs, ...serials, ...names], own), file).to.eql([]);
        expect(own.length, file).to.equal(recorded.length + 1 - names.length);
        expectInOrder(own);
      }
    });

    it("has the Cisco's serial number and MAC addresses wherever the recording has", async () => {
      const source = shared("recordings", "cisco-c3750.snmprec.bz2");
      const { devices } = await named(source);
      const plain = await named(source, { name: undefined });
      const counts = [plain.devices[0], ...devices].map((device) => {
        const all = walkOf(device);
        // The recorded engine ID holds a MAC address.
        const macs = [...identifiers(all).macs, valueAt(all, "1.3.6.1.6.3.10.2.1.1.0")];
        const places = [[valueAt(all, `${SERIAL}.1001`)], macs];
        return places.map((each) => tracesOf(each, all).length);
      });
      expect(counts[0][0]).to.equal(4);
      expect(counts[0][1]).to.be.at.least(47);
      expect(counts).to.eql([counts[0], counts[0], counts[0]]);
    });
  });
});
