// The variations that reach beyond their own line, and `.sapwalk`.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { Tag } from "../../../agent/ber/tag.js";
import { afterTest, RawManager } from "../../support/agents.js";
import { needs, scratchFolder } from "../../support/environment.js";
import { until } from "../../support/processes.js";
import { snmptrapd, stoppedClock, trapReceiver } from "../device/devices.js";
import { ACME, contentOf, saved, started } from "./support.js";

const integer = (data) => ({ tag: Tag.Integer, data });
const portOf = (address) => address.split(":")[2];

describe("the variation multiplex", () => {
  /** Laid out as snmpsim's own example is: the folder is named from above the file. */
  async function multiplexed(settings) {
    const folder = scratchFolder();
    mkdirSync(join(folder, "site", "shots"), { recursive: true });
    for (const turn of [8, 9, 10]) {
      const lines = [
        `${ACME}.2.1|2|${turn}`,
        `${ACME}.2.2|2|0`,
        `${ACME}.2.${turn}|2|1`,
        `${ACME}.7|2|0`,
      ];
      saved(lines, `site/shots/${turn}.snmprec`, folder);
    }
    const lines = [
      `${ACME}.1|2|-1`,
      `${ACME}.2|:multiplex|dir=site/shots,${settings}`,
      `${ACME}.2.2|2|-2`,
    ];
    const { port, warnings } = await started(
      saved([...lines, `${ACME}.3|2|-3`], "site/a.snmprec", folder),
    );
    const manager = new RawManager(port);
    return { manager, warnings, turn: async () => (await manager.get([`${ACME}.2.1`])).values[0] };
  }

  for (const [settings, turns] of [
    ["period=10", [8, 9, 10, 10, 10]],
    ["period=10,wrap=1", [8, 9, 10, 8, 9]],
  ]) {
    it(`serves each snapshot in turn with ${settings}`, async () => {
      const pass = stoppedClock();
      const { turn } = await multiplexed(settings);
      const seen = [];
      for (; seen.length < turns.length; pass(10)) seen.push(await turn());
      expect(seen).to.deep.equal(turns);
    });
  }

  it("lets a manager pick the snapshot, which is walked among the file's own lines", async () => {
    const control = `${ACME}.2.99`;
    const { manager, turn, warnings } = await multiplexed(`control=${control}`);
    expect((await manager.set([[control, integer(3)]])).status).to.equal("wrongValue");
    expect(await turn()).to.equal(8);
    await manager.set([[control, integer(1)]]);
    expect((await manager.get([control])).values).to.deep.equal([1]);
    expect(await manager.walk(ACME)).to.deep.equal([
      [`${ACME}.1`, -1],
      [`${ACME}.2.1`, 9],
      [`${ACME}.2.2`, -2],
      [`${ACME}.2.9`, 1],
      [`${ACME}.3`, -3],
    ]);
    expect(warnings).to.deep.equal([]);
  });

  it("reports a folder that is missing, and serves the rest", async () => {
    const file = saved([`${ACME}.2|:multiplex|dir=nowhere-at-all`, `${ACME}.3|2|3`]);
    const { port, warnings } = await started(file);
    expect(await new RawManager(port).walk(ACME)).to.deep.equal([[`${ACME}.3`, 3]]);
    expect(warnings).to.deep.equal([
      `${file}: found no snapshots like nowhere-at-all/00000.snmprec`,
    ]);
  });
});

describe("the variation notification", () => {
  needs("snmptrapd");

  it("sends v3 traps and informs in the name of the line's user", async () => {
    const engineId = "80007ed9050102030405";
    const receiver = await snmptrapd([
      "createUser informer MD5 authkey1 DES privkey1",
      `createUser -e 0x${engineId} trapper SHA authkey2 AES privkey2`,
    ]);
    const to = `op=any,version=3,host=127.0.0.1,port=${portOf(receiver.address)},value=1`;
    const file = saved([
      `${ACME}.1.0|2:notification|${to},ntftype=inform,user=informer,authkey=authkey1,privkey=privkey1`,
      `${ACME}.2.0|2:notification|${to},user=trapper,authproto=sha,authkey=authkey2,privproto=aes,privkey=privkey2`,
    ]);
    const { port, warnings } = await started(file, { engineId });
    await new RawManager(port).get([`${ACME}.1.0`, `${ACME}.2.0`]);
    const kinds = (await receiver.lines(2)).map((line) =>
      line.split("|")[1].replace(/, context.*/, ""),
    );
    expect(kinds).to.have.members([
      "INFORM, SNMP v3, user informer",
      "TRAP2, SNMP v3, user trapper",
    ]);
    expect(warnings).to.deep.equal([]);
  });

  it("sends nothing for a SET that fails or for a test's own look, and sends from bindaddr", async () => {
    const { targets, traps, heard } = await trapReceiver();
    const line = (number, more) =>
      `${ACME}.${number}.0|2:notification|host=127.0.0.1,port=${portOf(targets[0].address)},trapoid=${ACME}.0.${number},value=1,${more}`;
    const { device, port } = await started(
      saved([line(1, "op=any"), line(2, "bindaddr=127.0.0.5")]),
    );
    const manager = new RawManager(port);
    device.get(`${ACME}.1.0`);
    await manager.set([
      [`${ACME}.1.0`, integer(2)],
      [`${ACME}.9.0`, integer(2)],
    ]);
    await manager.set([[`${ACME}.2.0`, integer(2)]]);
    await heard(1);
    expect(traps.map(({ from, oid }) => [from, oid])).to.deep.equal([["127.0.0.5", `${ACME}.0.2`]]);
  });

  it("sends to a host other than loopback only if that is one of the device's targets", async () => {
    // 0.0.0.0 is no loopback address, yet the system delivers it to this test's own receiver.
    const { targets, traps, heard } = await trapReceiver();
    const port = portOf(targets[0].address);
    const line = (number, host) =>
      `${ACME}.${number}.0|2:notification|op=get,host=${host},port=${port},trapoid=${ACME}.0.${number},value=1`;
    const file = saved([line(1, "0.0.0.0"), line(2, "127.0.0.1")]);
    const stranger = await started(file);
    await new RawManager(stranger.port).get([`${ACME}.1.0`, `${ACME}.2.0`]);
    await heard(1);
    expect(stranger.warnings).to.deep.equal([
      `device 1: a notification line names udp:0.0.0.0:${port}, which is not loopback: add it to \`targets\` to send there`,
    ]);
    const listed = await started(file, {
      targets: [{ address: `udp:0.0.0.0:${port}`, community: "public" }],
    });
    await heard(2);
    await new RawManager(listed.port).get([`${ACME}.1.0`]);
    await heard(3);
    expect(traps.map(({ oid }) => oid)).to.deep.equal([
      `${ACME}.0.2`,
      "1.3.6.1.6.3.1.1.5.1",
      `${ACME}.0.1`,
    ]);
  });

  it("answers without waiting for an inform, and does not hold up the device's end", async () => {
    let tries = 0;
    const silent = createSocket("udp4", () => tries++);
    afterTest(() => silent.close());
    await once(silent.bind(0, "127.0.0.1"), "listening");
    const to = `host=127.0.0.1,port=${silent.address().port}`;
    const { device, port } = await started(
      saved([`${ACME}.1.0|2:notification|op=get,ntftype=inform,${to},value=7`]),
    );
    expect((await new RawManager(port).get([`${ACME}.1.0`])).values).to.deep.equal([7]);
    await until(() => tries > 0);
    await device.close();
    expect(tries, "it gave up before its last try").to.be.below(4);
  });

  it("quotes nothing from a file that has a key, in whatever case", async () => {
    const { warnings } = await started(
      saved([
        `${ACME}.1.0|2|1`,
        `${ACME}.2.0|2:notification|host=127.0.0.1,value=1`,
        "AuthKey=Secret12",
      ]),
    );
    expect(warnings.join()).to.include(":3: skipped").and.not.include("Secret12");
  });

  it("skips a line that is wrong, and shows none of its keys", async () => {
    const refused = {
      "value=1": "the variation notification needs host=",
      "host=127.0.0.1,version=3,user=u,authkey=Secret":
        "auth.password: expected at least 8 characters",
      "host=127.0.0.1,version=3,user=u,authkey=Secret12,Secret34":
        "expected key=value in setting 5",
      "host=127.0.0.1,version=1,ntftype=inform": "version 1 has no informs",
      "host=127.0.0.1,vlist=eq": "vlist takes pairs such as eq:1, lt:1 and gt:1",
    };
    const file = saved([
      `${ACME}.1|2|1`,
      ...Object.keys(refused).map((each) => `${ACME}.2|2:notification|${each}`),
    ]);
    expect((await started(file)).warnings).to.deep.equal(
      Object.values(refused).map((why, at) => `${file}:${at + 2}: skipped: ${why}`),
    );
  });
});

describe("simulate", () => {
  needs("snmpbulkwalk");

  it("reads an address in hex before writecache, a string before numeric, and genError", async () => {
    const fields = [
      "64x:writecache|value=c0000201",
      "4:numeric|rate=0,initial=42.9",
      "2:error|op=set,status=genError,value=1",
    ];
    const { port, warnings } = await started(
      saved(fields.map((field, at) => `${ACME}.${at}|${field}`)),
    );
    expect((await contentOf(port)).map((line) => line.split(" = ")[1])).to.deep.equal([
      "IpAddress: 192.0.2.1",
      "Hex-STRING: 34 32",
      "INTEGER: 1",
    ]);
    expect((await new RawManager(port).set([[`${ACME}.2`, integer(2)]])).status).to.equal("genErr");
    expect(warnings).to.deep.equal([]);
  });

  it("recognizes a .sapwalk by its content", async () => {
    const lines = [
      "# a comment",
      `.${ACME}.1.0\t, octetstring , a|b, c`,
      `${ACME}.2.0,Gauge,7`,
      `${ACME}.3.0 , Real , 1.5`,
      `${ACME}.4.0, OctetString, RO, fixed(Acme (2))`,
      `${ACME}.5.0, OctetString, RW, random(1, 9)`,
    ];
    const file = saved(lines, "device.txt");
    const { port, warnings } = await started(file);
    expect((await new RawManager(port).walk(ACME)).map(([, data]) => String(data))).to.deep.equal([
      "a|b, c",
      "7",
      "Acme (2)",
    ]);
    expect(warnings).to.deep.equal([
      `${file}:4: skipped: "Real" is not a type`,
      `${file}:6: skipped: SimpleAgentPro's rule "random" has no fixed value`,
    ]);
  });
});
