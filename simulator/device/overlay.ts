import { compareOids, type Oid } from "../../agent/ber/oid.js";
import { countUpTo } from "../ground/oids.js";
import type { Content, Variable } from "../ground/source.js";

/** What one device has in place of its source's variables, or beside them. */
export class Overlay {
  /** In OID order. */
  readonly #own: Variable[] = [];

  constructor(readonly content: Content) {}

  find(oid: Oid): Variable | undefined {
    return this.own(oid) ?? this.content.find(oid);
  }

  after(oid: Oid): Variable | undefined {
    const shared = this.content.after(oid);
    const own = this.#own.length > 0 ? this.#own[this.#countUpTo(oid)] : undefined;
    return own && (!shared || compareOids(own.oid, shared.oid) <= 0) ? own : shared;
  }

  own(oid: Oid): Variable | undefined {
    const count = this.#countUpTo(oid);
    const last = count > 0 ? this.#own[count - 1] : undefined;
    return last && compareOids(last.oid, oid) === 0 ? last : undefined;
  }

  /** With no variable, the source's own shows again. */
  place(oid: Oid, variable: Variable | undefined): void {
    const replaced = this.own(oid) ? 1 : 0;
    this.#own.splice(this.#countUpTo(oid) - replaced, replaced, ...(variable ? [variable] : []));
  }

  #countUpTo(oid: Oid): number {
    return countUpTo(oid, this.#own.length, (place) => this.#own[place]!.oid);
  }
}
