import { writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect } from "chai";
import { Tag } from "../../agent/ber/tag.js";
import { following, oddDevice } from "../simulator/recorder/odd-device.js";
import { ACME, saved, started } from "../simulator/recording/support.js";
import { newAgent } from "../support/agents.js";
import { scratchFolder } from "../support/environment.js";
import { itRuns } from "../support/pages.js";
import { cli } from "../support/processes.js";

const IF = "1.3.6.1.2.1.2.2.1";
const DEVICE = [
  ["1.3.6.1.2.1.1.2.0|6|1.3.6.1.2.1.31", "SNMPv2-MIB::sysObjectID.0 = IF-MIB::ifMIB"],
  ["1.3.6.1.2.1.1.4.0|4|", 'SNMPv2-MIB::sysContact.0 = ""'],
  ["1.3.6.1.2.1.1.5.0|4|core", "SNMPv2-MIB::sysName.0 = core"],
  [`${IF}.6.3|4x|001a2b3c4d5e`, "IF-MIB::ifPhysAddress.3 = 00:1a:2b:3c:4d:5e"],
  [`${IF}.7.3|66|2`, "IF-MIB::ifAdminStatus.3 = 2"],
  [`${IF}.8.3|2|1`, "IF-MIB::ifOperStatus.3 = up(1)"],
  [`${IF}.9.3|67|8652345`, "IF-MIB::ifLastChange.3 = 8652345 (1d 00:02:03.45)"],
  [
    "1.3.6.1.2.1.4.20.1.3.192.0.2.1|64|255.255.255.0",
    "IP-MIB::ipAdEntNetMask.192.0.2.1 = 255.255.255.0",
  ],
  ["1.3.6.1.2.1.25.2.2.0|2|1024", "HOST-RESOURCES-MIB::hrMemorySize.0 = 1024 KBytes"],
  [
    "1.3.6.1.2.1.31.1.1.1.6.3|70|18446744073709551615",
    "IF-MIB::ifHCInOctets.3 = 18446744073709551615",
  ],
  ["1.3.6.1.4.1.2021.10.1.6.1|68x|9f78043e99999a", "UCD-SNMP-MIB::laLoadFloat.1 = 0.3"],
  [`${ACME}.1|4x|00ff`, "SNMPv2-SMI::enterprises.32473.1 = 00 ff"],
  [`${ACME}.2|4x|6c696e650d0a74776f`, "SNMPv2-SMI::enterprises.32473.2 = line\\r\\ntwo"],
  [`${ACME}.3|68x|9f7a01b3`, "SNMPv2-SMI::enterprises.32473.3 = -77"],
  [`${ACME}.4|68x|9f7b0500ffffffff`, "SNMPv2-SMI::enterprises.32473.4 = 4294967295"],
  [`${ACME}.5|68x|9f780100`, "SNMPv2-SMI::enterprises.32473.5 = 9f 78 01 00"],
];

const ask = (command, { port }, ...args) =>
  cli([command, `127.0.0.1:${port}`, "-cpublic", ...args]);
const linesOf = ({ stdout }) => stdout.split("\n").slice(0, -1);
const device = () => started(saved(DEVICE.map(([line]) => line)));

describe("mibwright walk and get", () => {
  itRuns("docs/walk.md");

  it("prints each value on a line, with its name, label, hint and units", async () => {
    const agent = await device();
    const [all, part] = await Promise.all([
      ask("walk", agent),
      ask("walk", agent, "-v1", "ifTable"),
    ]);
    expect(linesOf(all)).to.deep.equal(DEVICE.map(([, line]) => line));
    expect(linesOf(part)).to.deep.equal(linesOf(all).slice(3, 7));
    expect([all.status, all.stderr, part.status]).to.deep.equal([0, "", 0]);
  });

  it("prints a walk that can be served again", async () => {
    const lines = [
      "1.3.6.1.2.1.1.3.0|67|8652345",
      "1.3.6.1.2.1.3.1.1.2.1.1.192.0.2.1|4x|404142434445",
      "1.3.6.1.2.1.16.19.1.0|4x|f0400040",
      "1.3.6.1.2.1.17.4.3.1.2.0.17.33.231.241.23|2|7",
      "1.3.6.1.2.1.25.3.5.1.2.1|4x|00",
    ];
    const first = await ask("walk", await started(saved(lines)), "-fjson");
    const text = JSON.parse(first.stdout).map(({ name, text }) => `${name} = ${text}`);
    const again = await started(saved(text, "device.txt"));
    expect(again.warnings).to.deep.equal([]);
    expect((await ask("walk", again, "-fjson")).stdout).to.equal(first.stdout);
  });

  it("prints JSON that loses nothing", async () => {
    const all = JSON.parse((await ask("walk", await device(), "--format", "json")).stdout);
    expect(all.map(({ oid }) => oid)).to.eql(DEVICE.map(([line]) => line.split("|")[0]));
    expect(all[0]).to.include({ type: "ObjectIdentifier", value: "1.3.6.1.2.1.31" });
    expect(all[3]).to.include({ type: "OctetString", hex: "001a2b3c4d5e" });
    expect(all[5]).to.eql({
      oid: `${IF}.8.3`,
      name: "IF-MIB::ifOperStatus.3",
      type: "Integer32",
      value: 1,
      label: "up",
      text: "up(1)",
    });
    expect(all[9]).to.include({ type: "Counter64", value: "18446744073709551615" });
    expect(all[10]).to.include({ type: "Opaque", value: 0.3 });
  });

  it("reads a vendor's wide INTEGER, by modules that are listed as for net-snmp", async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, "notes.txt"), "No module.");
    writeFileSync(
      join(folder, "wide.mib"),
      `WIDE-MIB DEFINITIONS ::= BEGIN IMPORTS enterprises FROM RFC1155-SMI OBJECT-TYPE FROM RFC-1212;
      wide OBJECT-TYPE SYNTAX INTEGER (0..4294967295) ACCESS read-only STATUS mandatory
      ::= { enterprises 32473 1 } END`,
    );
    const valueAt = () => ({ tag: Tag.Integer, data: 4_000_000_000 });
    const agent = await oddDevice(following([`${ACME}.1.0`]), { valueAt });
    const walks = ["ALL", `+IF-MIB${delimiter}WIDE-MIB`].map((modules) =>
      ask("walk", agent, "-M", `+${folder}`, "-m", modules, "wide"),
    );
    for (const { stdout, status } of await Promise.all(walks))
      expect([stdout, status]).to.eql(["WIDE-MIB::wide.0 = 4000000000\n", 0]);
  });

  it("does not show a host that may hold a secret", async () => {
    const { status, stderr } = await cli(["get", "s3cret@127.0.0.1", "sysName"]);
    expect(stderr).to.include("give a community with -c").and.not.include("s3cret");
    expect(status).to.equal(2);
  });

  it("gets by name or OID, and reports each value that is not there", async () => {
    const agent = await device();
    const queries = ["sysName", "ifOperStatus.9", `.${IF}.8.3`];
    for (const got of await Promise.all(
      ["-v1", "-v2c"].map((v) => ask("get", agent, v, ...queries)),
    )) {
      expect(linesOf(got)).to.deep.equal([DEVICE[2][1], DEVICE[5][1]]);
      expect(got.stderr).to.match(/^mibwright: ifOperStatus\.9: the device .*\n$/);
      expect(got.status).to.equal(1);
    }
  });

  it("asks with version 3, and shows no password when it is refused", async () => {
    const [auth, priv] = [
      { protocol: "sha256", password: "authpassword" },
      { protocol: "aes", password: "privpassword" },
    ];
    const { agent } = newAgent({ users: [{ name: "ops", auth, priv }], system: { name: "q1" } });
    await agent.start();
    const flags = (password) => ["-uops", "-aSHA-256", "-A", password, "-xAES", "-Xprivpassword"];
    const [good, bad] = await Promise.all(
      ["authpassword", "wrongpassword"].map((each) => ask("get", agent, ...flags(each), "sysName")),
    );
    expect(good.stdout).to.equal("SNMPv2-MIB::sysName.0 = q1\n");
    expect(bad.stderr).to.include("refused").and.not.include("wrongpassword");
    expect(bad.status).to.equal(1);
  });

  it("lets no string of a device's steer the terminal or forge a line", async () => {
    const hostile = "ok: \x1b]0;x\x07\x9b2J\r\nIF-MIB::ifOperStatus.1 = up(1)\u2028\u202e\x7f\0";
    const index = [...Buffer.from("a\u2028\n\x1b")].join(".");
    const oids = ["1.3.6.1.2.1.1.1.0", `${ACME}.1`, `1.3.6.1.6.3.16.1.2.1.3.3.6.${index}`];
    const valueAt = () => ({ tag: Tag.OctetString, data: Buffer.from(hostile) });
    const agent = await oddDevice(following(oids), { valueAt });
    const [text, json] = await Promise.all([ask("walk", agent), ask("walk", agent, "-f", "json")]);
    expect(linesOf(text)).to.have.length(3);
    expect(text.stdout + json.stdout).to.match(/^[ -~\n]+$/);
    expect(JSON.parse(json.stdout)[0].value).to.equal(hostile);
  });

  it("fails with what it has when the device falls silent, and its JSON stays whole", async () => {
    const oids = [1, 2, 3].map((arc) => `${ACME}.${arc}`);
    const fault = (_, number) => (number > 2 ? "silence" : undefined);
    const flags = ["-t1", "-r0", "--repetitions=0", "-fjson"];
    const agent = await oddDevice(following(oids), { fault });
    const cut = await ask("walk", agent, ...flags);
    expect([cut.status, JSON.parse(cut.stdout).map(({ value }) => value)]).to.eql([1, [1, 2]]);
    const none = await ask("walk", agent, ...flags);
    expect([none.status, none.stdout]).to.eql([1, "[]\n"]);
    expect(none.stderr).to.match(/no answer .*\ncheck .* the community/);
  });

  it("names what is wrong with its arguments", async () => {
    const agent = await device();
    const cases = [
      [["walk", "shopMIB"], 2, "name its MIB file with -m"],
      [["get", "7.7"], 2, "7.7 is not an OID"],
      [["walk", "tcp"], 1, "the device has no values at tcp"],
    ];
    await Promise.all(
      cases.map(async ([[command, query], wanted, message]) => {
        const { status, stderr } = await ask(command, agent, query);
        expect(stderr).to.include(message);
        expect(status).to.equal(wanted);
      }),
    );
  });
});
