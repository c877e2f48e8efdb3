// /proc/diskstats.
import { forEachLine } from "./bulk-reads.js";

export interface DiskCounters {
  readonly name: string;
  readonly reads: bigint;
  readonly writes: bigint;
  readonly bytesRead: bigint;
  readonly bytesWritten: bigint;
  readonly busyMilliseconds?: number;
}

/** The file counts in sectors of this size, whatever the device's sector size is. */
const SECTOR = 512n;

export function parseDiskLine(line: string): DiskCounters | undefined {
  const [, name, numbers] = /^ *\d+ +\d+ (\S+)((?: \d{1,20})+)$/.exec(line) ?? [];
  if (!name) return undefined;
  const fields = numbers!.trim().split(" ").map(BigInt);
  // Before Linux 2.6.25 a partition has four fields.
  const isShort = fields.length === 4;
  if (!isShort && fields.length < 11) return undefined;
  const [reads, read, writes, written] = isShort ? fields : [0, 2, 4, 6].map((at) => fields[at]);
  return {
    name,
    reads: reads!,
    writes: writes!,
    bytesRead: read! * SECTOR,
    bytesWritten: written! * SECTOR,
    busyMilliseconds: isShort ? undefined : Number(fields[9]),
  };
}

export async function readDiskCounters(): Promise<DiskCounters[]> {
  const disks = new Map<string, DiskCounters>();
  await forEachLine("/proc/diskstats", (line) => {
    const disk = parseDiskLine(line);
    if (disk) disks.set(disk.name, disk);
  });
  return [...disks.values()];
}
