// The rows of hrStorageTable. Memory has net-snmp's indexes and names, which pollers look for.
import { freemem, totalmem } from "node:os";
import { fitted } from "../../support/fitted.js";
import type { HrStorageEntry } from "../generated/host-resources-mib.js";
import { hostResourcesTypes } from "../generated/host-resources-types.js";
import type { DiskUsage, Usage } from "./kernel/disk-usage.js";
import { kernelFile } from "./kernel/files.js";
import { readMounts } from "./kernel/mounts.js";

const types = hostResourcesTypes.nodes;
const MOUNT_TYPES = {
  disk: types.hrStorageFixedDisk,
  network: types.hrStorageNetworkDisk,
  disc: types.hrStorageCompactDisc,
};
const FIRST_MOUNT_INDEX = 31;
export const MAX_INTEGER = 2 ** 31 - 1;

/** The unit grows until the size fits an Integer32, so that their product is right for any disk. */
function sizeColumns({ unit, size, used }: Usage): Partial<HrStorageEntry> {
  let factor = 1;
  while (size / factor > MAX_INTEGER && unit * factor * 2 <= MAX_INTEGER) factor *= 2;
  const scaled = (units: number): number => Math.min(Math.floor(units / factor), MAX_INTEGER);
  return {
    hrStorageAllocationUnits: unit * factor,
    hrStorageSize: scaled(size),
    hrStorageUsed: scaled(used),
  };
}

/** In units of 1,024 bytes. What this system does not tell is NaN. */
async function readMemory(): Promise<(name: string) => number> {
  const text =
    (await kernelFile("/proc/meminfo")) ??
    `MemTotal: ${totalmem() / 1024}\nMemFree: ${freemem() / 1024}`;
  return (name) => Number(new RegExp(`^${name}: +(\\d+)`, "m").exec(text)?.[1]);
}

export async function memoryRows(): Promise<HrStorageEntry[]> {
  const memory = await readMemory();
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

/** Lists the file systems. Each keeps its index while it is mounted, and no other ever gets it. */
export function mountLister(disks: DiskUsage): () => Promise<HrStorageEntry[]> {
  let indexes = new Map<string, number>();
  let nextIndex = FIRST_MOUNT_INDEX;
  return async () => {
    const mounts = await readMounts();
    indexes = new Map(mounts.map(({ path }) => [path, indexes.get(path) ?? nextIndex++]));
    const rows = mounts.map(async (mount) => {
      const hrStorageIndex = indexes.get(mount.path)!;
      const usage = await disks.measure(mount);
      if (usage?.size === 0) return [];
      return {
        hrStorageIndex,
        hrStorageType: MOUNT_TYPES[mount.kind],
        hrStorageDescr: fitted(mount.path, 255),
        ...(usage && sizeColumns(usage)),
      };
    });
    return (await Promise.all(rows)).flat();
  };
}
