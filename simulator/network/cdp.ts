// CISCO-CDP-MIB's cache of neighbours, for a source that has CDP.
import { type Oid, parseOid } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import type { Variable } from "../base/source.js";
import { integer } from "../base/values.js";
import { hasSubtree } from "../device/ports/port-names.js";
import { Capability } from "./advertisement.js";
import { type Neighbour, type NeighbourTable, octets, rowOf } from "./neighbour-table.js";

const CDP = parseOid("1.3.6.1.4.1.9.9.23");
const CACHE: Oid = [...CDP, 1, 2];
const CACHE_ENTRY: Oid = [...CACHE, 1, 1];

const [IP, IPV6] = [integer(1), integer(20)];
const FULL_DUPLEX = integer(3);
/** CDP's bit for each of LLDP's capabilities. */
const CAPABILITIES = [
  [Capability.Router, 0x01],
  [Capability.Bridge, 0x08],
  [Capability.Station, 0x10],
] as const;

export const cdpTable: NeighbourTable = {
  root: CACHE,
  build: ({ source, neighbours }) => ({
    variables: hasSubtree(source, CDP) ? neighbours.flatMap(cacheRowOf) : [],
    hides: () => true,
  }),
};

function cacheRowOf({ ifIndex, remote, remoteIfIndex, since }: Neighbour): Variable[] {
  const { address, capabilities } = remote;
  const addressType = address.length === 4 ? IP : IPV6;
  const bits = CAPABILITIES.reduce((sum, [lldp, cdp]) => sum | (capabilities & lldp && cdp), 0);
  return rowOf(CACHE_ENTRY, [ifIndex, 1], {
    3: addressType,
    4: octets(address),
    5: octets(remote.description),
    6: octets(remote.name),
    7: octets(remote.portDescription(remoteIfIndex)),
    8: octets(remote.platform),
    9: octets([0, 0, 0, bits]),
    12: FULL_DUPLEX,
    17: octets(remote.name),
    19: addressType,
    20: octets(address),
    24: { tag: Tag.TimeTicks, data: since },
  });
}
