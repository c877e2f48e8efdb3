// Finds a device's ports by their ifIndex or name.
import { type Oid, startsWith } from "../../../agent/ber/oid.js";
import type { Varbind } from "../../../agent/message/pdu.js";
import { InputError } from "../../../support/errors.js";
import { didYouMean } from "../../../support/suggest.js";
import { variablesIn } from "../../base/variables-in.js";
import { IF_DESCR, IF_INDEX, IF_NAME, IF_OPER_STATUS, IF_TYPE } from "./columns.js";

/** ethernetCsmacd, and the types that RFC 3635 section 3.2.4 deprecates in its favour. */
const ETHERNET_TYPES = [6, 7, 62, 69, 117];

interface Walkable {
  after(oid: Oid): Varbind | undefined;
}

export const hasSubtree = (content: Walkable, root: Oid): boolean =>
  startsWith(content.after(root)?.oid ?? [], root);

/** The values of a column that has one integer as its index. */
export function columnOf(content: Walkable, column: Oid): Map<number, Varbind["value"]["data"]> {
  return new Map(
    Array.from(variablesIn(content, column), ({ oid, value }) => [oid.at(-1)!, value.data]),
  );
}

/** Recordings may lack columns, so a port is any row that one of these has. */
export function ifIndexesOf(content: Walkable): number[] {
  const rows = [IF_INDEX, IF_DESCR, IF_OPER_STATUS, IF_NAME].flatMap((column) => [
    ...columnOf(content, column).keys(),
  ]);
  return [...new Set(rows)].sort((a, b) => a - b);
}

export class PortNames {
  /** In the order of ifIndex. A port without an ifType counts as one. */
  readonly ethernetPorts: readonly number[];
  readonly #labels = new Map<number, string>();
  readonly #byName = new Map<string, number>();

  constructor(content: Walkable) {
    const all = ifIndexesOf(content);
    const types = columnOf(content, IF_TYPE);
    this.ethernetPorts = all.filter((ifIndex) =>
      ETHERNET_TYPES.includes(Number(types.get(ifIndex) ?? ETHERNET_TYPES[0])),
    );
    for (const ifIndex of all) this.#labels.set(ifIndex, String(ifIndex));
    // Later entries win: ifName over ifDescr, and the first of several ports with one name.
    for (const column of [IF_DESCR, IF_NAME]) {
      for (const [ifIndex, data] of [...columnOf(content, column)].reverse()) {
        const name = data instanceof Uint8Array ? Buffer.from(data).toString() : "";
        const label = name.replace(/\0+$/, "").trim();
        if (label === "") continue;
        this.#labels.set(ifIndex, label);
        this.#byName.set(label.toLowerCase(), ifIndex);
      }
    }
  }

  get isEmpty(): boolean {
    return this.#labels.size === 0;
  }

  /** Its ifName, else its ifDescr, else its ifIndex. */
  labelOf(ifIndex: number): string {
    return this.#labels.get(ifIndex)!;
  }

  /** A port is an ifIndex, an ifName or an ifDescr. `device` is for the error message. */
  ifIndexOf(port: number | string, device: string): number {
    const text = String(port).trim();
    const byNumber =
      /^\d+$/.test(text) && this.#labels.has(Number(text)) ? Number(text) : undefined;
    const found = byNumber ?? this.#byName.get(text.toLowerCase());
    if (found !== undefined) return found;
    const [first] = this.ethernetPorts;
    const example =
      first === undefined ? "" : `; its first Ethernet port is ${this.describe(first)}`;
    const advice = typeof port === "string" ? didYouMean(text, this.#labels.values()) : "";
    throw new InputError(`${device} has no port ${text}${advice || example}`);
  }

  describe(ifIndex: number): string {
    const label = this.labelOf(ifIndex);
    return label === String(ifIndex) ? label : `${label} (ifIndex ${ifIndex})`;
  }
}
