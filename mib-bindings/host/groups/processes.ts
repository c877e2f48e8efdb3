// HOST-RESOURCES-MIB's hrSWRunTable and hrSWRunPerfTable.
import { truncateUtf8 } from "../../../support/truncate-utf8.js";
import { hostResourcesMib, type HrSWRunEntry } from "../../generated/host-resources-mib.js";
import { type Process, processLister } from "../kernel/processes.js";
import { readPageKilobytes } from "../kernel/system-counters.js";
import { toInteger32 } from "../values.js";
import type { Host } from "../host.js";
import { onDemand } from "../sampler.js";

const STATES = new Map<string, HrSWRunEntry["hrSWRunStatus"]>([
  ["R", "running"],
  ["S", "runnable"],
  ["I", "runnable"],
  ["Z", "invalid"],
  ["X", "invalid"],
]);

export async function serveProcesses(host: Host, showsArguments: boolean): Promise<void> {
  const pageKilobytes = await readPageKilobytes();
  const processes = onDemand(processLister(showsArguments));
  host.serve(hostResourcesMib, {
    hrSWRunTable: processes.handler(function* (all) {
      for (const each of all) yield processRow(each, showsArguments);
    }),
    hrSWRunPerfTable: processes.handler(function* (all) {
      for (const { id, processorTime, residentPages } of all) {
        yield {
          hrSWRunIndex: id,
          hrSWRunPerfCPU: toInteger32(processorTime),
          hrSWRunPerfMem: toInteger32(residentPages * pageKilobytes),
        };
      }
    }),
  });
}

function processRow(each: Process, showsArguments: boolean): HrSWRunEntry {
  const [path = "", ...words] = each.command.replace(/\0+$/, "").split("\0");
  // A process that sets its title has the whole of it for a path.
  const [visiblePath = ""] = showsArguments ? [path] : path.split(/\s/, 1);
  return {
    hrSWRunIndex: each.id,
    hrSWRunName: truncateUtf8(each.name, 64),
    hrSWRunID: "0.0",
    hrSWRunPath: truncateUtf8(visiblePath, 128),
    hrSWRunParameters: showsArguments ? truncateUtf8(words.join(" "), 128) : "",
    hrSWRunType: each.isKernel ? "operatingSystem" : "application",
    hrSWRunStatus: STATES.get(each.state) ?? "notRunnable",
  };
}
