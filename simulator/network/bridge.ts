// The forwarding tables of BRIDGE-MIB and Q-BRIDGE-MIB, with each neighbour on its port.
import { type Oid, parseOid, startsWith } from "../../agent/ber/oid.js";
import { integer } from "../base/values.js";
import { columnOf, hasSubtree } from "../device/ports/port-names.js";
import { type NeighbourTable, octets, rowOf, type Surroundings } from "./neighbour-table.js";

const BRIDGE = parseOid("1.3.6.1.2.1.17");
const BASE_PORT_ENTRY: Oid = [...BRIDGE, 1, 4, 1];
const FDB_ENTRY: Oid = [...BRIDGE, 4, 3, 1];
const Q_FDB_ENTRY: Oid = [...BRIDGE, 7, 1, 2, 2, 1];
const Q_PVID: Oid = [...BRIDGE, 7, 1, 4, 5, 1, 1];
/** In both forwarding tables. */
const PORT_COLUMN = 2;
const LEARNED = 3;
/** The end of LldpPortNumber's range. */
const MAX_PORT_NUMBER = 4096;

/**
 * The bridge port of each recorded one and of `ifIndexes`, by ifIndex. LLDP uses the same numbers.
 * A port that the source does not list gets its ifIndex if possible, or else the first free number.
 */
export function portNumbersOf(
  { source }: Surroundings,
  ifIndexes: readonly number[],
): Map<number, number> {
  const recorded = columnOf(source, [...BASE_PORT_ENTRY, 2]);
  const numbers = new Map(Array.from(recorded, ([port, ifIndex]) => [Number(ifIndex), port]));
  const taken = new Set(recorded.keys());
  const take = (ifIndex: number, port: number): void => {
    numbers.set(ifIndex, port);
    taken.add(port);
  };
  const unnumbered = (): number[] => [...new Set(ifIndexes)].filter((each) => !numbers.has(each));
  for (const ifIndex of unnumbered()) {
    if (ifIndex <= MAX_PORT_NUMBER && !taken.has(ifIndex)) take(ifIndex, ifIndex);
  }
  let free = 1;
  for (const ifIndex of unnumbered()) {
    while (taken.has(free)) free++;
    take(ifIndex, free);
  }
  return numbers;
}

export const forwardingTable: NeighbourTable = {
  root: BRIDGE,
  build(surroundings) {
    const { source, isDefaultContext, ethernetPorts, linkedPorts, neighbours } = surroundings;
    // A VLAN's context has only the ports of that VLAN.
    const added = isDefaultContext ? linkedPorts : [];
    const numbers = portNumbersOf(
      surroundings,
      isDefaultContext ? [...ethernetPorts, ...added] : [],
    );
    const variables = added.flatMap((ifIndex) => {
      const port = numbers.get(ifIndex)!;
      return rowOf(BASE_PORT_ENTRY, [port], { 1: integer(port), 2: integer(ifIndex) });
    });
    const hasVlans = hasSubtree(source, Q_FDB_ENTRY) || hasSubtree(source, Q_PVID);
    for (const { ifIndex, remote, remoteIfIndex } of neighbours) {
      const port = numbers.get(ifIndex);
      if (port === undefined) continue;
      const vlan = Number(source.find([...Q_PVID, port])?.value.data ?? 1);
      const cells = { [PORT_COLUMN]: integer(port), 3: integer(LEARNED) };
      for (const mac of [remote.portMac(remoteIfIndex), remote.chassisId]) {
        variables.push(...rowOf(FDB_ENTRY, [...mac], { 1: octets(mac), ...cells }));
        if (hasVlans) variables.push(...rowOf(Q_FDB_ENTRY, [vlan, ...mac], cells));
      }
    }

    const linked = new Set<unknown>(linkedPorts.flatMap((ifIndex) => numbers.get(ifIndex) ?? []));
    const hides = (oid: Oid): boolean => {
      const entry = [FDB_ENTRY, Q_FDB_ENTRY].find((each) => startsWith(oid, each));
      if (!entry || oid.length <= entry.length) return false;
      return linked.has(source.find(oid.with(entry.length, PORT_COLUMN))?.value.data);
    };
    return { variables, hides };
  },
};
