// Where each device of a group listens.
import { isIP } from "node:net";
import { type Address, formatAddress, isWildcard, parseAddress } from "../../agent/base/address.js";
import { inetToOctets, inetToText } from "../../agent/handlers/values/addresses.js";
import { InputError } from "../../support/errors.js";

export type Range = "ports" | "addresses";

const LAST_PORT = 65535;

export function parseListen(listen: string | readonly string[]): Address[] {
  return [listen].flat().map((text) => {
    const address = parseAddress(text);
    if (address) return address;
    throw new InputError(`a simulated device cannot listen on ${text}: give an address`);
  });
}

/** The address `steps` after the first. Port 0 stays 0, so that each device gets a free port. */
export function stepped(first: Address, range: Range, steps: number): Address {
  if (steps === 0) return first;
  if (range === "ports") return first.port === 0 ? first : { ...first, port: first.port + steps };
  const octets = Buffer.from(inetToOctets(first.host, undefined));
  octets.writeUInt32BE(octets.readUInt32BE(octets.length - 4) + steps, octets.length - 4);
  return { ...first, host: inetToText(octets, octets.length === 4 ? "ipv4" : "ipv6") };
}

/** Throws unless there is room for `count` devices from `first` up. */
export function checkRange(first: Address, range: Range, count: number): void {
  const start = `${count} devices need ${count} ${range} from ${formatAddress(first)} up`;
  if (range === "ports") {
    if (first.port === 0 || first.port + count - 1 <= LAST_PORT) return;
    const lower =
      count <= LAST_PORT - 1024 ? `start at ${LAST_PORT - count + 1} or below, or ` : "";
    throw new InputError(
      `${start}, and there are ${LAST_PORT - first.port + 1}: ${lower}give each an address with "range: addresses" in a lab file`,
    );
  }
  try {
    if (isIP(first.host) === 0 || first.host.includes("%") || isWildcard(first.host)) {
      throw new RangeError();
    }
    stepped(first, range, count - 1);
  } catch {
    throw new InputError(`${start}: start at a numeric address that has enough addresses after it`);
  }
}

/** The range of hosts and ports that a group uses. */
export interface Span {
  readonly protocol: Address["protocol"];
  /** In forms that sort as the addresses do. */
  readonly hosts: readonly [first: string, last: string];
  readonly ports: readonly [first: number, last: number];
}

export function spanOf(first: Address, range: Range, count: number): Span {
  const last = stepped(first, range, count - 1);
  const sortable = ({ host }: Address): string =>
    isIP(host) === 0 || host.includes("%")
      ? `name ${host}`
      : `${isIP(host)} ${Buffer.from(inetToOctets(host, undefined)).toString("hex")}`;
  return {
    protocol: first.protocol,
    hosts: [sortable(first), sortable(last)],
    ports: [first.port, last.port],
  };
}

/** Returns two items whose spans overlap, in their original order. */
export function firstOverlap<Item extends { readonly span: Span }>(
  items: readonly Item[],
): [Item, Item] | undefined {
  const order = (a: string, b: string): number => Number(a > b) - Number(a < b);
  const sorted = items
    .filter(({ span }) => span.ports[0] !== 0)
    .sort(
      ({ span: a }, { span: b }) =>
        order(a.protocol, b.protocol) || order(a.hosts[0], b.hosts[0]) || a.ports[0] - b.ports[0],
    );
  // A span is a port range on one host, or a host range on one port. `runs` holds the latter, by
  // port.
  const runs = new Map<number, Item>();
  for (const [at, item] of sorted.entries()) {
    const { hosts, ports } = item.span;
    const candidates = [sorted[at - 1]];
    for (let port = ports[0]; runs.size > 0 && port <= ports[1]; port++)
      candidates.push(runs.get(port));
    const overlapping = candidates.find((each) => each && overlaps(each.span, item.span));
    if (overlapping)
      return items.indexOf(overlapping) < items.indexOf(item)
        ? [overlapping, item]
        : [item, overlapping];
    if (hosts[0] !== hosts[1]) runs.set(ports[0], item);
  }
  return undefined;
}

function overlaps(a: Span, b: Span): boolean {
  const sharePorts = a.ports[0] !== 0 && a.ports[0] <= b.ports[1] && b.ports[0] <= a.ports[1];
  const shareHosts = a.hosts[0] <= b.hosts[1] && b.hosts[0] <= a.hosts[1];
  return a.protocol === b.protocol && sharePorts && shareHosts;
}
