// UCD-SNMP-MIB's dskTable, and HOST-RESOURCES-MIB's hrFSTable.
import type { GivenRow } from "../../../agent/handlers/data/given.js";
import { raw } from "../../../agent/handlers/values/raw.js";
import { truncateUtf8 } from "../../../support/truncate-utf8.js";
import { hostResourcesMib, type HrFSEntry } from "../../generated/host-resources-mib.js";
import { hostResourcesTypes } from "../../generated/host-resources-types.js";
import type { DskEntry } from "../../generated/ucd-snmp-mib.js";
import type { FileSystem } from "../file-systems.js";
import type { Usage } from "../kernel/statfs.js";
import { maskPasswords, toInteger32, toOctets } from "../values.js";
import { storageIndexOf } from "../storage.js";
import type { Host } from "../host.js";

/** As with `includeAllDisks 10%`, the line in net-snmp's sample configuration. */
const MINIMUM_PERCENT = 10;

const types = hostResourcesTypes.nodes;
const TYPES: readonly (readonly [RegExp, string])[] = [
  [/^ext[234]$/, types.hrFSLinuxExt2],
  [/^nfs4?$/, types.hrFSNFS],
  [/^msdos$/, types.hrFSFat],
  [/^vfat$/, types.hrFSFAT32],
  [/^ntfs3?$/, types.hrFSNTFS],
  [/^iso9660$/, types.hrFSiso9660],
  [/^hfs(plus)?$/, types.hrFSHFS],
  [/^afs$/, types.hrFSAFS],
  [/^ufs$/, types.hrFSBerkeleyFFS],
];
/** RFC 2790's date for a backup that is not known. */
const NEVER = raw(Uint8Array.of(0, 0, 1, 1, 0, 0, 0, 0));

export async function serveDiskSpace(host: Host): Promise<void> {
  const { ucdSnmpMib } = await import("../../generated/ucd-snmp-mib.js");
  const { fileSystems } = host;
  host.serve(ucdSnmpMib, { dskTable: fileSystems.handler((all) => all.map(diskRow)) });
  host.serve(hostResourcesMib, { hrFSTable: fileSystems.handler((all) => all.map(mountRow)) });
}

export function diskRow({ index, path, source, usage }: FileSystem): GivenRow<DskEntry> {
  return {
    dskIndex: index,
    dskPath: toOctets(path, 255),
    dskDevice: toOctets(maskPasswords(source), 255),
    dskMinimum: -1,
    dskMinPercent: MINIMUM_PERCENT,
    ...(usage && usageColumns(path, usage)),
  };
}

function usageColumns(path: string, usage: Usage): Partial<DskEntry> {
  const kilobytes = (units: number): number => Math.floor((units * usage.unit) / 1024);
  const [total, available, used] = [
    kilobytes(usage.size),
    kilobytes(usage.available),
    kilobytes(usage.used),
  ];
  const low = (size: number): number => size % 2 ** 32;
  const high = (size: number): number => low(Math.floor(size / 2 ** 32));
  const percent = (part: number, whole: number): number => toInteger32((100 * part) / whole) ?? 0;
  const free = percent(usage.available, usage.size);
  const isFull = free < MINIMUM_PERCENT;
  return {
    dskTotal: toInteger32(total),
    dskAvail: toInteger32(available),
    dskUsed: toInteger32(used),
    dskPercent: percent(usage.used, usage.size),
    dskPercentNode: percent(usage.inodes - usage.freeInodes, usage.inodes),
    dskTotalLow: low(total),
    dskTotalHigh: high(total),
    dskAvailLow: low(available),
    dskAvailHigh: high(available),
    dskUsedLow: low(used),
    dskUsedHigh: high(used),
    dskErrorFlag: isFull ? "error" : "noError",
    dskErrorMsg: isFull
      ? `${truncateUtf8(path, 200)}: less than ${MINIMUM_PERCENT}% free (= ${free}%)`
      : "",
  };
}

function mountRow(fileSystem: FileSystem): GivenRow<HrFSEntry> {
  const { index, path, source, type, kind, isReadOnly } = fileSystem;
  return {
    hrFSIndex: index,
    hrFSMountPoint: toOctets(path, 128),
    hrFSRemoteMountPoint: kind === "network" ? toOctets(maskPasswords(source), 128) : "",
    hrFSType: TYPES.find(([names]) => names.test(type))?.[1] ?? types.hrFSOther,
    hrFSAccess: isReadOnly ? "readOnly" : "readWrite",
    hrFSBootable: path === "/",
    hrFSStorageIndex: storageIndexOf(fileSystem),
    hrFSLastFullBackupDate: NEVER,
    hrFSLastPartialBackupDate: NEVER,
  };
}
