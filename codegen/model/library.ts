// Lookups in a set of loaded modules.
import { groupBy } from "../../support/group-by.js";
import type { Diagnostic } from "./diagnostics.js";
import type { MibModule, MibNode, MibType, NodeKind } from "./model.js";
import { arcsOf, compareOids, lastArc, parentOid, ROOTS } from "./oid.js";

interface Contents {
  readonly all: readonly MibModule[];
  readonly requested: readonly MibModule[];
  readonly duplicates: readonly MibModule[];
  readonly unreadable: readonly Diagnostic[];
}

export interface NodeFilter {
  readonly module?: string | undefined;
  readonly kinds?: readonly NodeKind[] | undefined;
}

/** A point of the OID tree, which may or may not have a name. */
interface Branch {
  node?: MibNode | undefined;
  children?: Map<number, Branch> | undefined;
}

/** Nodes by OID and by name. Where two share an OID, the first added is kept. */
class NodeIndex {
  readonly byOid = new Map<string, MibNode>();
  readonly byName: ReadonlyMap<string, readonly MibNode[]>;
  #root: Branch | undefined;

  constructor(modules: readonly MibModule[]) {
    const nodes = modules.flatMap((module) => module.nodes);
    this.byName = groupBy(nodes, ({ name }) => [name]);
    for (const node of nodes) {
      const other = this.byOid.get(node.oid);
      if (!other || (other.kind === "node" && node.kind !== "node")) this.byOid.set(node.oid, node);
    }
  }

  longestPrefix(arcs: readonly number[]): MibNode | undefined {
    let branch: Branch | undefined = (this.#root ??= this.#buildTree());
    let found: MibNode | undefined;
    for (let at = 0; at < arcs.length && (branch = branch.children?.get(arcs[at]!)); at++)
      found = branch.node ?? found;
    return found;
  }

  #buildTree(): Branch {
    const branches = new Map<string, Branch>([["", {}]]);
    const branchAt = (oid: string): Branch => {
      let branch = branches.get(oid);
      if (branch) return branch;
      branches.set(oid, (branch = { node: this.byOid.get(oid), children: undefined }));
      (branchAt(parentOid(oid)).children ??= new Map()).set(lastArc(oid), branch);
      return branch;
    };
    for (const oid of this.byOid.keys()) branchAt(oid);
    return branchAt("");
  }
}

/** A set of loaded modules, which can be searched by name and by OID. */
export class MibLibrary {
  /** The modules that were asked for, without those that they import. */
  readonly requested: readonly MibModule[];
  /** Further copies of those, in other files that were asked for. */
  readonly duplicates: readonly MibModule[];
  /** One diagnostic for each file that was asked for and gave no module. */
  readonly unreadable: readonly Diagnostic[];
  readonly #modules = new Map<string, MibModule>();
  readonly #indexes = new Map<string | undefined, NodeIndex>();
  #children?: Map<string, MibNode[]>;

  /** @internal Users call `loadMibs`. */
  constructor({ all, requested, duplicates, unreadable }: Contents) {
    this.requested = requested;
    this.duplicates = duplicates;
    this.unreadable = unreadable;
    for (const module of all)
      if (!this.#modules.has(module.name)) this.#modules.set(module.name, module);
  }

  module(name: string): MibModule | undefined {
    return this.#modules.get(name);
  }

  /** Every loaded module, the requested ones first. */
  modules(): IterableIterator<MibModule> {
    return this.#modules.values();
  }

  /** Whether a module imports a name; with `from`, whether it does so from that module. */
  isImported(module: string, name: string, from?: string): boolean {
    const imports = this.module(module)?.imports ?? [];
    return imports.some((entry) => entry.name === name && entry.module === (from ?? entry.module));
  }

  /** A node by `name`, `MODULE::name` or OID. An instance may follow, as in `ifDescr.3`. */
  node(query: string, module?: string): MibNode | undefined {
    const [, qualifier = module, rest = ""] = /^(?:([\w.-]+)::)?\.?(.*)$/s.exec(query)!;
    const [name = ""] = rest.split(/[.[]/, 1);
    if (/^\d+$/.test(name)) return this.nodeAt(rest, qualifier);
    const root = ROOTS.get(name);
    if (root) return this.nodeAt(root + rest.slice(name.length), qualifier);
    return this.nodesNamed(name, qualifier)[0];
  }

  /** Every node of that name, in the order in which `node` prefers them. */
  nodesNamed(name: string, module?: string): readonly MibNode[] {
    return this.#index(module).byName.get(name) ?? [];
  }

  /** The node whose OID is the longest prefix of this one. */
  nodeAt(oid: string | readonly number[], module?: string): MibNode | undefined {
    const arcs = typeof oid === "string" ? arcsOf(oid.replace(/^\./, "")) : oid;
    return this.#index(module).longestPrefix(arcs);
  }

  /** Nodes in OID order. */
  *nodes({ module, kinds }: NodeFilter = {}): IterableIterator<MibNode> {
    const nodes = this.#chosen(module).flatMap((each) => each.nodes);
    for (const node of nodes.sort((a, b) => compareOids(a.oid, b.oid))) {
      if (!kinds || kinds.includes(node.kind)) yield node;
    }
  }

  /** The nearest node above, of the same module if that defines it too. */
  parent(node: MibNode): MibNode | undefined {
    const above = this.nodeAt(parentOid(node.oid));
    return above && this.#preferModule(above, node.module);
  }

  /** The nodes whose parent this is, in OID order. */
  *children(node: MibNode): IterableIterator<MibNode> {
    this.#children ??= this.#groupByParent();
    for (const child of this.#children.get(node.oid) ?? [])
      yield this.#preferModule(child, node.module);
  }

  /** A named type, by `Name` or `MODULE::Name`. */
  type(query: string): MibType | undefined {
    const [name, module] = query.split("::").reverse();
    return this.#chosen(module)
      .flatMap(({ types }) => types)
      .find((type) => type.name === name);
  }

  #preferModule(node: MibNode, module: string): MibNode {
    return this.#index(module).byOid.get(node.oid) ?? node;
  }

  #groupByParent(): Map<string, MibNode[]> {
    const nodes = [...this.#index().byOid.values()].sort((a, b) => compareOids(a.oid, b.oid));
    return groupBy(nodes, ({ oid }) => [this.nodeAt(parentOid(oid))?.oid ?? ""]);
  }

  /** The named module, or else all: requested ones first, and SMIv2 before SMIv1. */
  #chosen(name: string | undefined): MibModule[] {
    if (name !== undefined) return [this.#modules.get(name) ?? []].flat();
    const requested = new Set(this.requested);
    const rank = (module: MibModule) =>
      (requested.has(module) ? 0 : 2) + (module.language === "SMIv2" ? 0 : 1);
    return [...this.#modules.values()].sort((a, b) => rank(a) - rank(b));
  }

  #index(module?: string): NodeIndex {
    let index = this.#indexes.get(module);
    if (index) return index;
    index = new NodeIndex(this.#chosen(module));
    // The name may come from a request, so only those of real modules are kept.
    if (module === undefined || this.#modules.has(module)) this.#indexes.set(module, index);
    return index;
  }
}
