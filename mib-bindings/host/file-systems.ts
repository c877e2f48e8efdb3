// The file systems that hrStorageTable, hrFSTable and dskTable show.
import type { IndexAllocator } from "./index-allocator.js";
import { DiskUsage } from "./kernel/disk-usage.js";
import { type Mount, readMounts } from "./kernel/mounts.js";
import type { Usage } from "./kernel/statfs.js";
import type { NameFilter } from "./options.js";

export interface FileSystem extends Mount {
  readonly index: number;
  readonly kind: NonNullable<Mount["kind"]>;
  /** Undefined while it does not answer. */
  readonly usage: Usage | undefined;
}

/** Lists the mounts that hold data, with their indexes and sizes. */
export class FileSystems {
  readonly #usage: DiskUsage;

  constructor(
    private readonly indexes: IndexAllocator,
    private readonly isHidden: NameFilter,
    ended: AbortSignal,
  ) {
    this.#usage = new DiskUsage(ended);
  }

  async list(): Promise<FileSystem[]> {
    const mounts = (await readMounts()).flatMap((mount) => {
      if (this.isHidden(mount.path)) return [];
      // As with snmpd, a pseudo file system takes an index too.
      const index = this.indexes.indexOf(mount.path);
      return mount.kind ? { ...mount, kind: mount.kind, index } : [];
    });
    this.indexes.endListing();
    const usages = await this.#usage.measure(mounts);
    return mounts
      .map((mount) => ({ ...mount, usage: usages.get(mount.path) }))
      .filter(({ usage }) => usage?.size !== 0);
  }
}
