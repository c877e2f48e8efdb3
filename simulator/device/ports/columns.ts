// The columns that describe a port: ifTable, ifXTable and EtherLike-MIB's statistics.
import { type Oid, parseOid, startsWith } from "../../../agent/ber/oid.js";
import { Kind } from "./flow.js";

const IF_ENTRY = parseOid("1.3.6.1.2.1.2.2.1");
const IF_X_ENTRY = parseOid("1.3.6.1.2.1.31.1.1.1");

export const IF_INDEX: Oid = [...IF_ENTRY, 1];
export const IF_DESCR: Oid = [...IF_ENTRY, 2];
export const IF_TYPE: Oid = [...IF_ENTRY, 3];
export const IF_SPEED: Oid = [...IF_ENTRY, 5];
export const IF_PHYS_ADDRESS: Oid = [...IF_ENTRY, 6];
export const IF_ADMIN_STATUS: Oid = [...IF_ENTRY, 7];
export const IF_OPER_STATUS: Oid = [...IF_ENTRY, 8];
const IF_LAST_CHANGE: Oid = [...IF_ENTRY, 9];
export const IF_NAME: Oid = [...IF_X_ENTRY, 1];
export const IF_LINK_TRAP_ENABLE: Oid = [...IF_X_ENTRY, 14];
export const IF_HIGH_SPEED: Oid = [...IF_X_ENTRY, 15];

/** The values of ifOperStatus that matter here. ifAdminStatus has the first three. */
export const Status = { Up: 1, Down: 2, Testing: 3, Unknown: 4 } as const;

export type Direction = "in" | "out";

export interface CounterColumn {
  readonly role: "counter";
  readonly direction: Direction;
  /** The kinds whose sum it counts. None for a counter that keeps its own pace, such as discards. */
  readonly kinds: readonly Kind[];
  /** The column that counts the same in the other width. */
  readonly twin: Oid | undefined;
  /** For a 32-bit column that has a twin: its position in `TRAFFIC_COUNTERS`. */
  readonly pair: number | undefined;
}

/** A "setting" is any other column that the port's model depends on. */
export type PortColumn = CounterColumn | { readonly role: "operStatus" | "lastChange" | "setting" };

/** The pairs of a 32-bit and a 64-bit column. In each direction they are in the order of `Kind`. */
export const TRAFFIC_COUNTERS = (
  [
    ["in", Kind.Octets, [...IF_ENTRY, 10], 6],
    ["in", Kind.Unicast, [...IF_ENTRY, 11], 7],
    ["in", Kind.Multicast, [...IF_X_ENTRY, 2], 8],
    ["in", Kind.Broadcast, [...IF_X_ENTRY, 3], 9],
    ["out", Kind.Octets, [...IF_ENTRY, 16], 10],
    ["out", Kind.Unicast, [...IF_ENTRY, 17], 11],
    ["out", Kind.Multicast, [...IF_X_ENTRY, 4], 12],
    ["out", Kind.Broadcast, [...IF_X_ENTRY, 5], 13],
  ] as const
).map(([direction, kind, narrow, wide]) => ({
  direction,
  kind,
  narrow,
  wide: [...IF_X_ENTRY, wide] as Oid,
}));

/** ifInNUcastPkts and ifOutNUcastPkts. */
export const NON_UNICAST = { in: [...IF_ENTRY, 12], out: [...IF_ENTRY, 18] };

/** All get the same keys, since every read of a moving counter looks at them. */
function counter(direction: Direction, kinds: Kind[], twin?: Oid, pair?: number): CounterColumn {
  return { role: "counter", direction, kinds, twin, pair };
}

const OTHER_COUNTER = counter("in", []);
const IF_COLUMNS: PortColumn[] = [];
const IF_X_COLUMNS: PortColumn[] = [];

function define(oid: Oid, column: PortColumn): void {
  (oid.length === IF_INDEX.length ? IF_COLUMNS : IF_X_COLUMNS)[oid.at(-1)!] = column;
}

for (const oid of [IF_TYPE, IF_SPEED, IF_HIGH_SPEED, IF_ADMIN_STATUS])
  define(oid, { role: "setting" });
define(IF_OPER_STATUS, { role: "operStatus" });
define(IF_LAST_CHANGE, { role: "lastChange" });
for (const [pair, { direction, kind, narrow, wide }] of TRAFFIC_COUNTERS.entries()) {
  define(narrow, counter(direction, [kind], wide, pair));
  define(wide, counter(direction, [kind], narrow));
}
for (const direction of ["in", "out"] as const) {
  define(NON_UNICAST[direction], counter(direction, [Kind.Multicast, Kind.Broadcast]));
}
for (const column of [13, 15, 19, 20]) define([...IF_ENTRY, column], OTHER_COUNTER);

export const IN_ERRORS = counter("in", []);
define([...IF_ENTRY, 14], IN_ERRORS);

/** The column of a variable whose last arc is an ifIndex. Every read of a moving value asks this. */
export function portColumnOf(oid: Oid): PortColumn | undefined {
  const isMib2 =
    oid[4] === 2 && oid[5] === 1 && oid[3] === 1 && oid[2] === 6 && oid[1] === 3 && oid[0] === 1;
  if (!isMib2) return undefined;
  if (oid.length === 11)
    return oid[6] === 2 && oid[7] === 2 && oid[8] === 1 ? IF_COLUMNS[oid[9]!] : undefined;
  if (oid.length !== 12 || oid[9] !== 1) return undefined;
  if (oid[6] === 31) return oid[7] === 1 && oid[8] === 1 ? IF_X_COLUMNS[oid[10]!] : undefined;
  // dot3StatsTable, dot3ControlTable, dot3PauseTable and dot3HCStatsTable.
  const isEtherLike = oid[6] === 10 && oid[7] === 7 && (oid[8] === 2 || oid[8]! >= 9);
  return isEtherLike ? OTHER_COUNTER : undefined;
}

/** Whether a subtree holds whole columns of ifTable or ifXTable. */
export const holdsPortColumns = (root: Oid): boolean =>
  [IF_ENTRY, IF_X_ENTRY].some(
    (entry) =>
      startsWith(entry, root) || (root.length === entry.length + 1 && startsWith(root, entry)),
  );
