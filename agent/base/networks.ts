// The source networks that a community may be used from.
import { BlockList, isIP } from "node:net";
import { prefixLengthOf } from "../../support/ip.js";

const MAX_REMEMBERED_SENDERS = 1024;

export interface Network {
  readonly address: string;
  readonly prefix: number;
  readonly family: "ipv4" | "ipv6";
}

/** Reads `10.0.0.0/8`, `10.0.0.0/255.0.0.0`, `fd00::/8`, or one address. */
export function parseNetwork(text: string): Network | undefined {
  const [, address = "", digits, mask] =
    /^([\da-f.:]+)(?:\/(?:(\d{1,3})|([\d.]+)))?$/i.exec(text.trim()) ?? [];
  const version = isIP(address);
  const bits = version === 4 ? 32 : 128;
  if (version === 0 || (version === 6 && mask !== undefined)) return undefined;
  const prefix = mask === undefined ? Number(digits ?? bits) : prefixLengthOf(mask);
  if (prefix === undefined || prefix > bits) return undefined;
  return { address, prefix, family: version === 4 ? "ipv4" : "ipv6" };
}

export class Networks {
  readonly #lists = { ipv4: new BlockList(), ipv6: new BlockList() };
  /** A cache, because BlockList is slow. */
  readonly #results = new Map<string, boolean>();

  constructor(texts: readonly string[]) {
    for (const { address, prefix, family } of texts.map((text) => parseNetwork(text)!)) {
      this.#lists[family].addSubnet(address, prefix, family);
    }
  }

  has(sender: string): boolean {
    let isAllowed = this.#results.get(sender);
    if (isAllowed === undefined) {
      if (this.#results.size >= MAX_REMEMBERED_SENDERS) this.#results.clear();
      // A dual-stack socket shows an IPv4 sender as IPv6. Separate lists keep ::/0 from matching
      // it.
      const address = sender.replace(/^::ffff:(?=.*\.)|%.*$/gi, "");
      const family = address.includes(":") ? "ipv6" : "ipv4";
      this.#results.set(sender, (isAllowed = this.#lists[family].check(address, family)));
    }
    return isAllowed;
  }
}
