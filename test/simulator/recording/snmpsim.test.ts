// The same lines, served by snmpsim and by us.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { Tag } from "../../../agent/ber/tag.js";
import { RawManager } from "../../support/agents.js";
import { needs, scratchFolder } from "../../support/environment.js";
import { tool, until } from "../../support/processes.js";
import { ACME, contentOf, saved, started, startSnmpsim } from "./support.js";

const numbered = (fields) => fields.map((field, at) => `${ACME}.${at + 1}.0|${field}`);

const FILES = {
  tags: [
    ...["2|-2147483648", "2|2147483647", "65|4294967295", "66|0", "67|4294967295"],
    ...["70|18446744073709551615", "5|", "6|0.0", "6|2.999.4294967295"],
    ...[
      "4|",
      "4|a|b||c",
      "4| padded  ",
      "4|#no comment",
      "4|back\\nslash",
      "4|caf\xc3\xa9",
      "4|\xe9t\xe9",
    ],
    ...["4x|", "4x|00FFab", "4e|\\a\\b\\f\\n\\r\\t\\v\\'\\\"\\x00\\xfE.", "4e|plain"],
    ...["64|192.0.2.1", "64x|c0000202", "64e|\\xc0\\x00\\x02\\x03", "64|J}M}"],
    ...["68|raw", "68x|9f78043f800000", "68e|\\x01\\x02"],
  ],
  // With no rate or no scale, time does not move them.
  numeric: [
    "2:numeric|rate=0,initial=42",
    "2:numeric|rate=0,min=7",
    "2:numeric|rate=0,min=-9,initial=-5",
    "66:numeric|rate=0,initial=10,offset=2.9",
    "66:numeric|rate=0,initial=500,max=300",
    "66:numeric|rate=0,initial=500,min=20,max=300,wrap=1",
    "66:numeric|rate=0,initial=5,min=20",
    "66:numeric|rate=0,function=cos,scale=100,offset=1",
    "66:numeric|function=pow%2%10",
    "66:numeric|rate=0,function=pow%3%<time>,scale=9",
    "65:numeric|rate=0,initial=5000000000",
    "65:numeric|scale=0,initial=3,cumulative=1",
    "67:numeric|scale=0,initial=99,atime=1",
    "70:numeric|rate=0,initial=5000000000",
  ],
  values: [
    "2:writecache|value=42",
    "4:writecache|hexvalue=00ff",
    "4:writecache|value=a,b,,op=any",
    "4:writecache|value==x=y",
    "4x:writecache|value=4142",
    "64:writecache|value=192.0.2.1",
    "4:delay|value=late,wait=1",
    "4x:delay|value=4142,wait=0",
    "4:delay|hexvalue=00127962f940,wait=1,deviation=1",
    "2:error|op=set,status=noaccess,value=3",
  ],
  errors: [
    "2:error|op=get,status=authorizationError,value=1",
    "2:error|op=set,status=commitfailed,value=1",
    "2:error|status=noaccess",
    "2:error|vlist=eq:5:wrongtype:lt:3:wrongvalue:gt:8:inconsistentvalue,value=4",
    "2:error|vlist=eq:5:wrongvalue,op=set,status=noaccess,value=4",
    "2:writecache|op=get,status=authorizationerror,value=4",
    "2:writecache|vlist=lt:3:wrongvalue:gt:8:resourceunavailable,value=4",
    "2:writecache|value=4",
  ],
};

describe("beside snmpsim", () => {
  needs("snmpsimd", "snmpbulkwalk");
  const files = {};
  let snmpsim;

  before(async () => {
    for (const [name, fields] of Object.entries(FILES)) {
      files[name] = saved(["# a comment", "", ...numbered(fields)], `${name}.snmprec`);
    }
    snmpsim = await startSnmpsim(Object.values(files));
  });
  after(() => snmpsim?.stop());

  for (const name of ["tags", "numeric", "values"]) {
    it(`the same ${name} are served`, async () => {
      const { port, warnings } = await started(files[name]);
      const theirs = await contentOf(snmpsim.port, { community: name });
      expect(theirs).to.have.length(FILES[name].length);
      expect(await contentOf(port)).to.deep.equal(theirs);
      expect(warnings).to.deep.equal([]);
    });
  }

  it("reads and writes meet the same errors, and leave the same values", async () => {
    const outcomes = async (port, community) => {
      const manager = new RawManager(port);
      const seen = [];
      for (const line of numbered(FILES.errors)) {
        const [oid] = line.split("|");
        for (const data of [2, 5, 6, 9]) {
          const written = await manager.set([[oid, { tag: Tag.Integer, data }]], { community });
          const { status, values } = await manager.get([oid], { community });
          seen.push(
            `${line} ${data}: ${written.status}, then ${status === "noError" ? values : status}`,
          );
        }
      }
      return seen;
    };
    const { port } = await started(files.errors);
    expect(await outcomes(port, "private")).to.deep.equal(await outcomes(snmpsim.port, "errors"));
  });
});

describe("a variation", () => {
  needs("snmpget");
  const [FIRST, SECOND] = [`${ACME}.1.0`, `${ACME}.2.0`];

  it("`numeric` moves with time, strays within its deviation, and adds up", async () => {
    const fields = [
      "67:numeric|rate=100,initial=500",
      "2:numeric|scale=0,offset=50,deviation=5",
      "65:numeric|function=fabs%10,cumulative=1",
    ];
    const { port } = await started(saved(numbered(fields)));
    const manager = new RawManager(port);
    const readings = [];
    while (readings.length < 40) {
      readings.push((await manager.get([FIRST, SECOND, `${ACME}.3.0`])).values);
    }
    const strays = readings.map((values) => values[1]);
    expect(Math.min(...strays)).to.be.within(45, 48);
    expect(Math.max(...strays)).to.be.within(52, 55);
    expect(readings.map((values) => values[2])).to.deep.equal(
      readings.map((_, at) => 10 * (at + 1)),
    );
    await until(async () => (await manager.get([FIRST])).values[0] > readings.at(-1)[0]);
  });

  it("`delay` holds up its own answer alone, and a very long one gives none", async () => {
    const fields = ["2:delay|value=1,wait=150", "2|2", "2:delay|value=3,tlist=gt:0:100000"];
    const { port } = await started(saved(numbered(fields)));
    const manager = new RawManager(port);
    void manager.get([`${ACME}.3.0`]);
    await Promise.all([manager.get([FIRST]), manager.get([SECOND])]);
    expect(manager.received.map(({ values }) => values[0])).to.deep.equal([2, 1]);
  });

  it("`writecache` makes its line alone writable, and only with its type", async () => {
    const { port } = await started(saved(numbered(["4:writecache|value=old", "4|fixed"])));
    const set = (...args) => tool("snmpset", ["-v2c", "-cprivate", `127.0.0.1:${port}`, ...args]);
    expect((await set(FIRST, "i", "1")).stderr).to.include("wrongType");
    expect((await set(SECOND, "s", "new")).stderr).to.include("notWritable");
    expect((await set(FIRST, "s", "new")).status).to.equal(0);
    expect((await contentOf(port))[0]).to.equal(`${FIRST} = Hex-STRING: 6E 65 77`);
  });

  it("is reported and never run if it would reach outside, or is broken", async () => {
    const trace = join(scratchFolder(), "trace");
    const refused = {
      [`4:subprocess|touch ${trace}`]:
        "the variation subprocess would run a program, and is never run",
      ":sql|snmprec": "the variation sql would reach a database, and is never run",
      ":redis|key-spaces-id=1": "the variation redis would reach a database, and is never run",
      ":multiplex|period=1": "the variation multiplex needs dir=",
      "2:sqlite|value=1": 'the variation "sqlite" is not supported',
      "2:numeric|function=constructor": 'the function "constructor" is not supported',
      "2:numeric|rate=fast": 'rate needs a number in place of "fast"',
      "6:numeric|rate=1": "the variation numeric needs a numeric type or a string",
      "2:error|status=bad": '"bad" is not an error status',
      "2:writecache|7": 'expected key=value in "7"',
    };
    const file = saved(numbered(["2|1", ...Object.keys(refused)]));
    const { port, warnings } = await started(file);
    expect(await contentOf(port)).to.deep.equal([`${FIRST} = INTEGER: 1`]);
    const reasons = Object.values(refused);
    expect(warnings).to.deep.equal(reasons.map((why, at) => `${file}:${at + 2}: skipped: ${why}`));
    expect(existsSync(trace)).to.equal(false);
  });
});
