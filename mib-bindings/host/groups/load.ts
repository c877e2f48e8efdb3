// UCD-SNMP-MIB's laTable and systemStats.
import { uptime } from "node:os";
import type { LaEntry } from "../../generated/ucd-snmp-mib.js";
import {
  readLoadAverages,
  readPageKilobytes,
  readSystemCounters,
  type SystemCounter,
  type SystemCounters,
} from "../kernel/system-counters.js";
import { toInteger32 } from "../values.js";
import type { Host } from "../host.js";
import { onDemand } from "../sampler.js";

const MINUTES = [1, 5, 15];
/** snmpd's default. */
const HIGH_LOAD = 12;
const WINDOW = 60_000;
/** A shorter time holds too few ticks to compute a share. */
const SHORTEST_WINDOW = 1000;

interface Sample {
  readonly at: number;
  readonly counters: SystemCounters;
}

/** Finds the earlier sample that a rate is taken from. Samples come only when managers ask. */
export class RateWindow {
  readonly #samples: Sample[] = [];

  /** The sample nearest to a minute ago. Undefined until one is a second old. */
  startFor(now: Sample): Sample | undefined {
    const samples = this.#samples;
    const distance = ({ at }: Sample): number => Math.abs(now.at - at - WINDOW);
    const isUsable = (sample?: Sample): sample is Sample =>
      sample !== undefined && now.at - sample.at >= SHORTEST_WINDOW;
    while (isUsable(samples[1]) && distance(samples[1]) < distance(samples[0]!)) samples.shift();
    samples.push(now);
    return isUsable(samples[0]) ? samples[0] : undefined;
  }
}

export async function serveLoad(host: Host): Promise<void> {
  const { ucdSnmpMib } = await import("../../generated/ucd-snmp-mib.js");
  const pageKilobytes = await readPageKilobytes();
  const window = new RateWindow();
  const read = async () => {
    const [counters, at] = [await readSystemCounters(), performance.now()];
    const start = window.startFor({ at, counters });
    const growth = (name: SystemCounter): number =>
      (counters[name] ?? NaN) - (start?.counters[name] ?? 0);
    return { counters, growth, seconds: start ? (at - start.at) / 1000 : uptime() };
  };
  await read(); // So that the first manager gets the rates since now, not since the boot.
  const system = onDemand(read);

  const raw = (name: SystemCounter) => system.handler(({ counters }) => counters[name]);
  const rate = (name: SystemCounter, unit = 1) =>
    system.handler(({ growth, seconds }) => toInteger32((growth(name) * unit) / seconds));
  const share = (name: SystemCounter) =>
    system.handler(({ growth }) =>
      toInteger32(Math.floor((100 * growth(name)) / (growth("total") || 1))),
    );
  const fixed = <Value>(value: Value) =>
    system.handler(({ counters }) => (counters.total === undefined ? undefined : value));

  host.serve(ucdSnmpMib, {
    laTable: async () => (await readLoadAverages()).map(loadRow),
    ssIndex: fixed(1),
    ssErrorName: fixed("systemStats"),
    ssSwapIn: rate("swappedIn", pageKilobytes),
    ssSwapOut: rate("swappedOut", pageKilobytes),
    ssIOSent: rate("blocksOut"),
    ssIOReceive: rate("blocksIn"),
    ssSysInterrupts: rate("interrupts"),
    ssSysContext: rate("switches"),
    ssCpuUser: share("user"),
    ssCpuSystem: share("system"),
    ssCpuIdle: share("idle"),
    ssCpuRawUser: raw("user"),
    ssCpuRawNice: raw("nice"),
    ssCpuRawSystem: raw("system"),
    ssCpuRawIdle: raw("idle"),
    ssCpuRawWait: raw("wait"),
    ssCpuRawKernel: fixed(0), // Linux counts it as system time.
    ssCpuRawInterrupt: raw("irq"),
    ssIORawSent: raw("blocksOut"),
    ssIORawReceived: raw("blocksIn"),
    ssRawInterrupts: raw("interrupts"),
    ssRawContexts: raw("switches"),
    ssCpuRawSoftIRQ: raw("softIrq"),
    ssRawSwapIn: raw("swappedIn"),
    ssRawSwapOut: raw("swappedOut"),
    ssCpuRawSteal: raw("steal"),
    ssCpuRawGuest: raw("guest"),
    ssCpuRawGuestNice: raw("guestNice"),
    ssCpuNumCpus: raw("processors"),
  });
}

function loadRow(load: number, at: number): LaEntry {
  const [minutes, text, isHigh] = [MINUTES[at]!, load.toFixed(2), load >= HIGH_LOAD];
  return {
    laIndex: at + 1,
    laNames: `Load-${minutes}`,
    laLoad: text,
    laConfig: HIGH_LOAD.toFixed(2),
    laLoadInt: Math.round(load * 100),
    laLoadFloat: load,
    laErrorFlag: isHigh ? "error" : "noError",
    laErrMessage: isHigh ? `${minutes} min Load Average too high (= ${text})` : "",
  };
}
