// The identities of a lab's devices. They follow from the layout, so every shard finds the same.
import { isWildcard } from "../../agent/base/address.js";
import { groupBy } from "../../support/group-by.js";
import { ipToOctets } from "../../support/ip.js";
import { Identity } from "../network/identity.js";
import { stepped } from "./addresses.js";
import type { GroupLayout } from "./layout.js";

export class Identities {
  readonly #groupsByHost: ReadonlyMap<string | undefined, readonly GroupLayout[]>;

  constructor(
    layouts: readonly GroupLayout[],
    private readonly seed: number,
  ) {
    this.#groupsByHost = groupBy(layouts, ({ addresses }) => [addresses[0]?.host]);
  }

  /** `number` counts through the whole lab. A device of a group without a name has no identity. */
  of(layout: GroupLayout, number: number): Identity | undefined {
    const { name } = layout.config;
    if (name === undefined) return undefined;
    const place = number - layout.first;
    return new Identity(`${name}-${place + 1}`, number, this.seed, this.#ownHost(layout, place));
  }

  #ownHost({ config, addresses: [first] }: GroupLayout, place: number): string | undefined {
    if (!first || isWildcard(first.host) || !ipToOctets(first.host)) return undefined;
    if (config.range === "addresses") return stepped(first, config.range, place).host;
    const isAlone = config.count === 1 && this.#groupsByHost.get(first.host)!.length === 1;
    return isAlone ? first.host : undefined;
  }
}
