import { existsSync, readFileSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { Tag } from "../../../agent/ber/tag.js";
import { END_OF_MIB_VIEW, NO_SUCH_INSTANCE, NULL } from "../../../agent/ber/value.js";
import { PduType } from "../../../agent/message/pdu.js";
import { Skip } from "../../../simulator/capture/skipped.js";
import { needs, scratchFolder } from "../../support/environment.js";
import { cli, run } from "../../support/processes.js";
import { imported, LINKS, message, packets, pcap, pcapng, response } from "./captures.js";

const [UPTIME, CONTACT, NAME] = [3, 4, 5].map((arc) => `1.3.6.1.2.1.1.${arc}.0`);
const LONG = "x".repeat(200);
const ticks = (data) => ({ tag: Tag.TimeTicks, data });
const under = (community, values) => response(values, { pdu: { community } });

const BOTH_FAMILIES = [
  ...response({ [NAME]: LONG }, { fragmentBytes: 64 }),
  ...response({ [NAME]: LONG }, { from: "2001:db8::1", port: 1161, fragmentBytes: 64 }),
];
const BOTH_FILES = {
  "192.0.2.1": [`${NAME}|4|${LONG}`],
  "2001-db8--1_1161": [`${NAME}|4|${LONG}`],
};

function saved(bytes, name = "it.pcap") {
  const file = join(scratchFolder(), name);
  writeFileSync(file, bytes);
  return file;
}

describe("the formats of a capture", () => {
  for (const [name, link] of Object.entries(LINKS)) {
    it(`include ${name}, in pcap and pcapng of either byte order`, async () => {
      for (const format of [pcap, pcapng]) {
        for (const order of [undefined, (field) => field]) {
          const { lines, skipped, isCut } = await imported(format(BOTH_FAMILIES, { link, order }), {
            chunkBytes: 7,
          });
          expect([lines, skipped, isCut]).to.deep.equal([BOTH_FILES, {}, false]);
        }
      }
    });
  }

  it("include gzip, and sections that differ in byte order and link type", async () => {
    const second = pcapng(response({ [CONTACT]: "ops" }), {
      link: LINKS["raw IP"],
      order: (field) => field,
    });
    const { lines } = await imported(
      gzipSync(Buffer.concat([pcapng(response({ [NAME]: "a" })), second])),
    );
    expect(lines).to.deep.equal({ "192.0.2.1": [`${CONTACT}|4|ops`, `${NAME}|4|a`] });
  });

  it("keep what came before a cut end or damage", async () => {
    const ips = [...response({ [NAME]: "a" }), ...response({ [CONTACT]: LONG })];
    const first = { "192.0.2.1": [`${NAME}|4|a`] };
    for (const whole of [pcap(ips), pcapng(ips), gzipSync(pcap(ips), { level: 0 })]) {
      const { lines, isCut } = await imported(whole.subarray(0, -20));
      expect([lines, isCut]).to.deep.equal([first, true]);
    }
    const start = pcap(ips.slice(0, 1));
    const { lines, interruption } = await imported(Buffer.concat([start, Buffer.alloc(40, 0xff)]));
    expect(lines).to.deep.equal(first);
    expect(interruption).to.include(`damaged at byte ${start.length}`);
  });

  describe("as this test builds them", () => {
    needs("tshark");
    it("are read by tshark too", async () => {
      const sections = Object.values(LINKS).map((link) => pcapng(BOTH_FAMILIES, { link }));
      const args = ["-d", "udp.port==1161,snmp", "-Y", "snmp", "-T", "fields", "-e", "snmp.name"];
      const { stdout } = await run("tshark", ["-r", saved(Buffer.concat(sections)), ...args]);
      expect(stdout).to.equal(`${NAME}\n`.repeat(2 * sections.length));
    });
  });
});

describe("the fragments in a capture", () => {
  const fragmentsOf = (text) => response({ [NAME]: text.repeat(200) }, { fragmentBytes: 128 });

  it("may be repeated and out of order", async () => {
    const [first, second] = fragmentsOf("x");
    expect((await imported(pcap([second, second, first]))).lines["192.0.2.1"]).to.deep.equal([
      `${NAME}|4|${LONG}`,
    ]);
  });

  it("are not joined to those of an earlier datagram with the same identification", async () => {
    for (const format of [pcap, pcapng]) {
      const ips = [fragmentsOf("a")[1], fragmentsOf("b")[0]];
      const { lines, skipped } = await imported(format(ips, { secondsApart: 60 }));
      expect([lines, skipped]).to.deep.equal([{}, { [Skip.Fragment]: 2 }]);
    }
    const { lines } = await imported(pcap([fragmentsOf("a")[0], ...fragmentsOf("x")]));
    expect(lines["192.0.2.1"]).to.deep.equal([`${NAME}|4|${LONG}`]);
  });
});

describe("an imported recording", () => {
  it("has the last value of each OID, in order", async () => {
    const acme = (arc) => `1.3.6.1.4.1.32473.${arc}`;
    const ips = [
      ...response({ [acme(200)]: "a", [acme(16_384)]: "long at first", [acme(3)]: 1 }),
      ...response({ [acme(200)]: "longer now", [acme(16_384)]: "b", [acme(4)]: NO_SUCH_INSTANCE }),
      ...response({
        [acme(3)]: END_OF_MIB_VIEW,
        [acme(5)]: { tag: Tag.IpAddress, data: Buffer.of(1) },
      }),
    ];
    const { lines, skippedValues } = await imported(pcap(ips));
    expect(lines["192.0.2.1"]).to.deep.equal([
      `${acme(3)}|2|1`,
      `${acme(200)}|4|longer now`,
      `${acme(16_384)}|4|b`,
    ]);
    expect([...skippedValues]).to.deep.equal([["malformed", 1]]);
  });

  it("has nothing from messages that do not show the agent's values", async () => {
    const toAgent = { from: "192.0.2.99", to: "192.0.2.1", port: 40_000, toPort: 161 };
    const notification = {
      [UPTIME]: ticks(1),
      "1.3.6.1.6.3.1.1.4.1.0": { tag: Tag.Oid, data: [1, 3] },
    };
    const { lines, skipped } = await imported(
      pcap([
        ...response({ [CONTACT]: "password" }, { ...toAgent, pdu: { type: PduType.Set } }),
        ...response({ [CONTACT]: "password" }),
        ...response({ [NAME]: NULL }, { ...toAgent, pdu: { type: PduType.Get } }),
        ...response({ [NAME]: "a" }),
        ...response({ [NAME]: NULL }, { pdu: { errorStatus: 2, version: 0 } }),
        ...response(notification, { pdu: { type: PduType.Trap } }),
        ...response(notification, toAgent),
        ...packets(Buffer.from("hello")),
        ...packets(message({ [NAME]: "cut" }).subarray(0, -1)),
        response({ [NAME]: LONG })[0].subarray(0, 96),
      ]),
    );
    expect(lines).to.deep.equal({ "192.0.2.1": [`${NAME}|4|a`] });
    expect(skipped).to.deep.equal({
      [Skip.Request]: 2,
      [Skip.SetResponse]: 1,
      [Skip.ErrorResponse]: 1,
      [Skip.Notification]: 2,
      [Skip.NotSnmp]: 1,
      [Skip.Malformed]: 1,
      [Skip.Truncated]: 1,
    });
  });

  it("is shared by communities only if they show the same data", async () => {
    const { lines } = await imported(
      pcap([
        ...under("first", { [UPTIME]: ticks(1), [NAME]: "a" }),
        ...under("second", { [UPTIME]: ticks(2), [NAME]: "a" }),
        ...under("third", { [UPTIME]: ticks(3), [NAME]: "b" }),
        ...under("first@10", { [CONTACT]: "ten" }),
        ...under("other@20", { [CONTACT]: "twenty" }),
      ]),
    );
    expect(lines).to.deep.equal({
      "192.0.2.1": [`${UPTIME}|67|1`, `${NAME}|4|a`],
      "192.0.2.1+2": [`${UPTIME}|67|3`, `${NAME}|4|b`],
      "192.0.2.1@vlan-10": [`${CONTACT}|4|ten`],
      "192.0.2.1+3": [`${CONTACT}|4|twenty`],
    });
  });

  it("has no community in a value or an index, unless secrets are kept", async () => {
    const acme = "1.3.6.1.4.1.32473";
    const capture = pcap([
      ...under("public", {
        [CONTACT]: "the public library",
        [`${acme}.1.0`]: "public",
        [`${acme}.2.0`]: "snmpwalk -cs3cret host",
        [`${acme}.3.0`]: "s3cret@10",
        [`${acme}.4.6.${Buffer.from("s3cret").join(".")}`]: 1,
        "1.3.6.1.6.3.18.1.1.1.2.49": "never used",
      }),
      ...response({ [NAME]: "b" }, { from: "192.0.2.2" }),
    ]);
    expect((await imported(capture)).lines["192.0.2.1"]).to.deep.equal([
      `${CONTACT}|4|the public library`,
    ]);
    const { lines, files } = await imported(capture, { keepSecrets: true });
    expect([lines["192.0.2.1"].length, statSync(files[0]).mode & 0o077]).to.deep.equal([6, 0]);
  });

  it("never replaces a file, and is not written twice", async () => {
    const folder = scratchFolder();
    const namesAfter = async (name) =>
      Object.keys((await imported(pcap(response({ [NAME]: name })), { folder })).lines);
    expect([await namesAfter("a"), await namesAfter("b"), await namesAfter("a")]).to.deep.equal([
      ["192.0.2.1"],
      ["192.0.2.1+2"],
      ["192.0.2.1"],
    ]);
  });
});

describe("mibwright import", () => {
  it("reads standard input, and sums up what it skipped", async () => {
    const out = join(scratchFolder(), "new");
    const input = pcap([
      ...response({ [NAME]: "a" }),
      ...packets(Buffer.from("hello")),
      ...response({}),
    ]).subarray(0, -1);
    const { status, stderr } = await cli(["import", "-", "--out", out], { input });
    expect([status, ...stderr.trim().split("\n")]).to.deep.equal([
      0,
      `recorded 1 value in ${join(out, "192.0.2.1.snmprec")}`,
      "read 2 packets, and used 1 response",
      "skipped 1 packet: not SNMP",
      "standard input is cut short: its last packet is incomplete",
    ]);
    expect(readFileSync(join(out, "192.0.2.1.snmprec"), "latin1")).to.match(
      /^# mibwright recording, format 1\n/,
    );
  });

  it("fails, and writes nothing, without a capture or a response", async () => {
    const out = join(scratchFolder(), "new");
    for (const [file, reason] of [
      [saved(`${NAME}|4|a\n`), "not a pcap or pcapng file"],
      [saved(pcap([])), "it shows no values"],
      [out, "there is no such file"],
    ]) {
      const { status, stderr } = await cli(["import", file, "--out", out]);
      expect([status, existsSync(out)]).to.deep.equal([1, false]);
      expect(stderr).to.include(reason).and.include(file);
    }
  });

  it("is named by simulate and decode, however large the capture is", async () => {
    const large = saved(pcap(BOTH_FAMILIES));
    truncateSync(large, 2 ** 29);
    for (const file of [large, saved(gzipSync(pcapng(BOTH_FAMILIES)))]) {
      for (const args of [
        ["simulate", file, "--check"],
        ["decode", file],
      ])
        expect((await cli(args)).stderr).to.include(`"mibwright import ${file} --out DIR"`);
    }
  });
});
