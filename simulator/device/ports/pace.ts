// How fast traffic flows from one port to another. Both ends of a link compute the same.
import type { Direction } from "./columns.js";
import { Kind, type Pace, STOPPED } from "./flow.js";
import type { RecordedRates } from "./port-facts.js";

/** What a `traffic` behaviour asks for. */
export interface Traffic {
  readonly load: number;
  readonly period?: number | undefined;
  readonly errors: number;
}

/** All that one end of a link must know of the other. It is plain data, so can cross threads. */
export interface PortState extends Readonly<Record<Direction, RecordedRates>> {
  /** Whether this end would let the link be up. */
  readonly isEnabled: boolean;
  readonly isLive: boolean;
  readonly speed: number;
  readonly traffic: Traffic | undefined;
}

/** The sizes of an Ethernet frame, in octets. */
const [MIN_PACKET, TYPICAL_PACKET, MAX_PACKET] = [64, 700, 1518];
const [MULTICAST_SHARE, BROADCAST_SHARE] = [0.02, 0.01];
/** Counters may be older than the uptime, and then imply more than a port can carry. */
const MAX_RECORDED_LOAD = 0.9;
const MIN_OCTET_RATE = 1;
const MAX_SWING = 0.5;

/** A link runs at the speed of its slower end. */
export const speedOf = (a: PortState, b: PortState): number =>
  Math.min(a.speed || b.speed, b.speed || a.speed);

/** `peer` is the other end of the port's link, if it has one. */
export function paceOf(port: PortState, direction: Direction, peer: PortState | undefined): Pace {
  const other = peer ?? port;
  if (!port.isEnabled || !other.isEnabled) return STOPPED;
  const [sender, receiver] = direction === "out" ? [port, other] : [other, port];
  const recorded = peer ? slowerOf(sender.out, receiver.in) : port[direction];
  const speed = speedOf(port, other);
  const traffic = sender.traffic ?? receiver.traffic;
  if (traffic) return trafficPace(traffic, speed, recorded, receiver.traffic?.errors ?? 0);
  const rates = port.isLive || other.isLive ? recordedRates(recorded, speed) : [0, 0, 0, 0];
  return { ...STOPPED, rates: [...rates, 0, 1] };
}

/** So a counter that either end recorded as 0 stays 0 at both. */
const slowerOf = (a: RecordedRates, b: RecordedRates): RecordedRates =>
  a.map((rate, kind) => (rate === undefined ? b[kind] : Math.min(rate, b[kind] ?? rate)));

function recordedRates([recorded = 0, ...kinds]: RecordedRates, speed: number): number[] {
  const limit = speed > 0 ? speed * MAX_RECORDED_LOAD : Infinity;
  const octets = recorded && Math.min(Math.max(recorded, MIN_OCTET_RATE), limit);
  const packets = kinds.reduce<number>((sum, rate = 0) => sum + rate, 0);
  // A 32-bit counter may have wrapped before it was recorded, which gives an impossible size.
  const size = Math.min(Math.max(recorded / packets, MIN_PACKET), MAX_PACKET);
  return [octets, ...kinds.map((rate = 0) => rate && octets && (octets / size) * (rate / packets))];
}

function trafficPace(
  { load, period }: Traffic,
  speed: number,
  recorded: RecordedRates,
  errors: number,
): Pace {
  const octets = load * speed;
  const packets = octets / TYPICAL_PACKET;
  const multicast = recorded[Kind.Multicast] ? packets * MULTICAST_SHARE : 0;
  const broadcast = recorded[Kind.Broadcast] ? packets * BROADCAST_SHARE : 0;
  return {
    rates: [octets, packets - multicast - broadcast, multicast, broadcast, packets * errors, 1],
    // The curve's peak stays within the port's speed.
    swing: period === undefined ? 0 : Math.min(MAX_SWING, 1 / load - 1),
    period: period ?? 1,
  };
}
