// The file systems that hrStorageTable, hrFSTable and dskTable show.
import type { DiskUsage, Usage } from "./kernel/disk-usage.js";
import { type Mount, readMounts } from "./kernel/mounts.js";
import { IndexAllocator } from "./index-allocator.js";

export interface FileSystem extends Mount {
  readonly index: number;
  readonly kind: NonNullable<Mount["kind"]>;
  /** Nothing, while it does not answer. */
  readonly usage: Usage | undefined;
}

/** One for the process: the three tables refer to each other's rows, whichever calls serve them. */
let numbering: IndexAllocator | undefined;

export async function listFileSystems(disks: DiskUsage): Promise<FileSystem[]> {
  const mounts = await readMounts();
  const indexes = (numbering ??= new IndexAllocator(65535));
  indexes.begin(mounts.length);
  const measured = mounts.map(async (mount) => {
    // As with snmpd, a pseudo file system takes an index too.
    const index = indexes.indexOf(mount.path);
    const { kind } = mount;
    if (!kind) return [];
    const usage = await disks.measure(mount);
    return usage?.size === 0 ? [] : { ...mount, index, kind, usage };
  });
  return (await Promise.all(measured)).flat();
}
