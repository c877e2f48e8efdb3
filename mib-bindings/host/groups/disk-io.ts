// UCD-DISKIO-MIB.
import type { GivenRow } from "../../../agent/handlers/data/given.js";
import type { DiskIOEntry } from "../../generated/ucd-diskio-mib.js";
import type { Host } from "../host.js";
import { type DiskCounters, readDiskCounters } from "../kernel/disk-counters.js";
import { toCounter32, toOctets } from "../values.js";

const MINUTES = [1, 5, 15];

interface Load {
  readonly at: number;
  /** The kernel's count of busy milliseconds, extended past its 32 bits. */
  readonly busyMilliseconds: number;
  readonly operations: bigint;
  /** The shares of the time that the disk was busy, decaying as the kernel's load averages do. */
  readonly averages: readonly number[];
}

/** Readings come only when managers ask, so each is weighted by the time that it covers. */
export function nextLoad(before: Load | undefined, disk: DiskCounters, at: number): Load {
  const { busyMilliseconds = 0 } = disk;
  const operations = disk.reads + disk.writes;
  const first = { at, busyMilliseconds, operations, averages: MINUTES.map(() => 0) };
  if (!before) return first;
  const elapsed = at - before.at;
  if (elapsed <= 0) return before;
  const busy = (busyMilliseconds - before.busyMilliseconds) >>> 0;
  // A count that fell has wrapped, unless the device was created again. That shows in its other
  // counts, or in a step of more than half the range (RFC 1982).
  const hasFallen = busyMilliseconds < before.busyMilliseconds >>> 0;
  if (hasFallen && (operations < before.operations || busy >= 2 ** 31)) return first;
  const share = Math.min(busy / elapsed, 1);
  const averages = before.averages.map((average, place) => {
    return share + (average - share) * Math.exp(-elapsed / (MINUTES[place]! * 60_000));
  });
  return { at, busyMilliseconds: before.busyMilliseconds + busy, operations, averages };
}

export async function serveDiskIo(host: Host): Promise<void> {
  const { ucdDiskioMib } = await import("../../generated/ucd-diskio-mib.js");
  const indexes = host.indexes("disks");
  let loads = new Map<string, Load>();

  const readDisks = async (): Promise<DiskCounters[]> => {
    const [disks, now] = [await readDiskCounters(), performance.now()];
    const timed = disks.filter(({ busyMilliseconds }) => busyMilliseconds !== undefined);
    loads = new Map(timed.map((disk) => [disk.name, nextLoad(loads.get(disk.name), disk, now)]));
    return disks;
  };
  await readDisks(); // The loads are measured from here.
  host.serve(ucdDiskioMib, {
    async diskIOTable() {
      const disks = await readDisks();
      const rows = disks.map((disk) =>
        rowOf(indexes.indexOf(disk.name), disk, loads.get(disk.name)),
      );
      indexes.endListing();
      return rows;
    },
  });
}

function rowOf(diskIOIndex: number, disk: DiskCounters, load?: Load): GivenRow<DiskIOEntry> {
  const [diskIOLA1, diskIOLA5, diskIOLA15] =
    load?.averages.map((share) => Math.round(share * 100)) ?? [];
  return {
    diskIOIndex,
    diskIODevice: toOctets(disk.name, 255),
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
