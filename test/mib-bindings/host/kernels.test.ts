// The built agent on made-up kernels, whose files are mounted over /proc and /sys/class.
import { mkdirSync, writeFileSync } from "node:fs";
import { endianness } from "node:os";
import { dirname, join } from "node:path";
import { expect } from "chai";
import { scratchFolder } from "../../support/environment.js";
import { until } from "../../support/processes.js";
import { LINUX_2_6_18, LINUX_3_10, LINUX_6_8 } from "./fixtures/kernels.js";
import { needsNamespaces, newHost, OURS } from "./namespace.js";

function hostWith(files, folder = scratchFolder()) {
  for (const name of ["proc", "sys"]) mkdirSync(join(folder, name));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return newHost(`mount --bind ${folder}/sys /sys/class; mount --bind ${folder}/proc /proc`);
}

/** All that the agent shows, once it has ended without a problem. */
async function shownOn(files, ...groups) {
  const host = await hostWith(files);
  const agent = await host.startAgent("all", ...groups);
  const shown = await host.walkByName(".1.3.6.1");
  expect(await agent.stop()).to.equal(0);
  expect(agent.stdout).to.equal("started\n");
  return shown;
}

function expectValues(shown, expected) {
  const found = Object.keys(expected).map((instance) => {
    const [, name, index] = /^(\w+)\.(.*)$/.exec(instance);
    return [instance, shown[name]?.[index]];
  });
  const texts = Object.entries(expected).map(([instance, value]) => [instance, value?.toString()]);
  expect(Object.fromEntries(found)).to.deep.equal(Object.fromEntries(texts));
}

describe("the host's groups", () => {
  needsNamespaces();
  before(function () {
    if (endianness() !== "LE") this.skip();
  });

  it("read Linux 2.6.18", async () => {
    expectValues(await shownOn(LINUX_2_6_18), {
      ...{ "memTotalFree.0": 2020000, "memCached.0": 400000, "memSwapError.0": "noError" },
      ...{ "memShared.0": undefined, "memSysAvail.0": undefined, "ssCpuRawGuest.0": undefined },
      ...{ "laLoad.1": "0.07", "laLoadInt.2": 110, "laLoadFloat.3": "13.290000" },
      ...{ "laErrorFlag.2": "noError", "laErrMessage.3": "15 min Load Average too high (= 13.29)" },
      ...{ "ssCpuRawUser.0": 2500, "ssCpuRawSoftIRQ.0": 30, "ssRawInterrupts.0": 777 },
      ...{ "ssIORawSent.0": 400, "ssRawSwapIn.0": 3, "ssRawSwapOut.0": 0, "ssCpuNumCpus.0": 1 },
      ...{ "diskIONRead.1": 40960, "diskIOWrites.1": 20, "diskIOBusyTime.1": 14000 },
      ...{ "diskIONRead.2": 28672, "diskIOWrites.2": 19, "diskIOLA1.2": undefined },
      ...{ "ipForwarding.0": "forwarding", "ipFragCreates.0": 13, "icmpInDestUnreachs.0": 15 },
      ...{ "ipSystemStatsOutFragReqds.1": 23, "ipSystemStatsOutTransmits.1": 800 },
      ...{ "ipSystemStatsInOctets.1": undefined, "ipSystemStatsInReceives.2": undefined },
      ...{ "tcpMaxConn.0": -1, "tcpCurrEstab.0": 2, "tcpOutRsts.0": 39, "udpNoPorts.0": 42 },
      ...{ "ipRouteNextHop.0.0.0.0": "192.0.2.254", "ipRouteMask.192.0.2.0": "255.255.255.0" },
      "tcpConnState.192.0.2.1.22.192.0.2.7.50000": "timeWait",
      "tcpListenerProcess.1.4.0.0.0.0.22": 0,
      ...{ "hrSWRunName.1": "init", "hrSWRunPath.1": "init", "hrSWRunPerfCPU.1": 42 },
      ...{ "hrSWRunPerfMem.1": 640, "lmVoltSensorsValue.1": 1312, "lmTempSensorsValue.2": 38500 },
    });
  });

  it("read Linux 3.10", async () => {
    expectValues(await shownOn(LINUX_3_10), {
      ...{ "memCached.0": 5300000, "memSysAvail.0": 6000000, "memShared.0": 90000 },
      ...{ "memSwapError.0": "error", "ssCpuRawUser.0": 100, "ssCpuRawGuestNice.0": 8 },
      ...{ "ssCpuNumCpus.0": 2, "ssIORawSent.0": undefined, "ssIOSent.0": undefined },
      ...{ "diskIONRead.1": 1024, "diskIONReadX.1": 2 ** 32 + 1024, "diskIODevice.1": "dm-0" },
      ...{ "ipInReceives.0": 5, "ipSystemStatsHCInReceives.1": 2 ** 32 + 5 },
      ...{ "ipSystemStatsHCInOctets.1": 2n ** 53n + 1n, "ipSystemStatsInOctets.1": 1 },
      ...{ "ipSystemStatsInReceives.2": 66, "icmpInDestUnreachs.0": 7, "udpInDatagrams.0": 111 },
      ...{ "icmpMsgStatsInPkts.1.9": 2, "icmpMsgStatsOutPkts.1.3": 3, "icmpStatsInMsgs.2": 4 },
      ...{ "icmpMsgStatsInPkts.2.135": 4, "icmpMsgStatsInPkts.2.137": 0 },
      [`tcpListenerProcess.2.16.${"0.".repeat(15)}1.25`]: 0,
    });
  });

  it("read Linux 6.8", async () => {
    expectValues(await shownOn(LINUX_6_8, "arguments"), {
      ...{ "memTotalReal.0": 2 ** 31 - 1, "memTotalRealX.0": 6442450944 },
      ...{ "diskIOWrites.1": 3, "diskIONWrittenX.1": 2048, "ipSystemStatsOutTransmits.1": 60 },
      ...{ "tcpInSegs.0": 2 ** 32 - 1, "tcpHCInSegs.0": 2n ** 64n - 1n },
      ...{ "inetCidrRouteNumber.0": 2, "ipCidrRouteNumber.0": 2 },
      "inetCidrRouteMetric1.1.4.0.0.0.0.0.2.0.0.1.4.192.0.2.254": 100,
      "inetCidrRouteType.1.4.203.0.113.0.24.3.0.0.0.1.4.0.0.0.0": "blackhole",
      "udpLocalPort.0.0.0.0.53": 53,
      "udpEndpointProcess.1.4.0.0.0.0.53.1.4.0.0.0.0.0.8002": 0,
      ...{ "hrSWRunType.9": "operatingSystem", "hrSWRunStatus.9": "runnable" },
      ...{ "hrSWRunName.4194303": "a) R (b", "hrSWRunStatus.4194303": "invalid" },
      ...{ "hrSWRunPerfCPU.4194303": 2 ** 31 - 1, "hrSWRunIndex.77": undefined },
      ...{ "lmTempSensorsValue.1": 4000, "lmTempSensorsValue.2": undefined },
      ...{ "lmTempSensorsDevice.3": "Core 8", "lmFanSensorsValue.4": 1180 },
      "lmTempSensorsDevice.5": "nct6775:temp1",
    });
  });

  it("serve no value for a temperature below zero, and report it", async () => {
    const host = await hostWith({
      "sys/hwmon/hwmon0/name": "freezer\n",
      "sys/hwmon/hwmon0/temp1_input": "-18000\n",
      "sys/hwmon/hwmon0/temp2_input": "0\n",
    });
    const agent = await host.startAgent("sensors");
    const shown = await host.walkByName("lmTempSensorsTable");
    expect(shown.lmTempSensorsDevice).to.deep.equal({ 1: "temp1", 2: "temp2" });
    expect(shown.lmTempSensorsValue).to.deep.equal({ 2: "0" });
    await agent.printed(/problem: lmTempSensorsValue.*-18000/);
  });

  it("hide the passwords in the boot parameters and in a mount's source", async () => {
    const shown = await shownOn({
      "proc/cmdline":
        'ro vconsole.keymap=de rd.iscsi.password=s3cret a.token="s3cret 2" url=ftp://u:s3cret@h\n',
      "proc/self/mounts": "//ann:s3@cret@nas/share /mnt cifs rw 0 0\n",
    });
    expectValues(shown, {
      "hrSystemInitialLoadParameters.0":
        "ro vconsole.keymap=de rd.iscsi.password=*** a.token=*** url=ftp://u:***@h",
      "dskDevice.1": "//ann:***@nas/share",
      "hrFSRemoteMountPoint.1": "//ann:***@nas/share",
    });
  });

  it("keep diskIOBusyTime rising when the kernel's 32 bits wrap", async () => {
    const line = (busy) => `8 0 sda 1 0 2 0 3 0 4 0 0 ${busy} 0\n`;
    const folder = scratchFolder();
    const host = await hostWith({ "proc/diskstats": line(2 ** 32 - 100) }, folder);
    await host.startAgent("disks");
    writeFileSync(join(folder, "proc/diskstats"), line(50));
    const { diskIOBusyTime } = await host.walkByName("diskIOBusyTime");
    expect(diskIOBusyTime).to.deep.equal({ 1: String((2 ** 32 + 50) * 1000) });
  });

  it("keep the indexes of file systems and disks across a restart, with a state folder", async () => {
    const files = (...names) => ({
      "proc/self/mounts": names.map((name) => `none /${name} ext4 rw 0 0\n`).join(""),
      "proc/diskstats": names.map((name) => `8 0 ${name} 1 0 2 0 3 0 4 0 0 5 0\n`).join(""),
    });
    const state = scratchFolder();
    const run = async (...names) => {
      const host = await hostWith(files(...names));
      const agent = await host.startServe("--state", state, "--host", "resources,disks");
      const shown = await host.walkByName(".1.3.6.1");
      expect(await agent.stop()).to.equal(0);
      return shown;
    };
    await run("usr", "var", "etc");
    const second = await run("tmp", "var", "usr");
    expect(second.dskPath).to.deep.equal({ 1: "/usr", 2: "/var", 4: "/tmp" });
    expect(second.hrStorageDescr).to.include({ 31: "/usr", 32: "/var", 34: "/tmp" });
    expect(second.diskIODevice).to.deep.equal({ 1: "usr", 2: "var", 4: "tmp" });
    expect((await run("etc")).dskPath).to.deep.equal({ 3: "/etc" });
  });

  it("stop at 100,000 routes, and say so", async () => {
    const route = (at) =>
      `eth0\t${at.toString(16).padStart(8, "0")}\t00000000\t0001\t0\t0\t0\tFFFFFFFF\t0\n`;
    const host = await hostWith({
      "proc/net/route": Array.from({ length: 100_500 }, (_, at) => route(at)).join(""),
    });
    const agent = await host.startAgent("routes");
    const count = async (column) =>
      (await host.attempt(`snmpget -v2c -cpublic -Oqv -t20 ${OURS} 1.3.6.1.2.1.4.24.${column}.0`))
        .stdout;
    // On a loaded machine the first request may pass its deadline.
    expect([await until(() => count(6)), await until(() => count(3))]).to.deep.equal([
      "100000\n",
      "100000\n",
    ]);
    await agent.printed(/only the first 100000 routes in \/proc\/net\/route/);
  });

  it("are absent, and cause no problem, without their files", async () => {
    const names = Object.keys(await shownOn({}));
    const fromFiles =
      /^(mem|la|ss|diskIO|lm|tcp|udp|icmp|hrSW|inetCidr|ipIn|ipSystem|ipRoute|ipv6Ip)/;
    expect(names.filter((name) => fromFiles.test(name))).to.deep.equal([]);
    expect(names).to.include.members(["sysName", "hrSystemUptime", "ipAdEntAddr"]);
  });
});
