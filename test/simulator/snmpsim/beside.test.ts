// The same command line, folder and requests, for Debian's snmpsim and for `mibwright snmpsim`.
import { hash } from "node:crypto";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { Tag } from "../../../agent/ber/tag.js";
import { PduType } from "../../../agent/message/pdu.js";
import { RawManager, requestBytes } from "../../support/agents.js";
import { needs } from "../../support/environment.js";
import { run, tool } from "../../support/processes.js";
import { NAME, snmptrapd } from "../device/devices.js";
import { ACME, contentOf, saved } from "../recording/support.js";
import { endpoint, openFolder, startOurs, startTheirs } from "./support.js";

const [V4, V6] = ["1.3.6.1.6.1.1", "1.3.6.1.2.1.100.1.2"];
const LONG = "hardware/server/acme/snmp/system-health-ok";
const USUAL = "-v3 -l authPriv -u simulator -a MD5 -A auctoritas -x DES -X privatus".split(" ");
const integer = (data) => ({ tag: Tag.Integer, data });
const named = (...names) =>
  Object.fromEntries(names.map((name) => [`${name}.snmprec`, [`${NAME}|4|${name}`]]));

/** Starts both for a suite. The result asks both, and expects them to agree. */
function sideBySide(flagsOn, options?) {
  const both = [];
  before(async () => {
    const starts = [startTheirs, startOurs].map(async (start, at) => {
      both[at] = await start(flagsOn, options);
    });
    await Promise.all(starts);
  });
  after(() => Promise.all(both.map((each) => each.stop("SIGKILL"))));
  const each = (ask) => Promise.all(both.map(ask));
  const agreed = async (ask) => {
    const [theirs, ours] = await each(ask);
    expect(ours).to.deep.equal(theirs);
    return theirs;
  };
  return { each, agreed };
}

async function nameAt(address, ...flags) {
  const { stdout, stderr } = await tool("snmpget", [...flags, "-t5", "-Oqv", address, NAME]);
  return (stdout || stderr).trim().replaceAll('"', "");
}

/** What is not answered before a later request is not answered at all. */
async function answeredOf(port, communities, sure) {
  const manager = new RawManager(port);
  for (const [requestId, community] of communities.entries()) {
    manager.send(requestBytes(PduType.Get, [NAME], { community, requestId }));
  }
  await manager.get([NAME], { community: sure, requestId: communities.length });
  const answers = manager.received.slice(0, -1);
  return Object.fromEntries(
    answers.map((each) => [communities[each.requestId], String(each.values[0])]),
  );
}

describe("mibwright snmpsim beside snmpsim", () => {
  needs("snmpsimd", "snmpget", "snmptrapd");

  describe("with a folder and an endpoint", () => {
    const rows = Array.from({ length: 200 }, (_, at) => `${ACME}.1.${at + 1}|4|${"x".repeat(40)}`);
    const snapshot = (turn) => [`${ACME}.5.1.0|2|${turn}`, `${ACME}.5.2.${turn}|4|row`];
    const folder = openFolder({
      ...named(
        "public",
        "10.0.0.1",
        "both",
        LONG,
        `public/${V4}.0/127.0.0.1`,
        `${V4}.0`,
        `far/${V4}.0`,
      ),
      "README.txt": [`${NAME}|4|readme`],
      "notes.walk": [`.${NAME} = STRING: notes`],
      "empty.snmprec": "",
      "rows.snmprec": rows,
      "values.snmprec": [
        `${ACME}.1.0|4x|abc`,
        `${ACME}.2.0|2|1`,
        `${ACME}.2.0|2|2`,
        `${ACME}.2.0|2|3`,
        `${ACME}.3.0|4:writecache|hexvalue=00f`,
        `${ACME}.4.0|64x:writecache|value=192.0.2.1`,
        `${ACME}.5.0|64x:writecache|hexvalue=c0000202`,
        `${ACME}.6.0|2:cache|value=6`,
        `${ACME}.7.0|4:delay|hexvalue=abc,wait=0`,
        `${ACME}.8.0|4:error|op=set,status=noaccess,hexvalue=abc`,
        `${ACME}.9.0|4:notification|op=set,host=127.0.0.1,hexvalue=abc`,
      ],
      "odd.snmprec": [
        `${ACME}.1.0|2:error|status=GENERROR,value=1`,
        `${ACME}.2.0|2:error|status=NoAccess,value=1`,
        `${ACME}.3.0|64x:cache|value=c0000203`,
        `${ACME}.4.0|4:numeric|rate=0,initial=42`,
        `${ACME}.5.0|2|5`,
        `${ACME}.6.0|2|many`,
        `${ACME}.8.0|2|8`,
        `${ACME}.7.0|2|7`,
      ],
      "sap.sapwalk": [
        `${ACME}.1.0    , OctetString , a, b\r`,
        `${ACME}.2.0    , OctetString , 0x00ff\r`,
        ...["Integer , -3", "ObjectID , 1.3.6", "IpAddress , 192.0.2.1", "Counter , 4"]
          .concat(
            "Gauge , 5",
            "TimeTicks , 6",
            "Counter64 , 18446744073709551615",
            "OctetString , ",
          )
          .map((field, at) => `${ACME}.${at + 3}.0 , ${field}\r`),
      ],
      "old.dump": [
        "0|1",
        "1|2",
        "2|-3",
        "3|192.0.2.1",
        "5|1.3.6",
        '6|"a b"',
        "6|Hex: 0.1b",
        "7|7",
        "9|9",
      ].map((field, at) => `${ACME}.${at + 1}.0|${field}`),
      "walked.snmpwalk": [`.${ACME}.1.0 = STRING: "a"`, `.${ACME}.2.0 = Counter32: 5`],
      "turns.snmprec": [
        `${ACME}.4.0|2|4`,
        `${ACME}.5|:multiplex|dir=snapshots,control=${ACME}.5.99`,
        `${ACME}.6.0|2|6`,
      ],
      "snapshots/00000.snmprec": snapshot(0),
    });
    symlinkSync(join(folder, "10.0.0.1.snmprec"), join(folder, "linked.snmprec"));
    const later = openFolder(named("both", "later"));
    saved([`${NAME}|4|of the later folder`], "both.snmprec", later);
    const home = openFolder(named(".snmpsim/data/home", ".snmpsim/data/public"));
    const { agreed, each } = sideBySide(
      (port) => [
        `--data-dir=${folder}`,
        "--data-dir",
        later,
        "--variation-module-options=writecache=cache:",
        "--variation-module-options=writecache:",
        "--force-index",
        endpoint(port),
      ],
      { home },
    );

    it("the same names are communities, and the later folder comes first", async () => {
      const names = [
        "public",
        "10.0.0.1",
        LONG,
        "linked",
        "both",
        "home",
        "README",
        "notes",
        "PUBLIC",
      ];
      expect(await agreed(({ port }) => answeredOf(port, names, "later"))).to.deep.equal({
        public: "public",
        "10.0.0.1": "10.0.0.1",
        [LONG]: LONG,
        linked: "10.0.0.1",
        both: "of the later folder",
        home: ".snmpsim/data/home",
      });
    });

    it("the default user reaches a file by its path, its MD5, or the transport and sender", async () => {
      const contexts = ["10.0.0.1", hash("md5", LONG), hash("md5", "public"), "public", "far", ""];
      const ask = ({ port }) =>
        Promise.all(contexts.map((each) => nameAt(`127.0.0.1:${port}`, ...USUAL, "-n", each)));
      expect(await agreed(ask)).to.deep.equal([
        "10.0.0.1",
        LONG,
        "public",
        `public/${V4}.0/127.0.0.1`,
        `far/${V4}.0`,
        `${V4}.0`,
      ]);
    });

    it("each format gives the same walk", async () => {
      const sizes = { values: 9, sap: 10, old: 9, walked: 2, turns: 4 };
      for (const [community, size] of Object.entries(sizes)) {
        expect(await agreed(({ port }) => contentOf(port, { community }))).to.have.length(size);
      }
    });

    it("a GET gives the last of a repeated OID, and an empty file answers", async () => {
      const get =
        (community) =>
        async ({ port }) => {
          const { tags, values } = await new RawManager(port).get([`${ACME}.2.0`], { community });
          return [tags[0], values[0]];
        };
      expect(await agreed(get("values"))).to.deep.equal([Tag.Integer, 3]);
      expect(await agreed(get("empty"))).to.deep.equal([Tag.NoSuchInstance, null]);
    });

    it("a GETBULK has at most 64 repetitions in all, however large", async () => {
      for (const [columns, count] of [
        [1, 64],
        [3, 63],
      ]) {
        const oids = await agreed(async ({ port }) => {
          const options = { community: "rows", maxRepetitions: 100 };
          return (await new RawManager(port).bulk(Array(columns).fill(ACME), options)).oids;
        });
        expect(oids).to.have.length(count);
      }
    });

    it("the index lists the same communities and contexts", async () => {
      const column =
        (number) =>
        async ({ port }) => {
          const root = `1.3.6.1.4.1.20408.999.1.${number}`;
          const cells = await new RawManager(port).walk(root, { community: "index" });
          return cells.map(([, text]) => String(text)).sort();
        };
      expect(await agreed(column(2))).to.include.members(["public", LONG, "snapshots/00000"]);
      expect(await agreed(column(3))).to.include(hash("md5", LONG));
    });

    it("they differ only as the manual says", async () => {
      const outcomes = await each(async ({ port }) => {
        const manager = new RawManager(port);
        const odd = { community: "odd" };
        const shown = ({ status, tags, values }) =>
          status === "noError" ? (tags[0] >= 0x80 ? "absent" : String(values[0])) : status;
        return {
          genError: shown(await manager.get([`${ACME}.1.0`], odd)),
          anyCase: shown(await manager.get([`${ACME}.2.0`], odd)),
          hexAddress: (await manager.get([`${ACME}.3.0`], odd)).tags[0],
          numericText: shown(await manager.get([`${ACME}.4.0`], odd)),
          plainSet: shown(await manager.set([[`${ACME}.5.0`, integer(1)]], odd)),
          pastBroken: shown(await manager.next([`${ACME}.5.0`], odd)),
          communities: Object.keys(await answeredOf(port, ["far", hash("md5", LONG)], "public"))
            .length,
        };
      });
      expect(outcomes).to.deep.equal([
        {
          genError: "null",
          anyCase: "noAccess",
          hexAddress: Tag.NoSuchInstance,
          numericText: "absent",
          plainSet: "absent",
          pastBroken: "absent",
          communities: 0,
        },
        {
          genError: "genErr",
          anyCase: "noAccess",
          hexAddress: Tag.IpAddress,
          numericText: "42",
          plainSet: "notWritable",
          pastBroken: "7",
          communities: 2,
        },
      ]);
    });
  });

  describe("with --v2c-arch", () => {
    const folder = openFolder(
      named(
        "public",
        `public/${V4}.5/127.0.0.1`,
        `public/${V4}.6/127.0.0.9`,
        `far/${V4}.6`,
        `${V4}.6`,
      ),
    );
    const { agreed } = sideBySide(
      (...ports) => [
        "--v2c-arch",
        `--data-dir=${folder}`,
        "--transport-id-offset=5",
        ...ports.map(endpoint),
      ],
      { count: 2 },
    );

    it("a community's file is chosen by the transport and the sender", async () => {
      const ask = ({ ports }) =>
        Promise.all(
          ports.map((port) => answeredOf(port, ["public", "./public", "far", ""], "public")),
        );
      const [exact, far] = [`public/${V4}.5/127.0.0.1`, `far/${V4}.6`];
      expect(await agreed(ask)).to.deep.equal([
        { public: exact, "./public": exact },
        { public: "public", "./public": "public", far, "": `${V4}.6` },
      ]);
      const from = ({ ports }) =>
        nameAt(`127.0.0.1:${ports[1]}`, "-v1", "-cpublic", "--clientaddr=127.0.0.9");
      expect(await agreed(from)).to.equal(`public/${V4}.6/127.0.0.9`);
    });
  });

  describe("with several engines", () => {
    const CIPHERS = {
      "3DES": "usm3DESEDEPrivProtocol",
      AES: "usmAesCfb128Protocol",
      AES192: "usmAesCfb192Protocol",
      AES256: "usmAesCfb256Protocol",
      AES192BLMT: "usmAesBlumenthalCfb192Protocol",
      AES256BLMT: "usmAesBlumenthalCfb256Protocol",
    };
    const [first, second, third] = ["first", "second", "third"].map((name) =>
      openFolder({
        "a.snmprec": [`${NAME}|4|${name}`, `${NAME}.1|2|1`, `${NAME}.2|2|2`],
        ...named(`a/${V6}.0/__1`),
      }),
    );
    const users = Object.keys(CIPHERS).map(
      (name) =>
        `--v3-user=${name} --v3-auth-key=a=secret --v3-priv-key=other-secret --v3-priv-proto=${name}`,
    );
    const { agreed } = sideBySide(
      (one, two, three, four) => [
        `--data-dir=${third}`,
        ...["--v3-engine-id=0102030405060708", `--data-dir=${first}`, `--data-dir=${second}`],
        ...[
          "--max-varbinds=2",
          "--v3-user=signed",
          "--v3-user=bare",
          "--v3-user=signed",
          "--v3-auth-proto=sha256",
        ],
        ...["--v3-auth-key=12345678", endpoint(one)],
        `--args-from-file=${saved(["--v3-engine-id=auto", ...users, endpoint(two), `--agent-udpv6-endpoint=[::1]:${three}`], "args")}`,
        ...["--v3-engine-id=auto", "--v3-context-engine-id=0a0b0c0d0e", `--data-dir=${second}`],
        endpoint(four),
      ],
      { count: 4 },
    );

    it("each has its own ID, folders, users and limit", async () => {
      const ask = ({ ports: [one, , , four] }) =>
        Promise.all([
          nameAt(`127.0.0.1:${one}`, "-v3", "-ubare", "-na", "-e0102030405060708"),
          nameAt(
            `127.0.0.1:${one}`,
            ..."-v3 -usigned -lauthNoPriv -aSHA-256 -A12345678 -na".split(" "),
          ),
          nameAt(`127.0.0.1:${four}`, ...USUAL, "-na", "-E0a0b0c0d0e"),
          new RawManager(one)
            .bulk(["1.3"], { community: "a", maxRepetitions: 9 })
            .then(({ oids }) => oids.length),
        ]);
      expect(await agreed(ask)).to.deep.equal(["first", "first", "second", 2]);
    });

    it("each cipher is the one that pysnmp means by its name, and IPv6 picks a file", async () => {
      const script = `
import sys
from pysnmp import hlapi as h
engine = h.SnmpEngine()
def show(user, cipher, target):
    credentials = h.UsmUserData(user, "a=secret", "other-secret", privProtocol=getattr(h, cipher))
    asked = h.getCmd(engine, credentials, target, h.ContextData(contextName="a"), ("${NAME}", None), lookupMib=False)
    error, _, _, varbinds = next(asked)
    print(error or varbinds[0][1])
for user, cipher in ${JSON.stringify(Object.entries(CIPHERS))}:
    show(user, cipher, h.UdpTransportTarget(("127.0.0.1", int(sys.argv[1])), timeout=5))
show(user, cipher, h.Udp6TransportTarget(("::1", int(sys.argv[2])), timeout=5))`;
      const ask = async ({ ports }) => {
        const { stdout, stderr } = await run("/usr/bin/python3", [
          "-c",
          script,
          ports[1],
          ports[2],
        ]);
        return (stdout + stderr).trim().split("\n");
      };
      expect(await agreed(ask)).to.deep.equal([...Array(6).fill("third"), `a/${V6}.0/__1`]);
    });
  });

  it("`notification` sends the same traps for the same requests", async () => {
    const seen = [startTheirs, startOurs].map(async (start) => {
      const receiver = await snmptrapd([
        String.raw`format1 %a|%N|%w|%q|%T|%v\n`,
        String.raw`format2 %P|%v\n`,
      ]);
      const to = `host=127.0.0.1,port=${receiver.address.split(":")[2]}`;
      const folder = openFolder({
        "a.snmprec": [
          `${ACME}.1.0|4:notification|op=get,version=1,${to},uptime=123,trapoid=${ACME}.0.9,agentaddress=192.0.2.7,value=one`,
          `${ACME}.2.0|2:notification|version=2c,community=ops,${to},vlist=eq:5:gt:8,value=2,` +
            `trapoid=${ACME}.0.2,varbinds=${ACME}.7.0:s:a b:${ACME}.8.0:I:42:${ACME}.9.0:h:00ff`,
        ],
      });
      const running = await start((port) => [`--data-dir=${folder}`, endpoint(port)]);
      try {
        const [manager, options] = [new RawManager(running.port), { community: "a" }];
        const answers = [await manager.get([`${ACME}.2.0`], options)];
        for (const data of [4, 5, 9])
          answers.push(await manager.set([[`${ACME}.2.0`, integer(data)]], options));
        answers.push(await manager.get([`${ACME}.2.0`, `${ACME}.1.0`], options));
        const traps = (await receiver.lines(3))
          .map((line) => line.replace(/\.3\.0 \d+/, ""))
          .sort();
        return { answers: answers.map(({ values }) => String(values)), traps };
      } finally {
        await running.stop("SIGKILL");
      }
    });
    const [theirs, ours] = await Promise.all(seen);
    expect(ours).to.deep.equal(theirs);
    expect(ours.answers).to.deep.equal(["2", "4", "5", "9", "2,one"]);
  });
});
