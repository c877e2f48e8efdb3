// In an index net-snmp prints each octet that is not text as a dot: a MAC address is `'8...tu'`.
// Most such strings are also some variable's value, where they are printed in full.
import { compareOids, type Oid, startsWith } from "../../agent/ber/oid.js";
import type { Value } from "../../agent/ber/value.js";
import { asBuffer } from "../../agent/handlers/values/base-values.js";
import type { Restore } from "../../codegen/render/indexes.js";
import { countUpTo } from "../base/oids.js";

/** The length of the longest engine ID. */
const MAX_OCTETS = 32;

const dotted = (octets: Uint8Array): string =>
  asBuffer(octets)
    .toString("latin1")
    .replace(/[^ -~]/g, ".");

function insert(byText: Map<string, Oid[]>, data: Uint8Array): Uint8Array {
  const [shown, octets] = [dotted(data), [...data]];
  const candidates = byText.get(shown) ?? [];
  const count = countUpTo(octets, candidates.length, (position) => candidates[position]!);
  if (compareOids(candidates[count - 1] ?? [], octets) !== 0) candidates.splice(count, 0, octets);
  byText.set(shown, candidates);
  return data;
}

/** Restores the octets of index strings from the values seen earlier in the walk. */
export class IndexRestorer {
  /** Whether any index had dots that may stand for other octets. */
  isUsed = false;
  /** The values so far, sorted, by the text that they would have in an index. */
  readonly #candidates = new Map<string, Oid[]>();
  /** Those that are known to be rows of this table, because a column holds the index itself. */
  readonly #rows = new Map<string, Oid[]>();
  #table: Oid = [];
  #previous: Oid = [];

  /** The OID of the next variable, which `read` parses with the given `restore`. */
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
          this.#nextOf(this.#candidates.get(shown), before, mayRepeat) ??
          Buffer.from(shown, "latin1")
        );
      });
    const oid = attempt(true);
    return (this.#previous = compareOids(oid, this.#previous) > 0 ? oid : attempt(false));
  }

  #remember({ data }: Value): Uint8Array | undefined {
    if (!(data instanceof Uint8Array) || data.length > MAX_OCTETS) return undefined;
    if (data.every((octet) => octet >= 0x20 && octet < 0x7f)) return undefined;
    return insert(this.#candidates, data);
  }

  /** OIDs increase in a walk, so this takes the smallest candidate that is not before the last row. */
  #nextOf(
    candidates: readonly Oid[] | undefined,
    before: Oid,
    mayRepeat: boolean,
  ): Oid | undefined {
    if (!candidates || !startsWith(this.#previous, before)) return candidates?.[0];
    const last = this.#previous.slice(before.length, before.length + candidates[0]!.length);
    const count = countUpTo(last, candidates.length, (position) => candidates[position]!);
    return mayRepeat && compareOids(candidates[count - 1] ?? [], last) === 0
      ? last
      : candidates[count];
  }
}
