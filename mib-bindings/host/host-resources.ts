// HOST-RESOURCES-MIB (RFC 2790): the system group, storage and processors of this host.
import { cpus, totalmem, uptime } from "node:os";
import type { Agent } from "../../agent/agent.js";
import { MAX_INTEGER } from "../../agent/base/integers.js";
import type { MaybePromise } from "../../agent/base/pending.js";
import type { ServeOptions } from "../../agent/handlers/served.js";
import { fitted } from "../../support/fitted.js";
import {
  hostResourcesMib,
  type HrDeviceEntry,
  type HrProcessorEntry,
} from "../generated/host-resources-mib.js";
import { hostResourcesTypes } from "../generated/host-resources-types.js";
import { listFileSystems } from "./file-systems.js";
import { countProcesses, countUsers } from "./kernel/activity.js";
import { DiskUsage } from "./kernel/disk-usage.js";
import { readKernelValue } from "./kernel/files.js";
import { LoadHistory, readProcessorTimes } from "./kernel/processors.js";
import { Sampler, type ServedHost } from "./sampler.js";
import { fileSystemRow, memoryRows } from "./storage.js";

/** Where net-snmp begins, so that a poller's settings carry over. */
const FIRST_PROCESSOR_INDEX = 196608;
const LOAD_INTERVAL = 5000;
const UNKNOWN_PRODUCT = "0.0";

/** Serves this host's uptime, memory, file systems and processors. */
export function serveHostResources(agent: Agent, options?: ServeOptions): ServedHost {
  return serveResources(agent, () => [], options);
}

/** The same, with further rows for hrDeviceTable. */
export function serveResources(
  agent: Agent,
  otherDevices: () => MaybePromise<HrDeviceEntry[]>,
  options?: ServeOptions,
): ServedHost {
  const disks = new DiskUsage();
  const history = new LoadHistory();
  const loads = new Sampler(
    async () => history.update(await readProcessorTimes(), performance.now()),
    1000,
  );
  let models: string[] | undefined;

  const served = agent.serve(
    hostResourcesMib,
    {
      hrSystemUptime: () => Math.round(uptime() * 100),
      hrSystemDate: () => new Date(),
      hrSystemInitialLoadParameters: bootParameters,
      hrSystemNumUsers: countUsers,
      hrSystemProcesses: countProcesses,
      hrSystemMaxProcesses: 0, // The MIB's word for no fixed maximum.
      hrMemorySize: () => Math.min(Math.floor(totalmem() / 1024), MAX_INTEGER),
      hrStorageTable: async () => [
        ...(await memoryRows()),
        ...(await listFileSystems(disks)).map(fileSystemRow),
      ],
      hrProcessorTable: async () => [...(await loads.latest())].map(processorRow),
      async hrDeviceTable() {
        const names = (models ??= cpus().map(({ model }) => model));
        const numbers = [...(await loads.latest()).keys()];
        return numbers
          .map((number, at) => deviceRow(number, names[at]))
          .concat(await otherDevices());
      },
    },
    options,
  );

  const stopSampling = loads.follow(agent, LOAD_INTERVAL);
  const release = (): void => {
    stopSampling();
    disks.close();
    agent.off("closed", release);
  };
  agent.on("closed", release);
  return {
    withdraw() {
      release();
      served.withdraw();
    },
  };
}

function bootParameters(): string | undefined {
  const line = readKernelValue("/proc/cmdline");
  return line && fitted(line, 128);
}

function processorRow([number, hrProcessorLoad]: [number, number]): HrProcessorEntry {
  const hrDeviceIndex = FIRST_PROCESSOR_INDEX + number;
  return { hrDeviceIndex, hrProcessorFrwID: UNKNOWN_PRODUCT, hrProcessorLoad };
}

function deviceRow(number: number, model: string | undefined): HrDeviceEntry {
  return {
    hrDeviceIndex: FIRST_PROCESSOR_INDEX + number,
    hrDeviceType: hostResourcesTypes.nodes.hrDeviceProcessor,
    hrDeviceDescr: model && fitted(model.trim(), 64),
    hrDeviceID: UNKNOWN_PRODUCT,
    hrDeviceStatus: "running",
  };
}
