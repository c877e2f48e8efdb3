// UCD-DISKIO-MIB.
import { fitted } from "../../../support/fitted.js";
import type { DiskIOEntry } from "../../generated/ucd-diskio-mib.js";
import { type DiskCounters, readDiskCounters } from "../kernel/disk-counters.js";
import { IndexAllocator } from "../index-allocator.js";
import { toCounter32 } from "../numbers.js";
import type { Host } from "../host.js";

const MINUTES = [1, 5, 15];

interface Load {
  readonly at: number;
  readonly busyMilliseconds: number;
  /** The shares of the time that the disk was busy, fading as the kernel's load averages do. */
  readonly averages: readonly number[];
}

/** Readings come only when managers ask, so each is weighed by the time that it covers. */
export function nextLoad(before: Load | undefined, busyMilliseconds: number, at: number): Load {
  if (!before) return { at, busyMilliseconds, averages: MINUTES.map(() => 0) };
  const elapsed = at - before.at;
  if (elapsed <= 0) return before;
  // The kernel prints 32 bits of it. More than the time allows is a device that was made anew.
  const busy = (busyMilliseconds - before.busyMilliseconds) >>> 0;
  const share = busy > 2 * elapsed + 1000 ? 0 : Math.min(busy / elapsed, 1);
  const averages = before.averages.map((average, place) => {
    return share + (average - share) * Math.exp(-elapsed / (MINUTES[place]! * 60_000));
  });
  return { at, busyMilliseconds, averages };
}

export async function serveDiskIo(host: Host): Promise<void> {
  const { ucdDiskioMib } = await import("../../generated/ucd-diskio-mib.js");
  const numbering = new IndexAllocator(65535);
  let loads = new Map<string, Load>();

  const diskIOTable = async (): Promise<DiskIOEntry[]> => {
    const [disks, now, before] = [await readDiskCounters(), performance.now(), loads];
    loads = new Map();
    for (const { name, busyMilliseconds: busy } of disks) {
      if (busy !== undefined) loads.set(name, nextLoad(before.get(name), busy, now));
    }
    numbering.begin(disks.length);
    return disks.map((disk) => rowOf(numbering.indexOf(disk.name), disk, loads.get(disk.name)));
  };
  await diskIOTable(); // The loads need a start.
  host.serve(ucdDiskioMib, { diskIOTable });
}

function rowOf(diskIOIndex: number, disk: DiskCounters, load: Load | undefined): DiskIOEntry {
  const [diskIOLA1, diskIOLA5, diskIOLA15] =
    load?.averages.map((share) => Math.round(share * 100)) ?? [];
  return {
    diskIOIndex,
    diskIODevice: fitted(disk.name, 255),
    diskIONRead: toCounter32(disk.bytesRead),
    diskIONWritten: toCounter32(disk.bytesWritten),
    diskIOReads: toCounter32(disk.reads),
    diskIOWrites: toCounter32(disk.writes),
    diskIOLA1,
    diskIOLA5,
    diskIOLA15,
    diskIONReadX: disk.bytesRead,
    diskIONWrittenX: disk.bytesWritten,
    diskIOBusyTime: load && load.busyMilliseconds * 1000,
  };
}
