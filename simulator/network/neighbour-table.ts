// What LLDP, CDP and the forwarding table have in common.
import type { Oid } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import type { Value } from "../../agent/ber/value.js";
import type { SourceContent, Variable } from "../base/source.js";
import type { Advertisement } from "./advertisement.js";

/** The device at the other end of a link that is up. */
export interface Neighbour {
  /** The port of this device. */
  readonly ifIndex: number;
  readonly remoteIfIndex: number;
  readonly remote: Advertisement;
  /** The sysUpTime at which the link came up. */
  readonly since: number;
}

/** One context of a device, as its tables see it. */
export interface Surroundings {
  /** The context without the neighbour tables. */
  readonly source: SourceContent;
  readonly isDefaultContext: boolean;
  readonly own: Advertisement;
  readonly ethernetPorts: readonly number[];
  /** Up or down, in the order of ifIndex. */
  readonly linkedPorts: readonly number[];
  readonly neighbours: readonly Neighbour[];
}

/** The variables that a table adds, in any order, and the recorded ones that it hides. */
export interface TableContent {
  readonly variables: Variable[];
  hides(oid: Oid): boolean;
}

export interface NeighbourTable {
  readonly root: Oid;
  build(surroundings: Surroundings): TableContent;
}

export const octets = (data: Uint8Array | readonly number[]): Value => ({
  tag: Tag.OctetString,
  data: data instanceof Uint8Array ? data : Uint8Array.from(data),
});

/** The variables of one row. `cells` has the values by column number. */
export function rowOf(entry: Oid, index: Oid, cells: Readonly<Record<number, Value>>): Variable[] {
  return Object.entries(cells).map(([column, value]) => ({
    oid: [...entry, Number(column), ...index],
    value,
  }));
}
