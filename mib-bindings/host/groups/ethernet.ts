// EtherLike-MIB's dot3StatsTable. The kernel's if_link.h says which of IEEE 802.3's counters are which.
import type { Dot3StatsEntry } from "../../generated/etherlike-mib.js";
import { forEachConcurrently, readFileStart } from "../kernel/bulk-reads.js";
import type { Link } from "../kernel/link.js";
import { toCounter32 } from "../values.js";
import type { Host } from "../host.js";
import { onDemand } from "../sampler.js";

const COUNTERS = [
  ["dot3StatsAlignmentErrors", "rx_frame_errors"],
  ["dot3StatsFCSErrors", "rx_crc_errors"],
  ["dot3StatsSQETestErrors", "tx_heartbeat_errors"],
  ["dot3StatsLateCollisions", "tx_window_errors"],
  ["dot3StatsExcessiveCollisions", "tx_aborted_errors"],
  ["dot3StatsInternalMacTransmitErrors", "tx_fifo_errors"],
  ["dot3StatsCarrierSenseErrors", "tx_carrier_errors"],
  ["dot3StatsFrameTooLongs", "rx_length_errors"],
  ["dot3StatsInternalMacReceiveErrors", "rx_fifo_errors"],
] as const;

export async function serveEthernet(host: Host): Promise<void> {
  const { etherlikeMib } = await import("../../generated/etherlike-mib.js");
  const rows = onDemand(async () => {
    const { links } = await host.links.latest();
    const found: Dot3StatsEntry[] = [];
    const ethernets = links.filter(({ type }) => type === "ethernetCsmacd");
    await forEachConcurrently(ethernets, async (link) => found.push(await rowOf(link)));
    return found;
  });
  host.serve(etherlikeMib, { dot3StatsTable: () => rows.latest() });
}

async function rowOf({ index, folder }: Link): Promise<Dot3StatsEntry> {
  const row: Dot3StatsEntry = { dot3StatsIndex: index, dot3StatsDuplexStatus: "unknown" };
  if (folder === undefined) return row;
  const read = async (file: string): Promise<string> =>
    (await readFileStart(`${folder}/${file}`, 32))?.trim() ?? "";
  const duplex = await read("duplex");
  if (duplex === "full" || duplex === "half") row.dot3StatsDuplexStatus = `${duplex}Duplex`;
  for (const [column, file] of COUNTERS) {
    const count = await read(`statistics/${file}`);
    if (/^\d+$/.test(count)) row[column] = toCounter32(BigInt(count));
  }
  // Linux has one count for all collisions, so these are known only while that is 0.
  if ((await read("statistics/collisions")) !== "0") return row;
  return {
    ...row,
    dot3StatsSingleCollisionFrames: 0,
    dot3StatsMultipleCollisionFrames: 0,
    dot3StatsDeferredTransmissions: 0,
  };
}
