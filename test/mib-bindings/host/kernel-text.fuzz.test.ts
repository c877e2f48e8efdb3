import { isIP } from "node:net";
import { expect } from "chai";
import { parseAddressLine } from "../../../mib-bindings/host/kernel/addresses.js";
import { parseDiskLine } from "../../../mib-bindings/host/kernel/disk-counters.js";
import { parseKeyValues } from "../../../mib-bindings/host/kernel/key-values.js";
import { parseArpLine } from "../../../mib-bindings/host/kernel/neighbours.js";
import { parseNetCounters } from "../../../mib-bindings/host/kernel/net-counters.js";
import { parseProcess } from "../../../mib-bindings/host/kernel/processes.js";
import { parseIpv4Route, parseIpv6Route } from "../../../mib-bindings/host/kernel/routes.js";
import { parseSocket } from "../../../mib-bindings/host/kernel/sockets.js";
import { parseMounts } from "../../../mib-bindings/host/kernel/mounts.js";
import { parseTraffic } from "../../../mib-bindings/host/kernel/proc-net.js";
import { LoadHistory, parseProcessorTimes } from "../../../mib-bindings/host/kernel/processors.js";
import { damage, FUZZ_SCALE, randomSource } from "../../support/fuzz.js";
import { LINUX_2_6_18, LINUX_3_10 } from "./fixtures/kernels.js";

const SAMPLE = Buffer.from(`  eth0: 4767 32 0 0 0 0 0 1 3582 27 0 0 0 0 0 0
cpu0 100 2 30 4000 5 0 6 7 0 0
server:/export /mnt/a\\040b nfs4 rw 0 0
`);

describe("the kernel's texts, damaged", () => {
  it("give sound values or none", () => {
    const random = randomSource(8);
    const history = new LoadHistory();
    for (let run = 0; run < 2000 * FUZZ_SCALE; run++) {
      const text = damage(SAMPLE, random).toString();
      const counts = [...parseTraffic(text).values()].flatMap(Object.values);
      const loads = [...history.update(parseProcessorTimes(text), run * 5000).values()];
      const isSound =
        counts.every((count) => count >= 0n) &&
        loads.every((load) => Number.isInteger(load) && load >= 0 && load <= 100) &&
        parseMounts(text).every(({ path }) => path.startsWith("/"));
      expect(isSound, text).to.equal(true);
    }
  });
});

describe("the lines of the kernel's tables, damaged", () => {
  const { "proc/diskstats": disks, "proc/net/route": routes, "proc/net/tcp": tcp } = LINUX_2_6_18;
  const LONG = "20010db8000000000000000000000001";
  const isIp = (...texts) => texts.every(isIP);
  const isCount = (...counts) => counts.every((count) => count >= 0);
  const isRoute = (route) =>
    isIp(route.destination, route.nextHop) && route.prefixLength <= 128 && isCount(route.metric);
  const isSocket = (socket) =>
    isIp(socket.localAddress, socket.remoteAddress) && isCount(socket.localPort, socket.inode);

  for (const [parse, line, isSound] of [
    [parseDiskLine, disks.split("\n")[0], (disk) => isCount(disk.reads, disk.bytesWritten)],
    [parseIpv4Route, routes.split("\n")[2], isRoute],
    [
      parseIpv6Route,
      `${LONG} 40 ${LONG} 00 ${LONG} 00000100 00000002 00000000 00000001 eth0`,
      isRoute,
    ],
    [parseSocket, tcp.split("\n")[1], isSocket],
    [parseSocket, LINUX_3_10["proc/net/tcp6"].split("\n")[1], isSocket],
    [
      parseAddressLine,
      `${LONG} 03 40 00 82 eth0`,
      (each) => isIp(each.address) && each.prefixLength <= 128,
    ],
    [
      parseArpLine,
      "192.0.2.7   0x1   0x2   02:00:00:00:00:07   *   eth0",
      (each) => isIp(each.address),
    ],
    [
      parseProcess,
      LINUX_2_6_18["proc/1/stat"],
      (each) => isCount(each.id, each.processorTime, each.residentPages),
    ],
    [parseKeyValues, LINUX_3_10["proc/meminfo"], (figures) => isCount(...figures.values())],
    [parseNetCounters, LINUX_3_10["proc/net/snmp"], (counters) => isCount(...counters.values())],
  ]) {
    it(`give ${parse.name} a sound result or none`, () => {
      expect(isSound(parse(line)), "undamaged").to.equal(true);
      const random = randomSource(17);
      for (let run = 0; run < 1000 * FUZZ_SCALE; run++) {
        const text = damage(Buffer.from(line), random).toString();
        const result = parse(text);
        if (result && !isSound(result)) expect.fail(text);
      }
    });
  }
});
