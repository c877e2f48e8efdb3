// HOST-RESOURCES-MIB (RFC 2790): the system group, storage and processors of this host.
import { cpus, totalmem, uptime } from "node:os";
import type { Agent } from "../../agent/agent.js";
import { MAX_INTEGER } from "../../agent/base/integers.js";
import type { Pending } from "../../agent/base/pending.js";
import type { GivenRow } from "../../agent/handlers/data/given.js";
import { truncateUtf8 } from "../../support/truncate-utf8.js";
import {
  hostResourcesMib,
  type HrDeviceEntry,
  type HrProcessorEntry,
} from "../generated/host-resources-mib.js";
import { hostResourcesTypes } from "../generated/host-resources-types.js";
import { Host } from "./host.js";
import { countProcesses, countUsers } from "./kernel/activity.js";

import { readKernelValue } from "./kernel/files.js";
import { LoadHistory, readProcessorTimes } from "./kernel/processors.js";
import type { HostOptions, ServedHost } from "./options.js";
import { Sampler } from "./sampler.js";
import { fileSystemRow, memoryRows } from "./storage.js";
import { maskPasswords } from "./values.js";

/** snmpd's first index for a processor, so that a monitor's settings carry over. */
const FIRST_PROCESSOR_INDEX = 196608;
const LOAD_INTERVAL = 5000;
const UNKNOWN_PRODUCT = "0.0";

/** Serves this host's uptime, memory, file systems and processors. */
export function serveHostResources(agent: Agent, options?: HostOptions): ServedHost {
  const host = new Host(agent, options, "throw");
  serveResources(host, () => []);
  return host.handle;
}

/** @internal The same objects, with further rows for hrDeviceTable. */
export function serveResources(
  host: Host,
  otherDevices: () => Pending<GivenRow<HrDeviceEntry>[]>,
): void {
  const history = new LoadHistory();
  const loads = new Sampler(
    async () => history.update(await readProcessorTimes(), performance.now()),
    1000,
  );
  let models: string[] | undefined;

  host.serve(hostResourcesMib, {
    hrSystemUptime: () => Math.round(uptime() * 100) % 2 ** 32,
    hrSystemDate: () => new Date(),
    hrSystemInitialLoadParameters: bootParameters,
    hrSystemNumUsers: countUsers,
    hrSystemProcesses: countProcesses,
    hrSystemMaxProcesses: 0, // In the MIB, 0 means no fixed maximum.
    hrMemorySize: () => Math.min(Math.floor(totalmem() / 1024), MAX_INTEGER),
    hrStorageTable: async () => [
      ...(await memoryRows()),
      ...(await host.fileSystems.latest()).map(fileSystemRow),
    ],
    hrProcessorTable: loads.handler((byNumber) => [...byNumber].map(processorRow)),
    async hrDeviceTable() {
      const names = (models ??= cpus().map(({ model }) => model));
      const numbers = [...(await loads.latest()).keys()];
      const processors = numbers.map((number, at) => deviceRow(number, names[at]));
      return [...processors, ...(await otherDevices())];
    },
  });
  host.atEnd(loads.follow(host.agent, LOAD_INTERVAL));
}

function bootParameters(): string | undefined {
  const line = readKernelValue("/proc/cmdline");
  return line && truncateUtf8(maskPasswords(line), 128);
}

function processorRow([number, hrProcessorLoad]: [number, number]): HrProcessorEntry {
  const hrDeviceIndex = FIRST_PROCESSOR_INDEX + number;
  return { hrDeviceIndex, hrProcessorFrwID: UNKNOWN_PRODUCT, hrProcessorLoad };
}

function deviceRow(number: number, model: string | undefined): HrDeviceEntry {
  return {
    hrDeviceIndex: FIRST_PROCESSOR_INDEX + number,
    hrDeviceType: hostResourcesTypes.nodes.hrDeviceProcessor,
    hrDeviceDescr: model && truncateUtf8(model.trim(), 64),
    hrDeviceID: UNKNOWN_PRODUCT,
    hrDeviceStatus: "running",
  };
}
