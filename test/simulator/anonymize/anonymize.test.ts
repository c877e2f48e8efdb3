import { expect } from "chai";
import { IpMap } from "../../../simulator/anonymize/ip-map.js";
import { Substitutes } from "../../../simulator/anonymize/substitutes.js";
import { between, seeded } from "../../../simulator/base/random.js";
import { needs } from "../../support/environment.js";
import { arcsOf, recordingIn, sharedFiles, tracesOf, variablesOf } from "../replacement/traces.js";
import { copyOf, copyOfLines, expectNoTrace } from "./copies.js";

const M = "1.3.6.1.2.1";
const VENDOR = "1.3.6.1.4.1.32473";
const ip = (text) => String.fromCharCode(...text.split("."));
const hex = (text) => Buffer.from(text, "latin1").toString("hex");
const texts = (...lines) => copyOfLines(...lines).map(({ text }) => text);
const bitsOf = (octets) =>
  [...octets].map((each) => each.charCodeAt(0).toString(2).padStart(8, "0")).join("");
const sharedBits = (a, b) => [...`${bitsOf(a)}a`].findIndex((bit, at) => bit !== bitsOf(b)[at]);

describe("anonymizing", () => {
  describe("addresses", () => {
    it("keeps the length of every common prefix, and the special ranges", () => {
      const random = seeded(1);
      for (const length of [4, 16]) {
        const map = new IpMap();
        const octet = () => String.fromCharCode(between(random, 0, 255));
        const any = (start = "") =>
          start + Array.from({ length: length - start.length }, octet).join("");
        for (let round = 0; round < 300; round++) {
          const a = any(String.fromCharCode(between(random, 1, 126)));
          const b = any(a.slice(0, between(random, 1, length)));
          expect(sharedBits(map.substitute(a), map.substitute(b))).to.equal(sharedBits(a, b));
          if (length === 4) expect(map.substitute(a)).not.to.match(/^[\0\x7f\xe0-\xff]/);
        }
      }
    });

    it("reuses no address that it need not, even if one cannot move", () => {
      const network = Array.from({ length: 256 }, (_, at) => ip(`10.${at}.0.0`));
      for (let round = 0; round < 20; round++) {
        const map = new IpMap();
        for (const address of network) map.keepSubnet(address, 16);
        map.keepSubnet(ip("1.0.0.0"), 8);
        map.chooseKey(new Set([ip("1.0.0.0"), ...network]));
        expect(map.substitute(network[7])).not.to.match(/^\n/);
      }
    });

    it("keeps an address that is not set, as text", () => {
      const unset = ["00-00-00-00-00-00", "0000.0000.0000", "00 00 00 00 00 00"];
      expect(texts(...unset.map((text, at) => `${VENDOR}.${at + 1}.0|4|${text}`))).to.eql(unset);
    });

    it("keeps subnets, broadcasts, masks and well-known addresses", () => {
      const [own, mask, network, loopback, group, broadcast] = texts(
        `${M}.4.20.1.1.198.51.100.77|64|198.51.100.77`,
        `${M}.4.20.1.3.198.51.100.77|64|255.255.255.240`,
        `${VENDOR}.1.0|64|198.51.100.64`,
        `${VENDOR}.2.0|64|127.0.0.1`,
        `${VENDOR}.3.0|64|224.0.0.5`,
        `${VENDOR}.4.0|64|198.51.100.79`,
      );
      expect([mask, loopback, group].map(arcsOf)).to.eql([
        "255.255.255.240",
        "127.0.0.1",
        "224.0.0.5",
      ]);
      expect(arcsOf(own)).not.to.equal("198.51.100.77");
      expect(bitsOf(network)).to.equal(`${bitsOf(own).slice(0, 28)}0000`);
      expect(bitsOf(broadcast)).to.equal(`${bitsOf(own).slice(0, 28)}1111`);
    });

    it("gives an address one substitute in every encoding, and another in the next run", () => {
      const lines = [
        `${M}.4.22.1.2.7.192.0.2.9|4x|00005e0053af`,
        `${VENDOR}.1.0|4|00:00:5E:00:53:AF`,
        `${VENDOR}.2.0|4|0000.5e00.53af`,
        `${VENDOR}.3.0|4x|800000005e0053af`,
        `${VENDOR}.4.0|4|192.0.2.9:514`,
        `${VENDOR}.5.0|4x|c000020900a1`,
        `${VENDOR}.6.0|66|3221225993`,
        `${VENDOR}.7.0|6|${M}.4.20.1.1.192.0.2.9`,
        `${VENDOR}.8.0|4|::ffff:192.0.2.9`,
      ];
      const [arp, ...others] = copyOfLines(...lines);
      const [mac, address] = [arp.text, arp.oid.split(".").slice(-4).join(".")];
      expect(others.map(({ text }) => text)).to.eql([
        hex(mac).toUpperCase().match(/../g).join(":"),
        hex(mac).match(/..../g).join("."),
        `\x80\0${mac}`,
        `${address}:514`,
        `${ip(address)}\0\xa1`,
        String(Buffer.from(ip(address), "latin1").readUInt32BE()),
        `${M}.4.20.1.1.${address}`,
        `::ffff:${address}`,
      ]);
      expect([hex(mac), address])
        .not.to.include("00005e0053af")
        .and.not.to.include("192.0.2.9");
      expect(copyOfLines(...lines)[0].text).not.to.equal(mac);
    });
  });

  describe("text", () => {
    it("keeps the model, the version and the ports, without what they quote", () => {
      const [description, objectId, , name, port, alias, serial, model, version, copy] = texts(
        `${M}.1.1.0|4|Linux tokyo7 6.1 on X200, Version 8.3.0.1, SN: QQ123456, 192.0.2.7, a@example.org`,
        `${M}.1.2.0|6|${VENDOR}.10.20.30.40`,
        `${M}.1.4.0|4|Jane`,
        `${M}.1.5.0|4|Tokyo7.example.org`,
        `${M}.2.2.1.2.1|4|Gi0/1 to acme-bank`,
        `${M}.31.1.1.1.18.1|4|acme-bank`,
        `${M}.47.1.1.1.1.11.1|4|QQ123456`,
        `${VENDOR}.1.0|4|X200`,
        `${VENDOR}.2.0|4|8.3.0.1`,
        `${VENDOR}.3.0|4|acme-bank`,
      );
      const host = name.split(".")[0].toLowerCase();
      expect(description).to.include(`Linux ${host} 6.1 on X200, Version 8.3.0.1, SN: ${serial}, `);
      expect(description).not.to.match(/tokyo|QQ123456|192\.0\.2\.7|example/i);
      expect([objectId, model, version]).to.eql([`${VENDOR}.10.20.30.40`, "X200", "8.3.0.1"]);
      expect([port, copy]).to.eql([`Gi0/1 to ${alias}`, alias]);
      expect(alias)
        .to.match(/^[a-z]{4}-[a-z]{4}$/)
        .and.not.equal("acme-bank");
    });

    it("replaces what it cannot classify, in any script and encoding", () => {
      const given = [
        ...["Mallory", "p4$$w0rd!", "+81 555 0100", "20231234", "A1C2F3", "机房一号"].map((text) =>
          Buffer.from(text),
        ),
        Buffer.from("Mallory", "utf16le"),
        Buffer.from("Müllerstraße", "latin1"),
        Buffer.from("bbfab7bfd2bbbac5", "hex"),
        Buffer.from(`${"00".repeat(100)}9c41d7e2a6553b19`, "hex"),
      ].map((octets) => octets.toString("latin1"));
      const copy = copyOfLines(...given.map((text, at) => `${VENDOR}.${at + 1}.0|4x|${hex(text)}`));
      expect(
        tracesOf(
          given.map((text) => text.slice(-6)),
          copy,
        ),
      ).to.eql([]);
    });

    it("keeps states, measurements, dates and bitmaps", () => {
      const given = [
        "Normal",
        "41 C",
        "0.05",
        "2024-01-31 10:00:00",
        "Fan 2 failed",
        "\xff\xf0\0\x01\0\0\0\0\0",
        "\x07\xe8\x01\x1f\x0a\x22\x2d\0",
      ];
      expect(texts(...given.map((text, at) => `${VENDOR}.${at + 1}.0|4x|${hex(text)}`))).to.eql(
        given,
      );
    });

    it("hides a secret's length, also in an index, and a secret that is a common word", () => {
      const copy = copyOfLines(
        `${M}.16.9.1.1.4.1|4|default`,
        `1.3.6.1.6.3.18.1.1.1.2.${arcsOf("s3")}|4|s3`,
      );
      expect(copy.map(({ text }) => text).join()).to.match(/^[a-z]{12},[a-z]{12}$/);
      expect(copy[1].oid).to.equal(`1.3.6.1.6.3.18.1.1.1.2.${arcsOf(copy[1].text)}`);
    });

    it("has a different substitute for every short word", () => {
      const substitutes = new Substitutes();
      const words = Array.from({ length: 256 }, (_, code) => String.fromCharCode(code));
      expect(new Set(words.map((word) => substitutes.text(word))).size).to.equal(words.length);
    });
  });

  describe("indexes without a MIB", () => {
    const table = (entry, indexes, columns = [2, 3, 4]) =>
      columns.flatMap((column) =>
        indexes.map((index) => `${VENDOR}.${entry}.${column}.${index}|2|1`),
      );
    const counted = (text) => `${text.length}.${arcsOf(text)}`;

    for (const [kind, originals, indexOf] of [
      ["strings", ["alice", "bob", "carol"], (text) => `7.${counted(text)}.1`],
      ["IMPLIED strings", ["alice", "mallory", "carol"], arcsOf],
      [
        "MAC addresses",
        ["\x9c\x71\x3a\xef\x15\x20", "\x34\x0a\x98\x36\xa4\x60"],
        (mac) => `3.${arcsOf(mac)}`,
      ],
      [
        "IPv4 addresses",
        ["203.0.113.9", "198.51.100.3", "10.0.0.1"].map(ip),
        (each) => `${arcsOf(each)}.161`,
      ],
      [
        "typed addresses",
        [ip("203.0.113.9"), ip(`32.1.13.184${".0".repeat(11)}.9`)],
        (each) => `${each.length === 4 ? 1 : 2}.${counted(each)}`,
      ],
    ]) {
      for (const columns of [[2, 3, 4], [3]]) {
        it(`replaces ${kind} in a table of ${columns.length} columns, and keeps its rows whole`, () => {
          const copy = copyOfLines(...table("5.2.1", originals.map(indexOf), columns));
          expect(tracesOf(originals, copy)).to.eql([]);
          const indexes = new Set(copy.map(({ oid }) => oid.split(".").slice(11).join(".")));
          expect(indexes.size).to.equal(originals.length);
          const expected = table("5.2.1", [...indexes], columns).map((line) => line.split("|")[0]);
          expect(copy.map(({ oid }) => oid)).to.eql(expected);
        });
      }
    }

    it("leaves numeric indexes, and a table whose OID looks like an address", () => {
      const lines = [
        `${VENDOR}.1.0|64|10.1.2.50`,
        ...table("1.3.10.1", [49, 50, 51]),
        ...table("2.8.1", ["1.1.0.0", "7.2.1.0", "10.1.1.0", "20.3.1.0"]),
      ];
      expect(copyOfLines(...lines).map(({ oid }) => oid)).to.eql(
        lines.map((line) => line.split("|")[0]),
      );
    });
  });

  describe("real devices", () => {
    needs("shared");
    it("leaves no address, name or serial number in a walk or a small recording", async () => {
      const recordings = sharedFiles("recordings").filter((file) =>
        /XP|apc|aruba|eaton|geist|hik|palo/.test(file),
      );
      for (const file of [...recordings, ...sharedFiles("walks")]) {
        const recording = await recordingIn(file);
        await expectNoTrace(variablesOf(recording), () => copyOf(recording), file);
      }
    });
  });
});
