import { compareOids, type Oid } from "../../agent/ber/oid.js";
import { OidList } from "../../agent/tree/oid-list.js";
import type { SourceContent, Variable } from "../base/source.js";

/** What one device has in place of its source's variables, or beside them. */
export class Overlay {
  /** Most devices never need it. */
  #own: OidList<Variable> | undefined;
  #size = 0;

  constructor(readonly content: SourceContent) {}

  /** How many variables of its own it holds. */
  get size(): number {
    return this.#size;
  }

  find(oid: Oid): Variable | undefined {
    return this.own(oid) ?? this.content.find(oid);
  }

  after(oid: Oid): Variable | undefined {
    const shared = this.content.after(oid);
    let own = this.#own?.after(oid);
    while (own?.variation?.isHiddenFromWalks) own = this.#own!.after(own.oid);
    return own && (!shared || compareOids(own.oid, shared.oid) <= 0) ? own : shared;
  }

  own(oid: Oid): Variable | undefined {
    const last = this.#own?.upTo(oid);
    return last && compareOids(last.oid, oid) === 0 ? last : undefined;
  }

  /** With no variable, the source's own shows again. */
  place(oid: Oid, variable: Variable | undefined): void {
    const replaced = this.own(oid);
    if (replaced) this.#own!.delete(replaced);
    if (variable) (this.#own ??= new OidList()).add(variable);
    this.#size += Number(!!variable) - Number(!!replaced);
  }
}
