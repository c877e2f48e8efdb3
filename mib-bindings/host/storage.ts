// The rows of hrStorageTable. Memory has net-snmp's indexes and names, which monitors look for.
import { freemem, totalmem } from "node:os";
import { MAX_INTEGER } from "../../agent/base/integers.js";
import type { GivenRow } from "../../agent/handlers/data/given.js";
import type { HrStorageEntry } from "../generated/host-resources-mib.js";
import { hostResourcesTypes } from "../generated/host-resources-types.js";
import type { FileSystem } from "./file-systems.js";
import type { Usage } from "./kernel/statfs.js";
import { readKeyValues } from "./kernel/key-values.js";
import { toOctets } from "./values.js";

const MOUNT_TYPES = {
  disk: "hrStorageFixedDisk",
  network: "hrStorageNetworkDisk",
  disc: "hrStorageCompactDisc",
} as const;
const MOUNT_INDEX_OFFSET = 30;

/** The unit grows until the size fits an Integer32, so that their product is right for any disk. */
function sizeColumns({
  unit,
  size,
  used,
}: Pick<Usage, "unit" | "size" | "used">): Partial<HrStorageEntry> {
  let factor = 1;
  while (size / factor > MAX_INTEGER && unit * factor * 2 <= MAX_INTEGER) factor *= 2;
  const scaled = (units: number): number => Math.min(Math.floor(units / factor), MAX_INTEGER);
  return {
    hrStorageAllocationUnits: unit * factor,
    hrStorageSize: scaled(size),
    hrStorageUsed: scaled(used),
  };
}

export async function memoryRows(): Promise<HrStorageEntry[]> {
  const types = hostResourcesTypes.nodes;
  const kilobytes = await readKeyValues("/proc/meminfo");
  if (kilobytes.size === 0)
    kilobytes.set("MemTotal", totalmem() / 1024).set("MemFree", freemem() / 1024);
  const memory = (name: string): number => kilobytes.get(name) ?? NaN;
  const [ram, swap] = [memory("MemTotal"), memory("SwapTotal")];
  const [ramUsed, swapUsed] = [ram - memory("MemFree"), swap - memory("SwapFree")];
  const cached = memory("Cached") + memory("SReclaimable");
  const rows: [index: number, type: string, name: string, size: number, used: number][] = [
    [1, types.hrStorageRam, "Physical memory", ram, ramUsed],
    [3, types.hrStorageVirtualMemory, "Virtual memory", ram + swap, ramUsed + swapUsed],
    [6, types.hrStorageOther, "Memory buffers", ram, memory("Buffers")],
    [7, types.hrStorageOther, "Cached memory", cached, cached],
    [8, types.hrStorageOther, "Shared memory", memory("Shmem"), memory("Shmem")],
    [10, types.hrStorageVirtualMemory, "Swap space", swap, swapUsed],
    [11, types.hrStorageOther, "Available memory", memory("MemAvailable"), 0],
  ];
  return rows
    .filter(([, , , size, used]) => !Number.isNaN(size + used))
    .map(([hrStorageIndex, hrStorageType, hrStorageDescr, size, used]) => ({
      hrStorageIndex,
      hrStorageType,
      hrStorageDescr,
      ...sizeColumns({ unit: 1024, size, used }),
    }));
}

export const storageIndexOf = ({ index }: FileSystem): number => MOUNT_INDEX_OFFSET + index;

export function fileSystemRow(fileSystem: FileSystem): GivenRow<HrStorageEntry> {
  const { kind, path, usage } = fileSystem;
  return {
    hrStorageIndex: storageIndexOf(fileSystem),
    hrStorageType: hostResourcesTypes.nodes[MOUNT_TYPES[kind]],
    hrStorageDescr: toOctets(path, 255),
    ...(usage && sizeColumns(usage)),
  };
}
