// The model of one port: whether it is up, and the traffic in each direction.
import type { Direction } from "./columns.js";
import { Flow, gainAt, type Kind, type Pace, STOPPED } from "./flow.js";
import { paceOf, type PortState, speedOf } from "./pace.js";
import type { PortFacts } from "./port-facts.js";

/** What a port's counters are computed from. */
export interface PortModel {
  readonly facts: PortFacts;
  /** Whether it is live or has had traffic. Until then its counters are served as recorded. */
  readonly isModelled: boolean;
  /** In octets per second. On a link, that of the slower end. */
  readonly speed: number;
  pace(direction: Direction): Pace;
  /** The gain since the device booted. */
  total(direction: Direction, kind: Kind, bootedAt: number, now: number): number;
}

const isMoving = (state: PortState | undefined): boolean =>
  state !== undefined && (state.isLive || state.traffic !== undefined);

/** A port that never changed. All devices of a source share it. */
export class SteadyPort implements PortModel {
  readonly isModelled: boolean;
  readonly speed: number;
  readonly #in: Pace;
  readonly #out: Pace;
  #linked: WeakMap<PortState, SteadyPort> | undefined;

  constructor(
    readonly facts: PortFacts,
    readonly state: PortState,
    peer?: PortState,
  ) {
    this.isModelled = isMoving(state) || isMoving(peer);
    this.speed = speedOf(state, peer ?? state);
    this.#in = paceOf(state, "in", peer);
    this.#out = paceOf(state, "out", peer);
  }

  /** The same port, linked to one that never changed either. */
  linkedTo(peer: PortState): SteadyPort {
    let port = (this.#linked ??= new WeakMap()).get(peer);
    if (!port) this.#linked.set(peer, (port = new SteadyPort(this.facts, this.state, peer)));
    return port;
  }

  pace(direction: Direction): Pace {
    return direction === "in" ? this.#in : this.#out;
  }

  total(direction: Direction, kind: Kind, bootedAt: number, now: number): number {
    return gainAt(this.pace(direction), kind, bootedAt, now);
  }
}

/** The device that a port belongs to. */
export interface PortOwner {
  onStatusChange(port: Port): void;
}

export class Port implements PortModel {
  /** The other end of its link. */
  peer: Port | undefined;
  /** Whether another thread decides its state. */
  isReplica = false;
  isUp = false;
  isModelled = false;
  /** How many flaps hold it down. */
  holds = 0;
  /** ifLastChange, once its status has changed. */
  lastChange: number | undefined;
  readonly #in: Flow;
  readonly #out: Flow;

  constructor(
    readonly ifIndex: number,
    public facts: PortFacts,
    public state: PortState,
    private readonly owner: PortOwner,
    private readonly createdAt: number,
  ) {
    this.#in = new Flow(STOPPED, createdAt);
    this.#out = new Flow(STOPPED, createdAt);
  }

  get speed(): number {
    return speedOf(this.state, (this.peer ?? this).state);
  }

  /** Starts the traffic. Call it once. */
  connect(peer: Port | undefined): void {
    this.peer = peer;
    this.#settle(this.createdAt);
  }

  pace(direction: Direction): Pace {
    return (direction === "in" ? this.#in : this.#out).pace;
  }

  total(direction: Direction, kind: Kind, _bootedAt: number, now: number): number {
    return (direction === "in" ? this.#in : this.#out).total(kind, now);
  }

  /** Applies a new state of this end to both ends. */
  change(state: PortState, now: number): void {
    this.state = state;
    const ends = this.peer ? [this, this.peer] : [this];
    const changed = ends.filter((end) => end.#settle(now));
    for (const end of changed) end.owner.onStatusChange(end);
  }

  /** Applies a state that the port's own thread has sent. */
  follow(state: PortState, now: number): void {
    this.isReplica = true;
    this.change(state, now);
  }

  restart(now: number): void {
    this.#in.restart(now);
    this.#out.restart(now);
    this.lastChange = undefined;
  }

  /** Returns whether it went up or down. */
  #settle(now: number): boolean {
    const [{ state, isUp: wasUp }, peer] = [this, this.peer?.state];
    this.#in.change(paceOf(state, "in", peer), now);
    this.#out.change(paceOf(state, "out", peer), now);
    this.isModelled ||= isMoving(state) || isMoving(peer);
    this.isUp = state.isEnabled && (peer?.isEnabled ?? true);
    return this.isUp !== wasUp;
  }
}
