// Damaged files of each of snmpsim's line formats, read as `mibwright snmpsim` reads them.
import { expect } from "chai";
import { compareOids } from "../../../agent/ber/oid.js";
import { MAX_MULTIPLEXES } from "../../../simulator/recording/builder.js";
import { RecordingReader } from "../../../simulator/recording/reader.js";
import { snmpsimDialect } from "../../../simulator/snmpsim/dialect.js";
import { damage, FUZZ_SCALE, randomSource } from "../../support/fuzz.js";
import { ACME } from "../recording/support.js";

const V3 = "version=3,user=u,authkey=Secret123,privkey=Secret456";
const FILES = {
  "f.sapwalk": [
    " , OctetString , a, b",
    " , OctetString , 0x00ff",
    " , Gauge , 5",
    " , IpAddress , 192.0.2.1",
  ],
  "f.dump": ['|6|"a b"', "|6|Hex: 0.1b", "|9|9", "|5|1.3.6"],
  "f.snmprec": [
    `|4:notification|value=a,host=127.0.0.1,port=9,${V3}`,
    `|2:trap|value=1,host=::1,version=1,vlist=eq:1:gt:5,agentaddress=192.0.2.1,varbinds=${ACME}:h:00:${ACME}:I:5`,
    `|:multiplex|dir=a,period=2,control=${ACME}.9`,
    "|4x|abc",
  ],
};

const reader = new RecordingReader({
  mibs: [],
  mibPath: [],
  dialect: snmpsimDialect({ trap: "notification" }),
});

function read(name, bytes) {
  const warnings = [];
  const recording = reader.read(name, bytes, (each) => warnings.push(each));
  return { recording, warnings, count: recording.size + recording.multiplexes.length };
}

describe("snmpsim's line formats", () => {
  before(() => reader.expectWalks());

  for (const [name, fields] of Object.entries(FILES)) {
    it(`lose little of a damaged ${name}, and say where`, () => {
      const whole = Buffer.from(fields.map((field, at) => `${ACME}.${at}${field}\n`).join(""));
      expect(read(name, whole)).to.deep.include({ count: fields.length, warnings: [] });
      const [random, runs] = [randomSource(16), 300 * FUZZ_SCALE];
      let kept = 0;
      for (let run = 0; run < runs; run++) {
        const damaged = damage(whole, random);
        const { recording, warnings, count } = read(name, damaged);
        // Where the damage took both keys' names, nothing tells that what is left is secret.
        if (/authkey|privkey/.test(damaged.toString("latin1")))
          expect(String(warnings)).not.to.include("Secret");
        for (const warning of warnings) {
          expect(warning)
            .to.match(/^f\.\w+:\d+: /)
            .and.not.match(/undefined|Cannot read/);
        }
        for (let last = [], next; (next = recording.after(last)); last = next.oid) {
          expect(compareOids(last, next.oid)).to.be.below(0);
        }
        kept += count;
      }
      expect(kept / runs).to.be.above(fields.length / 2);
    });
  }

  it("show no part of a key whose line was wrapped or has lost a comma", () => {
    const start = `${ACME}.1|4:notification|value=a,host=127.0.0.1`;
    const lines = [
      `${start},version=3,user=u,authkey=Sec`,
      "ret123",
      `${start},uptime=1community=Secret`,
    ];
    const { warnings } = read("f.snmprec", Buffer.from(lines.join("\n")));
    expect(warnings).to.have.length(3);
    expect(String(warnings)).not.to.match(/Sec|ret123/);
  });

  it("take no-break spaces around a .sapwalk's commas for spaces", () => {
    const { recording } = read(
      "f.sapwalk",
      Buffer.from(`${ACME}.1\u00a0\u00a0,\u00a0Gauge\u00a0,\u00a05\n`),
    );
    expect(recording.after([1, 3]).value.data).to.equal(5);
  });

  it("skip multiplex lines past their limit", () => {
    const lines = Array.from(
      { length: MAX_MULTIPLEXES + 1 },
      (_, at) => `${ACME}.${at}|:multiplex|dir=a`,
    );
    const { count, warnings } = read("f.snmprec", Buffer.from(lines.join("\n")));
    expect([count, warnings.length]).to.deep.equal([MAX_MULTIPLEXES, 1]);
  });
});
