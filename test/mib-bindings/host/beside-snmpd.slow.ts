// Both agents are walked whole. What is listed here as different is in docs/host.md.
import { expect } from "chai";
import { until } from "../../support/processes.js";
import { busyHost } from "./fixtures/busy-host.js";
import { needsNamespaces, OURS, THEIRS } from "./namespace.js";

const OF_THE_HOST =
  /^(if|at|ip(?!v6(If|Interfaces|Forwarding|Default))|icmp|inet|tcp|udp|dot3|hr|mem|la|ss|dsk|diskIO|lm)/;
const NOT_SERVED = /^(hrSWInstalled|hrSystemInitialLoadDevice)/;
const DIFFERENT =
  /^(ifConnectorPresent|ifLastChange|ifTableLastChange|ipAddressSpinLock|ipNetToPhysicalLastUpdated|ipReasmTimeout|hrSystemDate|hrDeviceDescr|ip\w+RefreshRate)$/;
/** The walks themselves move these, and snmpd's may be a minute old. */
const COUNTERS =
  /^(if(HC)?(In|Out)|ip(In|Out|SystemStats|IfStats)|icmp|tcp(In|Out)|udp(In|Out|No)|ss(CpuRaw|Raw|IORaw)|diskIO(N|Reads|Writes|Busy)|hrSystemUptime|hrSWRunPerfCPU)/;
/** Each agent averages these over another time, so other work on the machine sets them far apart. */
const RATES = /^ss(Swap|IO(?!Raw)|Sys)/;
/** With how far two readings may lie apart on a machine that others use. */
const GAUGES = [
  [
    /^(mem(Avail|TotalFree|Shared|Buffer|Cached|SysAvail)|hrStorage(Size|Used))/,
    ({ memTotalReal }) => memTotalReal[0] / 10,
  ],
  [/^laLoad(Float)?$/, () => 5],
  [/^laLoadInt$/, () => 500],
  [/^(hrProcessorLoad|ssCpu(User|System|Idle)|diskIOLA\d+)$/, () => 35],
  [/^hrSystemProcesses$/, (theirs, value) => value / 2],
];

describe("the host, beside snmpd", () => {
  needsNamespaces();

  it("has its objects and indexes, and its values where they are fixed", async function () {
    this.timeout(300_000);
    const host = await busyHost();
    // snmpd has no shares of the processors' time in its first minute.
    await until(
      async () =>
        (
          await host.sh(`sleep 2; snmpget -v2c -cpublic -Oqv ${THEIRS} 1.3.6.1.4.1.2021.11.11.0`)
        ).match(/^\d/),
      undefined,
      120_000,
    );
    const theirs = await host.walkByName(".1.3.6.1", THEIRS);
    const ours = await host.walkByName(".1.3.6.1", OURS);

    const disk = Object.keys(theirs.dskPath).find((index) => theirs.dskPath[index] === host.disk);
    const isEmpty = (index) => theirs.dskTotal[index] === "0";
    /** Rows that are nobody else's to change, and that we mean to have. */
    const isCompared = (name, index) => {
      if (name.startsWith("hrSWRun")) return index === String(host.idler.id);
      if (/^udp(Local|Endpoint)/.test(name)) return /\.(530[01]|116[13])\b/.test(index);
      if (/^dsk(Avail|Used|Percent|Error)/.test(name)) return index === disk;
      if (/^(dsk|hrFS)/.test(name)) return !isEmpty(index);
      if (name.startsWith("hrStorage")) return !isEmpty(index - 30);
      if (name.startsWith("hrDevice")) return index < 300_000;
      if (/^if(High)?Speed$/.test(name)) return index !== "1";
      return true;
    };

    const differences = [];
    let compared = 0;
    for (const [name, values] of Object.entries(theirs)) {
      if (!OF_THE_HOST.test(name) || NOT_SERVED.test(name)) continue;
      for (const [index, value] of Object.entries(values)) {
        if (!isCompared(name, index)) continue;
        compared++;
        const own = ours[name]?.[index];
        if (own === undefined || !agrees(name, own, value, theirs))
          differences.push(`${name}.${index}: ${own}, not ${value}`);
      }
    }
    expect(differences).to.deep.equal([]);
    expect(compared).to.be.above(1000);
    expect(theirs).to.include.keys("lmFanSensorsValue", "dot3StatsDuplexStatus", "atPhysAddress");
    expect(host.agent.stdout).to.equal("started\n");
  });
});

function agrees(name, own, value, theirs) {
  if (own === value || DIFFERENT.test(name) || /^laErr/.test(name)) return true;
  if (RATES.test(name)) return /^\d+$/.test(own);
  if (COUNTERS.test(name)) {
    // Ours was read later. A 32-bit counter may have wrapped since.
    const growth = (own - value + 2 ** 32) % 2 ** 32;
    const slack = /Octets|diskION/.test(name) && value !== "0" ? 2 ** 30 : 50_000;
    return growth < Math.max(value / 5, slack);
  }
  const [, tolerance] = GAUGES.find(([names]) => names.test(name)) ?? [];
  return tolerance !== undefined && Math.abs(own - value) <= tolerance(theirs, Number(value));
}
