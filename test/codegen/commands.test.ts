import { createSocket } from "node:dgram";
import { once } from "node:events";
import { join } from "node:path";
import { expect } from "chai";
import { dumpModules, lintModule, loadMibs } from "mibwright/codegen";
import { parseHex } from "../../codegen/decode/hex.js";
import { decodePacket } from "../../codegen/decode/packet.js";
import { needs, root } from "../support/environment.js";
import { cli, run, tool } from "../support/processes.js";
import {
  fixture,
  folderWith,
  meaningOf,
  moduleOf,
  oidsOf,
  OLD_SHOP,
  SHOP,
  SHOP_OID,
} from "./helpers.js";

const printed = (text) => dumpModules([moduleOf(text)], "smiv2");

describe("mibwright dump", () => {
  it("lists identifiers in OID order", async () => {
    const { stdout } = await cli(["dump", fixture("SHOP-MIB"), "--format", "identifiers"]);
    const lines = stdout.trimEnd().split("\n");
    expect(lines[0]).to.equal(`SHOP-MIB shop node ${SHOP_OID}`);
    expect(lines)
      .to.include(`SHOP-MIB shopTillStatus column ${SHOP_OID}.1.5.1.10`)
      .and.have.length(33);
    expect([...new Set(lines.map((line) => line.split(" ")[2]))].join(" ")).to.equal(
      "node notification scalar table row column group compliance capabilities",
    );
  });

  it("prints one versioned JSON document, with exact numbers", async () => {
    const { format, modules } = JSON.parse(
      (await cli(["dump", fixture("SHOP-MIB"), "IF-MIB", "-f", "json"])).stdout,
    );
    expect([format, ...modules.map(({ name }) => name)]).to.deep.equal([1, "SHOP-MIB", "IF-MIB"]);
    const { syntax } = modules[0].nodes.find(({ name }) => name === "shopSales");
    expect(syntax).to.deep.equal({
      type: "SNMPv2-SMI::Counter64",
      base: "Counter64",
      ranges: [[0, "18446744073709551615"]],
    });
  });

  it("exits 1 for what is not a module, and 2 for an unknown format", async () => {
    const results = await Promise.all([
      cli(["dump", join(root, "LICENSE")]),
      cli(["dump", "IF-MIB", "-f", "xml"]),
    ]);
    expect(results.map(({ status }) => status)).to.deep.equal([1, 2]);
  });

  it("prints SMIv2 that parses to the same model", () => {
    expect(meaningOf(moduleOf(printed(SHOP)))).to.deep.equal(meaningOf(moduleOf(SHOP)));
    expect(printed(printed(SHOP))).to.equal(printed(SHOP));
  });

  it("converts SMIv1, and keeps every OID", () => {
    const converted = moduleOf(printed(OLD_SHOP));
    expect(converted.language).to.equal("SMIv2");
    expect(oidsOf(converted)).to.deep.equal(oidsOf(moduleOf(OLD_SHOP)));
    expect(lintModule(converted).filter(({ severity }) => severity === "error")).to.deep.equal([]);
    expect(printed(OLD_SHOP))
      .to.include("oldOverload NOTIFICATION-TYPE")
      .and.include("SYNTAX      Counter32");
  });

  it("bounds an SMIv1 index that borrows Integer32", () => {
    const text = OLD_SHOP.replace("SYNTAX INTEGER ", "SYNTAX Integer32 ");
    expect(printed(text)).to.include("SYNTAX      Integer32 (0..2147483647)");
  });

  describe("and smilint", () => {
    needs("smilint");

    it("finds no error in what it prints", async () => {
      const texts = {
        shop: printed(SHOP.replace("é", "e").replace(/shopAgent AGENT[^]*4 \}/, "")),
        old: printed(OLD_SHOP),
        mib2: dumpModules(loadMibs("RFC1213-MIB").requested, "smiv2"),
      };
      const options = {
        cwd: folderWith(texts),
        env: { SMIPATH: join(root, "mib-bindings", "mibs") },
      };
      for (const name of Object.keys(texts)) {
        expect(await run("smilint", ["-c", "/dev/null", `./${name}`], options)).to.deep.equal({
          status: 0,
          stdout: "",
          stderr: "",
        });
      }
    });
  });
});

describe("mibwright translate", () => {
  it("takes names from --module, and from a module on the path that is named", async () => {
    const given = await cli([
      "translate",
      "--module",
      fixture("SHOP-MIB"),
      "shopName.0",
      `.${SHOP_OID}.1.6.1.1.97`,
    ]);
    expect(given.stdout).to.equal(`${SHOP_OID}.1.1.0\nSHOP-MIB::shopUseCount.'a'\n`);
    const named = await cli(["translate", "SHOP-MIB::shop"], {
      env: { MIBDIRS: folderWith({ SHOP }) },
    });
    expect(named.stdout).to.equal(`${SHOP_OID}\n`);
  });

  it("warns of a draft's placeholder number", async () => {
    const cwd = folderWith({ draft: SHOP.replace("32473 5", "32473 xxx") });
    const { stdout, stderr } = await cli(["translate", "--module", "draft", "shop"], { cwd });
    expect(stdout).to.equal("1.3.6.1.4.1.32473.0\n");
    expect(stderr).to.include("error oid-placeholder");
  });

  it("explains each failure, and goes on", async () => {
    const { status, stdout, stderr } = await cli([
      "translate",
      "ifDesc",
      "ifDescr.x",
      "1.3.4294967296",
      "system.sysName.0",
    ]);
    expect([status, stdout]).to.deep.equal([1, "1.3.6.1.2.1.1.5.0\n"]);
    expect(stderr)
      .to.include('did you mean "ifDescr"?')
      .and.include("x is not a value of ifIndex")
      .and.include("from 0 to 4294967295");
  });
});

describe("mibwright decode", () => {
  const GET = "302602010104067075626c6963a019020101020100020100300e300c06082b060102010105000500";
  const library = loadMibs(["SNMPv2-MIB", "IF-MIB"]);

  it("reads hex, a binary file and standard input alike", async () => {
    const file = join(folderWith({ packet: Buffer.from(GET, "hex") }), "packet");
    const results = await Promise.all([
      cli(["decode", ...GET.match(/../g)]),
      cli(["decode", file]),
      cli(["decode", "-"], { input: `${GET}\r\n` }),
    ]);
    for (const { stdout } of results)
      expect(stdout).to.include("name: SNMPv2-MIB::sysName.0").and.equal(results[0].stdout);
  });

  it("refuses input of more than 1 MiB", async () => {
    expect((await cli(["decode", "-"], { input: "30".repeat(600_000) })).stderr).to.include(
      "longer than 1048576 bytes",
    );
  });

  for (const [kind, text] of Object.entries({
    colons: "30:03:02:01:0A",
    "a C array": "0x30, 0x03, 0x02, 0x01, 0x0a",
    "net-snmp's dump":
      "Sending 5 bytes to UDP: [127.0.0.1]:161\n0000: 30 03 02 01  0A                                       0...\n",
    xxd: "00000000: 3003 0201 0a                             0....\n",
    Wireshark: "0000   30 03 02 01 0a   0....\n",
  })) {
    it(`reads hex as ${kind}`, () =>
      expect(Buffer.from(parseHex(text)).toString("hex")).to.equal("300302010a"));
  }

  for (const [digits, offset, message] of [
    ["", 0, "message is missing"],
    [GET.slice(0, -4), 38, "value is missing"],
    [`${GET}00`, 40, "there are octets after the end of the message"],
    [GET.replace("3026", "3080"), 1, "message has an indefinite length, which SNMP forbids"],
    [GET.replace("3026", "3027"), 0, "message claims 39 octets, but only 38 follow"],
    [GET.replace("020101", "020102"), 2, "SNMP has no version 2"],
    [GET.replace("0406", "0206"), 5, "community must be OCTET STRING, but is INTEGER"],
    [GET.replace("a019", "a919"), 13, "expected a PDU, but found the tag 0xa9"],
    [GET.replace("05000500", "05800500"), 28, "name is a malformed OID"],
  ]) {
    it(`reports that ${message}`, () =>
      expect(decodePacket(library, Buffer.from(digits, "hex")).error).to.deep.equal({
        offset,
        message,
      }));
  }

  describe("on what net-snmp sends", () => {
    needs("snmptrap");

    async function decodeTrap(options, rest) {
      const socket = createSocket("udp4");
      await new Promise((resolve) => socket.bind(0, "127.0.0.1", resolve));
      const received = once(socket, "message");
      await tool("snmptrap", [
        ...options.split(" "),
        `127.0.0.1:${socket.address().port}`,
        ...rest.split(" "),
      ]);
      const { lines, error } = decodePacket(library, (await received)[0]);
      socket.close();
      expect(error).to.equal(undefined);
      return lines.map((line) => line.slice(5).trim());
    }

    it("shows a v1 trap and each type of value", async () => {
      const column = ".1.3.6.1.2.1.2.2.1";
      const values = `${column}.8.3 i 2 ${column}.6.3 x 0200000000ff ${column}.10.3 c 4294967295 ${column}.2.3 s eth0 .1.3.4294967295 a 192.0.2.9`;
      expect(
        await decodeTrap("-v1 -c public", `.1.3.6.1.4.1.32473 192.0.2.1 2 0 55 ${values}`),
      ).to.include.members([
        "agent-addr: 192.0.2.1",
        "generic-trap: linkDown(2)",
        "value: INTEGER down(2)",
        "value: OCTET STRING 02:00:00:00:00:ff",
        "value: Counter32 4294967295",
        'value: OCTET STRING "eth0"',
        "name: SNMPv2-SMI::org.4294967295 (1.3.4294967295)",
        "value: IpAddress 192.0.2.9",
      ]);
    });

    it("shows v3, in the clear and encrypted", async () => {
      const user = "-v3 -e 0x80007ed904713031 -u ops -a SHA -A authpassword";
      const clear = await decodeTrap(`${user} -l authNoPriv`, "5 .1.3.6.1.6.3.1.1.5.1");
      expect(clear).to.include.members([
        "msgFlags: auth",
        'userName: "ops"',
        "value: OBJECT IDENTIFIER SNMPv2-MIB::coldStart (1.3.6.1.6.3.1.1.5.1)",
      ]);
      const hidden = await decodeTrap(
        `${user} -l authPriv -x AES -X privpassword`,
        "5 .1.3.6.1.6.3.1.1.5.1",
      );
      expect(hidden.at(-1)).to.match(/^encryptedPDU: \d+ octets$/);
    });
  });
});
