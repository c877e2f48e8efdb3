// What a device's variables say about one port.
import type { Oid } from "../../../agent/ber/oid.js";
import { Tag } from "../../../agent/ber/tag.js";
import { isException } from "../../../agent/ber/value.js";
import type { Variable } from "../../base/source.js";
import type { Overlay } from "../overlay.js";
import {
  type Direction,
  IF_ADMIN_STATUS,
  IF_HIGH_SPEED,
  IF_OPER_STATUS,
  IF_SPEED,
  IF_TYPE,
  NON_UNICAST,
  Status,
  TRAFFIC_COUNTERS,
} from "./columns.js";
import { Kind } from "./flow.js";

const SOFTWARE_LOOPBACK = 24;
const MAX_GAUGE = 2 ** 32 - 1;
/** In bits per second. Many devices give a port the speed 0 while it is down, but a link needs one. */
export const DEFAULT_LINK_SPEED = 1e9;

/** Octets, and unicast, multicast and broadcast packets, per second. Undefined without a counter. */
export type RecordedRates = readonly (number | undefined)[];

/** A 32-bit counter's value, with what it has as the low half of its 64-bit twin. */
export interface CounterPair {
  readonly narrow: number;
  readonly lowHalf: number;
}

export interface PortFacts extends Readonly<Record<Direction, RecordedRates>> {
  readonly isUp: boolean;
  /** The ifOperStatus that ifAdminStatus forces, if that was changed from up. */
  readonly forcedStatus: number | undefined;
  readonly isLoopback: boolean;
  /** In octets per second; 0 if it is unknown. */
  readonly speed: number;
  /** In the order of `TRAFFIC_COUNTERS`. */
  readonly pairs: readonly (CounterPair | undefined)[];
}

/** `age` is the source's uptime in seconds. */
export function readPortFacts(
  overlay: Overlay,
  ifIndex: number,
  age: number,
  isLinked: boolean,
): PortFacts {
  const cell = (column: Oid): Variable | undefined => {
    const found = overlay.find([...column, ifIndex]);
    return found && !isException(found.value) ? found : undefined;
  };
  const numberOf = (variable: Variable | undefined): number | undefined => {
    const data = variable?.value.data;
    return typeof data === "number" || typeof data === "bigint" ? Number(data) : undefined;
  };
  const rateOf = (variable: Variable | undefined): number | undefined => {
    // A counter that is set keeps its source's pace.
    const recorded = variable?.since === undefined ? undefined : overlay.content.find(variable.oid);
    const count = [numberOf(recorded)].find(Boolean) ?? numberOf(variable);
    return count && count / age;
  };

  const rates: Record<Direction, (number | undefined)[]> = { in: [], out: [] };
  const pairs = TRAFFIC_COUNTERS.map(({ direction, kind, ...columns }) => {
    const [narrow, wide] = [cell(columns.narrow), cell(columns.wide)];
    rates[direction][kind] = rateOf(wide ?? narrow);
    return narrow && wide && pairOf(narrow, wide);
  });
  for (const direction of ["in", "out"] as const)
    rates[direction][Kind.Multicast] ??= rateOf(cell(NON_UNICAST[direction]));

  const admin = cell(IF_ADMIN_STATUS);
  const adminStatus = numberOf(admin) ?? Status.Up;
  // A recording that contradicts itself is served as it is.
  const isChanged = admin?.since !== undefined || overlay.content.writer !== undefined;
  const shut = adminStatus === Status.Testing ? Status.Testing : Status.Down;
  const forcedStatus = isChanged && adminStatus !== Status.Up ? shut : undefined;
  const status = forcedStatus ?? numberOf(cell(IF_OPER_STATUS)) ?? Status.Up;
  const speed = bitsPerSecond(numberOf(cell(IF_SPEED)), numberOf(cell(IF_HIGH_SPEED)));
  return {
    ...rates,
    isUp: status === Status.Up || status === Status.Unknown,
    forcedStatus,
    isLoopback: numberOf(cell(IF_TYPE)) === SOFTWARE_LOOPBACK,
    speed: (speed === 0 && isLinked ? DEFAULT_LINK_SPEED : speed) / 8,
    pairs,
  };
}

/** A 32-bit counter that was set, or one that a variation computes, goes its own way. */
function pairOf(narrow: Variable, wide: Variable): CounterPair | undefined {
  if (narrow.value.tag !== Tag.Counter32 || wide.value.tag !== Tag.Counter64) return undefined;
  if (narrow.since !== undefined || wide.variation?.read) return undefined;
  return { narrow: narrow.value.data, lowHalf: Number(BigInt.asUintN(32, wide.value.data)) };
}

/** ifSpeed is exact, but ends at 4.29 Gbit/s. Some devices let it wrap there. */
function bitsPerSecond(speed = 0, megabits = 0): number {
  const high = megabits * 1e6;
  const isBeyond = high > MAX_GAUGE && [MAX_GAUGE, high % 2 ** 32].includes(speed);
  return high > 0 && (speed === 0 || speed >= MAX_GAUGE - 1 || isBeyond) ? high : speed;
}
