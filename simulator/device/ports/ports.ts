// The ports of one context of one device. A port takes memory only once it differs from its source.
import { type Oid, parseOid } from "../../../agent/ber/oid.js";
import type { Value } from "../../../agent/ber/value.js";
import type { Notification } from "../../../agent/message/notification.js";
import type { SourceContent } from "../../base/source.js";
import { integer } from "../../base/values.js";
import { appliesTo, type Conditions } from "../conditions.js";
import type { Overlay } from "../overlay.js";
import {
  IF_ADMIN_STATUS,
  IF_INDEX,
  IF_LINK_TRAP_ENABLE,
  IF_OPER_STATUS,
  portColumnOf,
  Status,
} from "./columns.js";
import type { PortState, Traffic } from "./pace.js";
import { Port, type PortModel, type PortOwner, SteadyPort } from "./port.js";
import { type PortFacts, readPortFacts } from "./port-facts.js";
import { ifIndexesOf } from "./port-names.js";

const LINK_DOWN = parseOid("1.3.6.1.6.3.1.1.5.3");
const LINK_UP = parseOid("1.3.6.1.6.3.1.1.5.4");
const TRAPS_DISABLED = 2;

/** A device's connection to the lab's network. */
export interface Wiring {
  /** By ifIndex. */
  readonly linkedPorts: ReadonlyMap<number, unknown>;
  /** False for a file of a folder that is another device. */
  reaches(context: string): boolean;
  peerOf(ifIndex: number): Port;
  /** The state of the other end, if that never changed. */
  steadyPeerOf(ifIndex: number): PortState | undefined;
  /** Adds the neighbour tables to a context's source. */
  withNeighbours(content: SourceContent, context: string): SourceContent;
  /** Called when the state of this end of a link has changed. */
  onPortChange(port: Port, at: number): void;
  /** Called when a variable or a subtree has changed. */
  onValueChange(oid: Oid): void;
}

/** The context that the ports are in. */
export interface PortContext {
  readonly context: string;
  readonly overlay: Overlay;
  readonly age: number;
  readonly wiring: Wiring | undefined;
  /** The same for all devices that serve the same version of a source. */
  readonly version: object;
  /** True while the lab's overrides and stored writes are applied. Those are not events. */
  readonly isInitial: boolean;
  peek(oid: Oid): Value | undefined;
}

export interface PortDevice {
  readonly conditions: Conditions;
  readonly engine: { readonly uptime: number };
  /** Links belong to the default context. */
  readonly main: { readonly ports: Ports };
  announce(notification: Notification): void;
}

/** By ifIndex, or by its complement for the end of a link. */
type SteadyPorts = Map<number, SteadyPort>;

/** By the source's version, and then by what moves the ports. */
const steadyPorts = new WeakMap<object, WeakMap<object, SteadyPorts>>();
const [LIVE, STILL] = [{}, {}];

export class Ports implements PortOwner {
  #own: Map<number, Port> | undefined;
  /** The ports with changed variables. Their facts are not the source's. */
  #changed: Set<number> | undefined;
  #areAllChanged = false;
  #version: object | undefined;
  #steady: SteadyPorts | undefined;
  #steadyKey: object | undefined;
  #isSettingStatus = false;

  constructor(
    private readonly host: PortContext,
    private readonly device: PortDevice,
  ) {}

  model(ifIndex: number): PortModel {
    this.#followSource();
    if (this.#own?.has(ifIndex) || this.#isChanged(ifIndex)) return this.open(ifIndex);
    if (!this.#isLinked(ifIndex)) return this.#steadyPort(ifIndex, false);
    const { ports } = this.device.main;
    if (ports !== this) return ports.model(ifIndex);
    const peer = this.device.conditions.isOff ? undefined : this.host.wiring!.steadyPeerOf(ifIndex);
    return peer ? this.#steadyPort(ifIndex, true).linkedTo(peer) : this.open(ifIndex);
  }

  /** The state of a port as the end of a link, if that never changed. */
  steadyLinkEnd(ifIndex: number): PortState | undefined {
    this.#followSource();
    const hasChanged = this.#own?.has(ifIndex) || this.#isChanged(ifIndex);
    return hasChanged || this.device.conditions.isOff
      ? undefined
      : this.#steadyPort(ifIndex, true).state;
  }

  /** Whether any port's variables differ from the source's. */
  get hasChanges(): boolean {
    return this.#areAllChanged || this.#changed !== undefined;
  }

  /** The port with a state of its own, which is created if need be. */
  open(ifIndex: number): Port {
    const known = this.#own?.get(ifIndex);
    if (known) return known;
    const { conditions } = this.device;
    const isLinked = this.#isLinked(ifIndex);
    if (isLinked && this.device.main.ports !== this) return this.device.main.ports.open(ifIndex);
    const facts = this.#factsOf(ifIndex);
    const state = this.#stateOf(ifIndex, facts, 0);
    const port = new Port(ifIndex, facts, state, this, conditions.bootedAt);
    (this.#own ??= new Map()).set(ifIndex, port);
    conditions.isStatic = false;
    port.connect(isLinked ? this.host.wiring!.peerOf(ifIndex) : undefined);
    return port;
  }

  /** ifOperStatus, if the model overrules the variable's own value. */
  operStatus(ifIndex: number): Value | undefined {
    const port = this.changedPort(ifIndex);
    if (!port || port.isUp) return undefined;
    const { forcedStatus, isUp } = port.facts;
    if (forcedStatus !== undefined) return integer(forcedStatus);
    return isUp ? integer(Status.Down) : undefined;
  }

  lastChange(ifIndex: number): number | undefined {
    return this.changedPort(ifIndex)?.lastChange;
  }

  /** Takes a port down. Returns a function that ends that. */
  hold(ifIndex: number): () => void {
    const owner = this.#isLinked(ifIndex) ? this.device.main.ports : this;
    const port = owner.open(ifIndex);
    const count = (step: number): void => {
      port.holds += step;
      owner.#update(port);
    };
    count(1);
    return () => count(-1);
  }

  /** Call it before the traffic of these ports changes, so that they keep what they have counted. */
  openAll(ifIndexes: Iterable<number> = ifIndexesOf(this.host.overlay)): void {
    if (!this.host.isInitial) for (const ifIndex of ifIndexes) this.open(ifIndex);
  }

  /** Call it after a change in the device's conditions. */
  updateAll(): void {
    for (const port of [...(this.#own?.values() ?? [])]) this.#update(port);
  }

  restart(): void {
    for (const port of this.#own?.values() ?? []) port.restart(this.device.conditions.now);
  }

  /** Reports the linked ports that were changed before the lab began, as by stored writes. */
  reportInitialChanges(): void {
    const { wiring } = this.host;
    for (const ifIndex of wiring?.linkedPorts.keys() ?? []) {
      if (this.#isChanged(ifIndex) || this.device.conditions.isOff)
        wiring!.onPortChange(this.open(ifIndex), 0);
    }
  }

  /** Call it before a port's variable or whole columns change, and call the result afterwards. */
  prepareChange(oid: Oid): () => void {
    const role = portColumnOf(oid)?.role;
    const ifIndex = oid.at(-1)!;
    this.openAll(role ? [ifIndex] : undefined);
    if (role) (this.#changed ??= new Set()).add(ifIndex);
    else this.#areAllChanged = true;
    this.device.conditions.isStatic = false;
    return () => {
      const port = role && this.#own?.get(ifIndex);
      if (!role) return this.#reread();
      if (!port) return;
      if (role === "lastChange") port.lastChange = undefined;
      port.facts = this.#factsOf(ifIndex);
      this.#isSettingStatus = role === "operStatus";
      this.#update(port);
      this.#isSettingStatus = false;
    };
  }

  /** RFC 2863 section 3.1.15. Setting an unlinked port's ifOperStatus only changes that value. */
  onStatusChange(port: Port): void {
    const { host, device } = this;
    if (host.isInitial || (this.#isSettingStatus && !port.peer)) return;
    port.lastChange = device.engine.uptime;
    const cell = (column: Oid): Oid => [...column, port.ifIndex];
    if (device.conditions.isOff || host.peek(cell(IF_LINK_TRAP_ENABLE))?.data === TRAPS_DISABLED)
      return;
    const varbinds = [
      { column: IF_INDEX, otherwise: port.ifIndex },
      { column: IF_ADMIN_STATUS, otherwise: Status.Up },
      { column: IF_OPER_STATUS, otherwise: port.isUp ? Status.Up : Status.Down },
    ].map(({ column, otherwise }) => ({
      oid: cell(column),
      value: host.peek(cell(column)) ?? integer(otherwise),
    }));
    device.announce({ oid: port.isUp ? LINK_UP : LINK_DOWN, varbinds, context: "" });
  }

  /** Undefined if neither the port nor the other end of its link ever changed. */
  changedPort(ifIndex: number): Port | undefined {
    const port = this.model(ifIndex);
    return port instanceof Port ? port : undefined;
  }

  #isLinked(ifIndex: number): boolean {
    return this.host.wiring?.linkedPorts.has(ifIndex) ?? false;
  }

  #isChanged(ifIndex: number): boolean {
    return this.#areAllChanged || (this.#changed?.has(ifIndex) ?? false);
  }

  /** A recording may be reloaded at any time. */
  #followSource(): void {
    const { version } = this.host;
    if (version === this.#version) return;
    const isReloaded = this.#version !== undefined;
    this.#version = version;
    this.#steadyKey = undefined;
    if (isReloaded) this.#reread();
  }

  #reread(): void {
    for (const port of this.#own?.values() ?? []) port.facts = this.#factsOf(port.ifIndex);
    this.updateAll();
  }

  #steadyPort(ifIndex: number, isLinked: boolean): SteadyPort {
    const key = this.#trafficOf(ifIndex) ?? (this.device.conditions.isLive ? LIVE : STILL);
    if (key !== this.#steadyKey) this.#useSteadyPorts(key);
    const index = isLinked ? ~ifIndex : ifIndex;
    let port = this.#steady!.get(index);
    if (!port) this.#steady!.set(index, (port = this.#newSteadyPort(ifIndex, isLinked)));
    return port;
  }

  #useSteadyPorts(key: object): void {
    const { version } = this.host;
    if (!steadyPorts.has(version)) steadyPorts.set(version, new WeakMap());
    const byKey = steadyPorts.get(version)!;
    if (!byKey.has(key)) byKey.set(key, new Map());
    this.#steady = byKey.get(key);
    this.#steadyKey = key;
  }

  #newSteadyPort(ifIndex: number, isLinked: boolean): SteadyPort {
    const read = readPortFacts(this.host.overlay, ifIndex, this.host.age, isLinked);
    const facts = isLinked ? { ...read, isUp: true } : read;
    const state = { ...this.#stateOf(ifIndex, facts, 0), isEnabled: facts.isUp };
    return new SteadyPort(facts, state);
  }

  #factsOf(ifIndex: number): PortFacts {
    const isLinked = this.#isLinked(ifIndex);
    if (this.#isChanged(ifIndex))
      return readPortFacts(this.host.overlay, ifIndex, this.host.age, isLinked);
    this.#followSource();
    return this.#steadyPort(ifIndex, isLinked).facts;
  }

  /** The latest behaviour that names the port. */
  #trafficOf(ifIndex: number): Traffic | undefined {
    const { traffic } = this.device.conditions;
    for (let at = traffic.length - 1; at >= 0; at--) {
      const each = traffic[at]!;
      if (appliesTo(each, this.host.context) && (each.ports?.has(ifIndex) ?? true))
        return each.config;
    }
    return undefined;
  }

  #stateOf(ifIndex: number, facts: PortFacts, holds: number): PortState {
    const { isLive, isOff } = this.device.conditions;
    return {
      isEnabled: facts.isUp && holds === 0 && !(isOff && this.#isLinked(ifIndex)),
      isLive,
      speed: facts.speed,
      in: facts.in,
      out: facts.out,
      traffic: facts.isLoopback ? undefined : this.#trafficOf(ifIndex),
    };
  }

  #update(port: Port): void {
    if (port.isReplica) return;
    const { now } = this.device.conditions;
    port.change(this.#stateOf(port.ifIndex, port.facts, port.holds), now);
    if (port.peer) this.host.wiring!.onPortChange(port, now);
  }
}
