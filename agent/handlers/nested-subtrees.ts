// Objects whose OIDs are below other objects. The SMI forbids this, but vendors' MIBs and devices
// do it.
import { InputError } from "../../support/errors.js";
import { compareOids, formatOid, type Oid, startsWith } from "../ber/oid.js";
import { NO_SUCH_INSTANCE, type Value } from "../ber/value.js";
import { after, type Pending } from "../base/pending.js";
import type { Varbind } from "../message/pdu.js";
import type { Request } from "../tree/request.js";
import { walkStartOf, type Subtree, type Writer } from "../tree/subtree.js";
import { RoutingWriter } from "./routing-writer.js";

const byOid = (a: Subtree, b: Subtree): number => compareOids(a.oid, b.oid);

/** The same variables in subtrees that do not overlap, as a tree needs them. */
export function mergeNested(subtrees: readonly Subtree[]): Subtree[] {
  const groups: [outer: Subtree, inner: Subtree[]][] = [];
  for (const subtree of subtrees.toSorted(byOid)) {
    const [outer, inner] = groups.at(-1) ?? [];
    if (!outer || !startsWith(subtree.oid, outer.oid)) groups.push([subtree, []]);
    else if (subtree.oid.length > outer.oid.length) inner!.push(subtree);
    else throw new InputError(`${subtree.name} overlaps ${outer.name}, at ${formatOid(outer.oid)}`);
  }
  return groups.map(([outer, inner]) =>
    inner.length > 0 ? new NestedSubtree(outer, mergeNested(inner)) : outer,
  );
}

/** A subtree and those beneath it. Where both have a variable, the inner one is served. */
class NestedSubtree implements Subtree {
  readonly name: string;
  readonly oid: Oid;
  /** Lets a walk start before an outer scalar that has no `.0`. */
  readonly walkStart: Oid;
  readonly writer: Writer | undefined;

  constructor(
    private readonly outer: Subtree,
    private readonly inner: readonly Subtree[],
  ) {
    this.name = outer.name;
    this.oid = outer.oid;
    this.walkStart = walkStartOf(outer);
    const isWritable = [outer, ...inner].some(({ writer }) => writer);
    this.writer = isWritable ? new RoutingWriter((oid) => this.#subtreeOf(oid)) : undefined;
  }

  get(oid: Oid, request: Request): Pending<Value> {
    const subtree = this.#subtreeOf(oid);
    return after(subtree.get(oid, request), (value) =>
      value === NO_SUCH_INSTANCE && subtree !== this.outer ? this.outer.get(oid, request) : value,
    );
  }

  next(oid: Oid, request: Request): Pending<Varbind | undefined> {
    return after(this.outer.next(oid, request), (own) =>
      after(this.#nextInner(oid, request, 0), (other) =>
        !other || (own && compareOids(own.oid, other.oid) < 0) ? own : other,
      ),
    );
  }

  #nextInner(oid: Oid, request: Request, from: number): Pending<Varbind | undefined> {
    for (let place = from; place < this.inner.length; place++) {
      const subtree = this.inner[place]!;
      const isWithin = startsWith(oid, subtree.oid);
      if (!isWithin && compareOids(subtree.oid, oid) < 0) continue;
      const found = subtree.next(isWithin ? oid : walkStartOf(subtree), request);
      if (found instanceof Promise)
        return found.then((late) => late ?? this.#nextInner(oid, request, place + 1));
      if (found) return found;
    }
    return undefined;
  }

  #subtreeOf(oid: Oid): Subtree {
    const holds = (subtree: Subtree): boolean =>
      subtree.instance ? compareOids(oid, subtree.instance) === 0 : startsWith(oid, subtree.oid);
    return this.inner.find(holds) ?? this.outer;
  }
}
