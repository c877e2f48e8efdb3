// The links of the devices that one thread serves.
//
// Each end of a link has a state, and the link follows from the two. A neighbour that runs
// elsewhere has a replica here: a device that is set up, but never started. The replica of another
// thread's device is sent that device's changes. That of another shard's runs the lab's schedule.
// Stand-ins and ports are created only when something changes, so polling takes no memory.
import { BroadcastChannel } from "node:worker_threads";
import type { Oid } from "../../agent/ber/oid.js";
import type { LinkStatus } from "../base/public.js";
import type { SourceContent } from "../base/source.js";
import type { Timeline } from "../base/timeline.js";
import { fromBerHex, toBerHex } from "../base/values.js";
import type { DeviceModel } from "../device/device-runtime.js";
import { Kind, rateAt } from "../device/ports/flow.js";
import type { PortState } from "../device/ports/pace.js";
import type { Port } from "../device/ports/port.js";
import type { PortNames } from "../device/ports/port-names.js";
import type { Wiring } from "../device/ports/ports.js";
import type { SimulatedDevice } from "../device/simulated-device.js";
import { Advertisement, isAdvertised } from "./advertisement.js";
import type { Identity } from "./identity.js";
import { contentOf, isPartOfDefault } from "./identity-content.js";
import { NeighbourContent, type NeighbourHost, TableCache } from "./neighbour-content.js";
import type { Surroundings } from "./neighbour-table.js";
import type { Link, LinkEnd } from "./topology.js";

/** Where a device runs: in this thread, another thread, another shard, or nowhere. */
export type Location = "here" | "thread" | "shard" | "removed";

/** The lab's devices, by number. */
export interface Members {
  readonly timeline: Timeline;
  /** True while a device is being set up. */
  readonly isPlanning: boolean;
  locationOf(number: number): Location;
  /** The device, or its replica. */
  deviceAt(number: number): SimulatedDevice;
  /** The same, unless a stand-in would be needed and would only be like its group's template. */
  distinctDeviceAt(number: number): SimulatedDevice | undefined;
  /** A device of the same group that is never started, and has no links. */
  templateOf(number: number): SimulatedDevice;
  identityOf(number: number): Identity;
  portsOf(number: number): PortNames;
}

/** A change that one thread sends to the others. */
type Message = { readonly device: number; readonly at: number } & (
  | { readonly ifIndex: number; readonly state: PortState }
  | { readonly oid: Oid; readonly ber: string | undefined }
);

const NO_LINKS: ReadonlyMap<number, LinkEnd> = new Map();

export class Network {
  readonly cache = new TableCache();
  readonly #links: readonly Link[];
  /** For each device, the other end of each of its linked ports. */
  readonly #peers = new Map<number, Map<number, LinkEnd>>();
  readonly #channel: BroadcastChannel | undefined;
  /** Messages wait here, in both directions, until the lab begins. */
  #waiting: (() => void)[] | undefined = [];
  #isClosed = false;

  /** `channelName` is shared by the threads of a process, if it has several. */
  constructor(
    links: readonly Link[],
    readonly members: Members,
    channelName: string | undefined,
  ) {
    this.#links = links.filter(({ from, to }) => this.#isHere(from) || this.#isHere(to));
    const connect = ({ device, ifIndex }: LinkEnd, peer: LinkEnd): void => {
      const peers = this.#peers.get(device) ?? new Map<number, LinkEnd>();
      this.#peers.set(device, peers.set(ifIndex, peer));
    };
    for (const { from, to } of this.#links) {
      connect(from, to);
      connect(to, from);
    }
    if (channelName === undefined) return;
    this.#channel = new BroadcastChannel(channelName).unref();
    this.#channel.onmessage = (event): void =>
      this.#whenBegun(() => this.#receive((event as { data: Message }).data));
  }

  /** The devices here that have links, and their neighbours. */
  devices(): Iterable<number> {
    return this.#peers.keys();
  }

  wiringOf(device: number, model: DeviceModel): Wiring {
    return new DeviceWiring(this, device, model, this.#peers.get(device) ?? NO_LINKS);
  }

  /** Each link of a shard is listed by one of its threads. */
  links(): LinkStatus[] {
    this.members.timeline.catchUp();
    return [...this.eachLink(() => true)];
  }

  /** As `links`, but one at a time, and only the links between the wanted devices. */
  *eachLink(isWanted: (from: number, to: number) => boolean): Iterable<LinkStatus> {
    for (const link of this.#links) {
      const { from, to } = link;
      if (!isWanted(from.device, to.device)) continue;
      if (this.members.locationOf(from.device) === "thread") continue;
      yield this.#statusOf(link);
    }
  }

  portAt({ device, ifIndex }: LinkEnd): Port {
    return this.members.deviceAt(device).runtime.main.ports.open(ifIndex);
  }

  /** The state of a link's end, if that never changed. */
  steadyStateAt({ device, ifIndex }: LinkEnd): PortState | undefined {
    const { runtime } = this.members.distinctDeviceAt(device) ?? this.members.templateOf(device);
    return runtime.main.ports.steadyLinkEnd(ifIndex);
  }

  begin(): void {
    const waiting = this.#waiting ?? [];
    this.#waiting = undefined;
    for (const action of waiting) action();
  }

  close(): void {
    this.#isClosed = true;
    this.#channel?.close();
  }

  /** Sends a change of a device here, if one of these neighbours is in another thread. */
  share(device: number, neighbours: Iterable<LinkEnd>, message: () => Message): void {
    const { members } = this;
    if (!this.#channel || members.locationOf(device) !== "here") return;
    if (![...neighbours].some((end) => members.locationOf(end.device) === "thread")) return;
    const made = message();
    this.#whenBegun(() => this.#channel!.postMessage(made));
  }

  #whenBegun(action: () => void): void {
    if (this.#waiting) this.#waiting.push(action);
    else if (!this.#isClosed) action();
  }

  /** The change is applied as of its own time, so that both ends count the same traffic. */
  #receive(message: Message): void {
    const { device, at } = message;
    const peers = this.#peers.get(device);
    if (!peers || ("state" in message && !peers.has(message.ifIndex))) return;
    this.cache.clear();
    this.members.timeline.asOf(at, () => {
      if ("state" in message) return this.portAt(message).follow(message.state, at);
      const { main } = this.members.deviceAt(device).runtime;
      if (message.ber === undefined) main.remove(message.oid);
      else main.put(message.oid, fromBerHex(message.ber));
    });
  }

  #isHere({ device }: LinkEnd): boolean {
    return this.members.locationOf(device) === "here";
  }

  #statusOf({ id, from, to }: Link): LinkStatus {
    const { members } = this;
    const own = this.#isHere(from) ? from : to;
    const { ports } = members.deviceAt(own.device).runtime.main;
    const port = ports.model(own.ifIndex);
    const statusOf = (end: LinkEnd): LinkStatus["from"] => {
      const rate = rateAt(port.pace(end === own ? "out" : "in"), Kind.Octets, members.timeline.now);
      return {
        ...end,
        name: members.identityOf(end.device).name,
        port: members.portsOf(end.device).labelOf(end.ifIndex),
        load: port.speed && rate / port.speed,
      };
    };
    const isUp = ports.changedPort(own.ifIndex)?.isUp ?? true;
    return { id, from: statusOf(from), to: statusOf(to), isUp };
  }
}

class DeviceWiring implements Wiring, NeighbourHost {
  constructor(
    private readonly network: Network,
    private readonly device: number,
    private readonly model: DeviceModel,
    readonly linkedPorts: ReadonlyMap<number, LinkEnd>,
  ) {}

  get cache(): TableCache {
    return this.network.cache;
  }

  reaches(context: string): boolean {
    return isPartOfDefault(this.model, context);
  }

  peerOf(ifIndex: number): Port {
    return this.network.portAt(this.linkedPorts.get(ifIndex)!);
  }

  steadyPeerOf(ifIndex: number): PortState | undefined {
    return this.network.steadyStateAt(this.linkedPorts.get(ifIndex)!);
  }

  withNeighbours(content: SourceContent, context: string): SourceContent {
    return new NeighbourContent(content, context, this);
  }

  onPortChange({ ifIndex, state }: Port, at: number): void {
    const { network, device } = this;
    this.cache.clear();
    network.share(device, [this.linkedPorts.get(ifIndex)!], () => ({ device, at, ifIndex, state }));
  }

  onValueChange(oid: Oid): void {
    const { network, device } = this;
    const { members } = network;
    // Every thread applies the lab's overrides itself.
    if (members.isPlanning || !isAdvertised(oid)) return;
    this.cache.clear();
    network.share(device, this.linkedPorts.values(), () => {
      const value = members.deviceAt(device).runtime.main.peek(oid);
      return { device, at: members.timeline.now, oid, ber: value && toBerHex(value) };
    });
  }

  surroundingsOf(source: SourceContent, context: string): Surroundings | undefined {
    const { network, device } = this;
    if (network.members.isPlanning) return undefined;
    const linkedPorts = [...this.linkedPorts.keys()].sort((a, b) => a - b);
    const { ports } = network.members.deviceAt(device).runtime.main;
    const neighbours = linkedPorts.flatMap((ifIndex) => {
      const { isUp = true, lastChange: since = 0 } = ports.changedPort(ifIndex) ?? {};
      if (!isUp) return [];
      const peer = this.linkedPorts.get(ifIndex)!;
      const remote = this.#advertisementOf(peer.device);
      return [{ ifIndex, since, remote, remoteIfIndex: peer.ifIndex }];
    });
    return {
      source,
      isDefaultContext: context === (this.model.sources.defaultName() ?? context),
      own: this.#advertisementOf(device),
      ethernetPorts: linkedPorts.length > 0 ? network.members.portsOf(device).ethernetPorts : [],
      linkedPorts,
      neighbours,
    };
  }

  #advertisementOf(device: number): Advertisement {
    const { members } = this.network;
    const identity = members.identityOf(device);
    const source = contentOf(members.templateOf(device).runtime.model, identity);
    const variables = members.distinctDeviceAt(device)?.runtime.main;
    return new Advertisement(
      identity,
      variables ?? { peek: (oid) => source.find(oid)?.value },
      source,
    );
  }
}
