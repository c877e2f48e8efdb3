// What the tables of addresses, routes and sockets have in common.
import { inetToOctets } from "../../../agent/handlers/values/addresses.js";
import { addressOfOctets } from "../kernel/hex-addresses.js";

/**
 * A row for the first item with each key; the key `false` skips an item. Rows are made lazily, so
 * that the agent can take a long list over several turns of the event loop.
 */
export function* uniqueRows<Item, Row>(
  items: Iterable<Item>,
  keyOf: (item: Item) => string | false,
  rowOf: (item: Item) => Row,
): Iterable<Row> {
  const seen = new Set<string>();
  for (const item of items) {
    const key = keyOf(item);
    if (key === false || seen.has(key)) continue;
    seen.add(key);
    yield rowOf(item);
  }
}

export const octetsOf = (address: string): Uint8Array => inetToOctets(address, undefined);

/** An address with all but its first bits cleared. */
export function prefixOf(address: string, length: number): string {
  const kept = (at: number): number => 0xff00 >> Math.min(Math.max(length - 8 * at, 0), 8);
  return addressOfOctets(Buffer.from(octetsOf(address).map((octet, at) => octet & kept(at))));
}

export const maskOf = (length: number): string => prefixOf("255.255.255.255", length);
