// In an index net-snmp prints each octet that is not text as a dot: a MAC address is `'8...tu'`.
// Most such strings are also some variable's value, where they are printed in full.
import { compareOids, type Oid, startsWith } from "../../agent/ber/oid.js";
import type { Value } from "../../agent/ber/value.js";
import { asBuffer } from "../../agent/handlers/values/base-values.js";
import type { Restore } from "../../codegen/render/indexes.js";
import { countUpTo } from "../base/oids.js";

/** An engine ID's. */
const LONGEST = 32;

const dotted = (octets: Uint8Array): string =>
  asBuffer(octets)
    .toString("latin1")
    .replace(/[^ -~]/g, ".");

function insert(byLooks: Map<string, Oid[]>, data: Uint8Array): Uint8Array {
  const [shown, octets] = [dotted(data), [...data]];
  const alike = byLooks.get(shown) ?? [];
  const count = countUpTo(octets, alike.length, (place) => alike[place]!);
  if (compareOids(alike[count - 1] ?? [], octets) !== 0) alike.splice(count, 0, octets);
  byLooks.set(shown, alike);
  return data;
}

export class IndexRestorer {
  /** Whether any index had dots that may stand for other octets. */
  isUsed = false;
  /** The values so far that would be printed alike, in order. */
  readonly #alike = new Map<string, Oid[]>();
  /** Those of them that this table has shown to be its rows, in a column that holds the index. */
  readonly #rows = new Map<string, Oid[]>();
  #table: Oid = [];
  #previous: Oid = [];

  /** The OID of the next variable, which `read` gives with the help that it is handed. */
  oidOf(column: Oid, value: Value, read: (restore: Restore) => Oid): Oid {
    const table = column.slice(0, -1);
    if (compareOids(table, this.#table) !== 0) this.#rows.clear();
    this.#table = table;
    const own = this.#remember(value);
    const attempt = (mayRepeat: boolean): Oid =>
      read((shown, before) => {
        this.isUsed = true;
        if (own && dotted(own) === shown) return insert(this.#rows, own);
        return (
          this.#nextOf(this.#rows.get(shown), before, mayRepeat) ??
          this.#nextOf(this.#alike.get(shown), before, mayRepeat) ??
          Buffer.from(shown, "latin1")
        );
      });
    const oid = attempt(true);
    return (this.#previous = compareOids(oid, this.#previous) > 0 ? oid : attempt(false));
  }

  #remember({ data }: Value): Uint8Array | undefined {
    if (!(data instanceof Uint8Array) || data.length > LONGEST) return undefined;
    if (data.every((octet) => octet >= 0x20 && octet < 0x7f)) return undefined;
    return insert(this.#alike, data);
  }

  /** A walk ascends, so the string is the least that does not go back. */
  #nextOf(alike: readonly Oid[] | undefined, before: Oid, mayRepeat: boolean): Oid | undefined {
    if (!alike || !startsWith(this.#previous, before)) return alike?.[0];
    const last = this.#previous.slice(before.length, before.length + alike[0]!.length);
    const count = countUpTo(last, alike.length, (place) => alike[place]!);
    return mayRepeat && compareOids(alike[count - 1] ?? [], last) === 0 ? last : alike[count];
  }
}
