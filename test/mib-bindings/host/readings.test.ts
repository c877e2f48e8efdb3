import { mkdirSync, statfsSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { StoredMap } from "../../../agent/state/stored-map.js";
import { countLogins } from "../../../mib-bindings/host/kernel/activity.js";
import { DiskUsage } from "../../../mib-bindings/host/kernel/disk-usage.js";
import { nextLoad } from "../../../mib-bindings/host/groups/disk-io.js";
import { diskRow } from "../../../mib-bindings/host/groups/disk-space.js";
import { RateWindow } from "../../../mib-bindings/host/groups/load.js";
import { decodeKernelText, strayBytesOf } from "../../../mib-bindings/host/kernel/text.js";
import { parseIpv4Route } from "../../../mib-bindings/host/kernel/routes.js";
import { ifEntryOf, ifXEntryOf } from "../../../mib-bindings/host/interface-rows.js";
import { LinkHistory } from "../../../mib-bindings/host/link-history.js";
import { PortableLinks } from "../../../mib-bindings/host/kernel/links.js";
import { parseMounts } from "../../../mib-bindings/host/kernel/mounts.js";
import { parseTraffic } from "../../../mib-bindings/host/kernel/proc-net.js";
import { LoadHistory, parseProcessorTimes } from "../../../mib-bindings/host/kernel/processors.js";
import { IndexAllocator } from "../../../mib-bindings/host/index-allocator.js";
import { Sampler } from "../../../mib-bindings/host/sampler.js";
import { afterTest, newAgent } from "../../support/agents.js";
import { needs, scratchFolder } from "../../support/environment.js";
import { randomSource } from "../../support/fuzz.js";
import { until } from "../../support/processes.js";

const present = (row) => Object.keys(row).filter((column) => row[column] !== undefined);

describe("an interface's rows", () => {
  it("keep all 64 bits of a counter, and the right low 32", () => {
    const line = "eth0:18446744073709551615 10 1 2 0 0 0 4 9007199254740993 7 3 5 0 0 0 0";
    const link = { index: 2, name: "eth0", traffic: parseTraffic(line).get("eth0") };
    expect(ifEntryOf(link)).to.include({
      ...{ ifInOctets: 2 ** 32 - 1, ifInUcastPkts: 6, ifInErrors: 1, ifInDiscards: 2 },
      ...{ ifOutOctets: 1, ifOutUcastPkts: 7, ifOutErrors: 3, ifOutDiscards: 5 },
    });
    expect(ifXEntryOf(link, true)).to.include({
      ifHCInOctets: 2n ** 64n - 1n,
      ifHCOutOctets: 2n ** 53n + 1n,
      ifHCInMulticastPkts: 4n,
    });
  });

  it("cut a long alias between characters", () => {
    const { ifAlias } = ifXEntryOf({ index: 1, name: "a", alias: `x${"é".repeat(99)}` }, true);
    expect(ifAlias).to.equal(`x${"é".repeat(31)}`);
  });

  it("have stable indexes and no invented counter where Node is the only source", () => {
    const portable = new PortableLinks();
    const address = (scopeid) => [{ mac: "02:00:00:00:00:01", internal: false, scopeid }];
    const indexes = (all) => portable.list(all).map(({ index }) => index);
    expect(indexes({ en0: address(4), ppp0: address(), ppp1: address() })).to.eql([4, 1001, 1002]);
    expect(indexes({ ppp1: address(), en1: address(4) })).to.eql([1002, 1003]);
    const [link] = portable.list({ en0: address(4) });
    expect(present(ifEntryOf(link))).to.have.members(
      "ifIndex ifDescr ifPhysAddress ifAdminStatus ifOperStatus ifSpecific".split(" "),
    );
    expect(present(ifXEntryOf(link, true))).to.eql(["ifIndex", "ifName", "ifLinkUpDownTrapEnable"]);
  });
});

describe("the history of links", () => {
  const link = (oper, octets = 0n) => ({
    ...{ index: 2, name: "eth0", status: { admin: "up", oper } },
    traffic: { inOctets: octets, outOctets: octets },
  });
  const notified = (states, isComplete = true) => {
    const history = new LinkHistory();
    return states
      .flatMap((oper, at) => history.update({ links: oper ? [link(oper)] : [], isComplete }, at))
      .map(({ name }) => name);
  };

  it("notifies on entering and leaving the down states only", () => {
    expect(notified(["up", "dormant", "up", "testing"])).to.eql([]);
    expect(notified(["down", "lowerLayerDown", "notPresent", "up", "notPresent"])).to.eql([]);
    expect(notified(["down", "dormant", "lowerLayerDown"])).to.eql(["linkUp", "linkDown"]);
  });

  it("gives linkUp the state that was entered, and linkDown the one that was left", () => {
    const history = new LinkHistory();
    const carried = ["down", "dormant", "testing", "down"]
      .flatMap((oper, at) => history.update({ links: [link(oper)], isComplete: true }, at))
      .map(({ name, values }) => `${name} ${values.ifOperStatus}`);
    expect(carried).to.eql(["linkUp dormant", "linkDown testing"]);
  });

  it("takes an interface that comes or goes as down before and after, if the list is complete", () => {
    expect(notified([null, "up", null, "down", null])).to.eql(["linkUp", "linkDown"]);
    expect(notified([null, "up", null], false)).to.eql([]);
  });

  it("dates new interfaces, changes of state and counters that start again", () => {
    const history = new LinkHistory();
    const update = (links, uptime) => history.update({ links, isComplete: true }, uptime);
    update([], 5);
    update([link("down", 9n)], 10);
    update([link("up", 9n)], 20);
    expect(history.links[0]).to.include({ changedAt: 20, discontinuityAt: 10 });
    update([link("up", 1n)], 30);
    expect(history.links[0]).to.include({ changedAt: 20, discontinuityAt: 30 });
    expect(history.tableChangedAt).to.equal(10);
  });
});

describe("a processor's load", () => {
  it("covers the last minute, and counts interrupts and stolen time as busy", () => {
    const history = new LoadHistory();
    const at = (seconds, busy, idle) => {
      const line = `cpu3 ${busy} 0 0 ${idle} ${idle} 0 ${busy} ${busy} 999 999`;
      return history.update(parseProcessorTimes(`cpu  1 1 1 1 1 1 1 1\n${line}`), seconds * 1000);
    };
    expect([...at(0, 100, 1350)], "since the boot").to.eql([[3, 10]]);
    expect(at(30, 1100, 1350).get(3)).to.equal(100);
    expect(at(60, 1100, 2850).get(3)).to.equal(50);
    expect(at(90, 1100, 4350).get(3)).to.equal(0);
  });
});

describe("mounts", () => {
  it("may hang if they are remote, or lie beneath one that is", () => {
    const lines = ["a / ext4", "b /net autofs", "s:/x /net nfs4", "c /net/in\\040it xfs"];
    const text = [...lines, "d /network xfs", "e /proc proc"].map((line) => `${line} rw 0 0\n`);
    const parsed = parseMounts(text.join("")).map(({ path, kind, mayHang }) => [
      path,
      kind,
      mayHang,
    ]);
    expect(parsed).to.eql([
      ["/", "disk", false],
      ["/net", "network", true],
      ["/net/in it", "disk", true],
      ["/network", "disk", false],
      ["/proc", undefined, false],
    ]);
  });

  describe("measured by stat", () => {
    needs("stat");
    it("get their own sizes, whatever their names, and also after one that fails", async () => {
      const odd = join(scratchFolder(), "a b\n1 1 1 1 1 1 ");
      mkdirSync(odd);
      const paths = ["/no/such/folder", "/proc", odd, "/"];
      const disks = new DiskUsage(new AbortController().signal);
      const mounts = paths.map((path) => ({ path, type: "nfs", mayHang: true }));
      const sizes = await until(async () => {
        const usages = await disks.measure(mounts);
        return usages.size === paths.length && paths.map((path) => usages.get(path)?.size);
      });
      expect(sizes).to.eql([undefined, 0, statfsSync(odd).blocks, statfsSync("/").blocks]);
    });
  });
});

describe("a name from the kernel", () => {
  it("turns back into its bytes", () => {
    const random = randomSource(32);
    const parts = [[0x61], [0x20], [0xe9], [0x80], [0xc3, 0xa9], [0xf0, 0x9f, 0x92, 0xa9]];
    for (let run = 0; run < 1000; run++) {
      const bytes = Buffer.from(
        Array.from({ length: 5 }, () => parts[random(parts.length)]).flat(),
      );
      const text = decodeKernelText(bytes);
      expect(strayBytesOf(text) ?? Buffer.from(text)).to.deep.equal(bytes);
    }
  });
});

describe("an IPv4 route by an IPv6 gateway", () => {
  it("is remote even without iproute2", () => {
    const route = parseIpv4Route("eth0\t0000020A\t00000000\t0003\t0\t0\t0\t0000FFFF\t0\t0\t0");
    expect(route).to.include({ type: "remote", nextHop: "" });
  });
});

describe("a disk's row", () => {
  it("latches the sizes of a large disk, and has them whole in two halves", () => {
    const size = 2 ** 32 + 8;
    const usage = { unit: 4096, size, used: size - 2, available: 1, inodes: 0, freeInodes: 0 };
    expect(diskRow({ index: 1, path: "/big", source: "/dev/md0", usage })).to.include({
      ...{
        dskTotal: 2 ** 31 - 1,
        dskTotalHigh: 4,
        dskTotalLow: 32,
        dskUsedHigh: 4,
        dskUsedLow: 24,
      },
      ...{ dskAvail: 4, dskPercent: 100, dskPercentNode: 0, dskErrorFlag: "error" },
      dskErrorMsg: "/big: less than 10% free (= 0%)",
    });
  });
});

describe("a disk's load", () => {
  const after = (steps, start = 0) => {
    const disk = (busyMilliseconds, reads = 10n) => ({ busyMilliseconds, reads, writes: 0n });
    let load = nextLoad(undefined, disk(start), 0);
    for (const [at, busy, reads] of steps) load = nextLoad(load, disk(busy, reads), at);
    return load.averages.map((share) => Math.round(share * 100));
  };

  it("is the same however often it is asked for", () => {
    const everySecond = Array.from({ length: 301 }, (_, second) => [second * 1000, second * 500]);
    expect(after(everySecond)).to.eql([50, 32, 14]);
    expect(after([[300_000, 150_000]])).to.eql([50, 32, 14]);
  });

  it("follows a counter that wraps, but not one that starts again", () => {
    expect(after([[300_000, 149_999]], 2 ** 32 - 1)).to.eql([50, 32, 14]);
    expect(after([[300_000, 5]], 9_000_000)).to.eql([0, 0, 0]);
    expect(after([[300_000, 5, 1n]], 2 ** 32 - 150_000)).to.eql([0, 0, 0]);
  });
});

describe("a rate", () => {
  it("is taken from the reading that is nearest to a minute old", () => {
    const window = new RateWindow();
    const starts = [0, 0.5, 2, 30, 70, 95, 400, 400.6, 402, 700].map(
      (seconds) => window.startFor({ at: seconds * 1000 })?.at / 1000,
    );
    expect(starts).to.eql([NaN, NaN, 0, 0, 2, 30, 95, 95, 400, 402]);
  });
});

describe("an index allocator", () => {
  const list = (indexes, keys) => {
    const found = keys.map((key) => indexes.indexOf(key));
    indexes.endListing();
    return found;
  };

  it("gives a key that comes back its index, and gives that to no other key", () => {
    const indexes = new IndexAllocator(100);
    expect(list(indexes, ["a", "b", "c"])).to.eql([1, 2, 3]);
    expect(list(indexes, ["d", "c"])).to.eql([4, 3]);
    expect(list(indexes, ["b"])).to.eql([2]);
  });

  it("keeps the index of what stays through endless churn, and stores a bounded number", () => {
    const stored = new StoredMap({}, "test");
    const indexes = new IndexAllocator(2000, stored);
    list(indexes, ["early", "/"]);
    for (let turn = 0; turn < 7000; turn++) {
      const [passing, steady] = list(indexes, [`/run/${turn}`, "/"]);
      if (steady !== 2 || passing === 2 || passing > 2000)
        expect.fail(`${steady} and ${passing} at ${turn}`);
    }
    expect(stored.entries.size).to.equal(1002);
  });
});

describe("logins", () => {
  it("are the user processes among utmp's records", function () {
    if (process.arch !== "x64") this.skip();
    const records = [2, 7, 8, 7, 6].map((type) => Buffer.concat([Buffer.of(type)], 384));
    expect(countLogins(Buffer.concat(records))).to.equal(2);
  });
});

describe("a sampler", () => {
  it("reads only while the agent runs", async () => {
    const [{ agent }, { agent: clock }] = [newAgent(), newAgent()];
    let [readings, ticks] = [0, 0];
    new Sampler(async () => readings++, 0).follow(agent, 1);
    afterTest(new Sampler(async () => ticks++, 0).follow(clock, 1));
    await clock.start();
    await until(() => ticks > 5);
    expect(readings).to.equal(0);
    await agent.start();
    await until(() => readings > 2);
    await agent.close();
    const [readingsAtClose, ticksAtClose] = [readings, ticks];
    await until(() => ticks > ticksAtClose + 5);
    expect(readings).to.equal(readingsAtClose);
  });
});
