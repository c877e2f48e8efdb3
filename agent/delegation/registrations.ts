// The registrations of one context, and which is authoritative where (RFC 2741 section 7.1.4.1).
import { compareOids, earlier, type Oid, startsWith } from "../ber/oid.js";
import type { Engine } from "../engine/engine.js";
import type { Varbind } from "../message/pdu.js";
import type { Failure } from "../message/response.js";
import { OidList } from "../tree/oid-list.js";
import type { SearchRange, AccessContext, Walk } from "../tree/walk.js";
import type { Subtree } from "../tree/subtree.js";
import type { Overlay, Tree } from "../tree/tree.js";
import { type Registration, isEngineSubtree, OWN_PRIORITY } from "./registration.js";
import { DistributedSet } from "./distributed-set.js";
import { firstOidPast, type Region } from "./region.js";
import { DelegatingWalker } from "./walker.js";

/** The registrations of one subtree, the best priority first. */
interface DuplicateSubtree {
  readonly oid: Oid;
  readonly registrations: Registration[];
}

/** Returns false if the subtree is registered at that priority. Creates a missing context. */
export function addRegistration(
  engine: Engine,
  context: string,
  registration: Registration,
): boolean {
  const tree = engine.tree(context);
  const own = tree.overlapping(registration.oid);
  const isOurs = own !== undefined && compareOids(own.oid, registration.oid) === 0;
  if (isOurs && registration.options.priority === OWN_PRIORITY) return false;
  return ((tree.overlay ??= new RegistrationTable(engine)) as RegistrationTable).add(registration);
}

export function removeRegistration(
  engine: Engine,
  context: string,
  registration: Registration,
): void {
  const tree = engine.tree(context);
  const registrations = tree.overlay as RegistrationTable;
  registrations.remove(registration);
  if (registrations.isEmpty) tree.overlay = undefined;
  if (context !== "" && tree.isEmpty) engine.contexts.delete(context);
}

/** Overlaps are resolved at lookup, so the cost of a change does not grow with their number. */
class RegistrationTable implements Overlay {
  readonly #list = new OidList<DuplicateSubtree>();

  constructor(private readonly engine: Engine) {}

  get isEmpty(): boolean {
    return this.#list.isEmpty;
  }

  add(registration: Registration): boolean {
    const { oid, options } = registration;
    let duplicates = this.#list.upTo(oid);
    if (!duplicates || compareOids(duplicates.oid, oid) !== 0) {
      this.#list.add((duplicates = { oid, registrations: [] }));
    }
    if (duplicates.registrations.some((other) => other.options.priority === options.priority))
      return false;
    duplicates.registrations.push(registration);
    duplicates.registrations.sort((a, b) => a.options.priority - b.options.priority);
    return true;
  }

  remove(registration: Registration): void {
    const duplicates = this.#list.upTo(registration.oid)!;
    duplicates.registrations.splice(duplicates.registrations.indexOf(registration), 1);
    if (duplicates.registrations.length === 0) this.#list.delete(duplicates);
  }

  over(own: Subtree | undefined, oid: Oid): Registration | undefined {
    const registration = this.#narrowest(oid);
    if (!registration || !own) return registration;
    if (isEngineSubtree(own.oid)) return undefined;
    const lead =
      registration.oid.length - own.oid.length || OWN_PRIORITY - registration.options.priority;
    return lead > 0 || registration.options.hidesOwn ? registration : undefined;
  }

  walk(tree: Tree, access: AccessContext, range: SearchRange, repetitions?: number): Walk {
    const { view, request, hidesCounter64 } = access;
    const regionFrom = (oid: Oid): Region => this.#regionFrom(tree, oid);
    return new DelegatingWalker(
      { tree, view, request, hidesCounter64 },
      regionFrom,
      range,
      repetitions,
    );
  }

  write(
    tree: Tree,
    access: AccessContext,
    varbinds: readonly Varbind[],
  ): Promise<Failure | undefined> {
    return new DistributedSet(this.engine, { ...access, tree }, varbinds).perform();
  }

  #regionFrom(tree: Tree, oid: Oid): Region {
    const near = tree.from(oid).item;
    const own = near && startsWith(oid, near.oid) ? near : undefined;
    const registration = this.over(own, oid);
    const end = this.#list.after(oid)?.oid;
    if (registration) {
      const ownEdge = own ? firstOidPast(own.oid) : near?.oid;
      return { registration, end: earlier(earlier(end, ownEdge), firstOidPast(registration.oid)) };
    }
    const isInRegistration = own && this.#narrowest(oid);
    return { end: isInRegistration ? earlier(end, firstOidPast(own.oid)) : end };
  }

  /** The most specific registration that contains the OID; of duplicates, the best priority. */
  #narrowest(oid: Oid): Registration | undefined {
    for (let duplicates = this.#list.upTo(oid); duplicates;) {
      const near = duplicates.oid;
      let shared = 0;
      while (shared < near.length && near[shared] === oid[shared]) shared++;
      if (shared === near.length) return duplicates.registrations[0];
      // Any registration that contains the OID also contains this neighbour.
      duplicates = this.#list.upTo(oid.slice(0, shared));
    }
    return undefined;
  }
}
