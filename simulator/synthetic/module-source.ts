// MIB modules as a device. The engine's own scalars and tables hold the data, and carry out SETs.
import { type Oid, startsWith } from "../../agent/ber/oid.js";
import { NO_SUCH_OBJECT, type Value } from "../../agent/ber/value.js";
import { DEFAULT_LIMITS } from "../../agent/config/limit-options.js";
import { Events } from "../../agent/base/events.js";
import { RoutingWriter } from "../../agent/handlers/routing-writer.js";
import { ModuleInstance } from "../../agent/handlers/module-instance.js";
import type { KeptObjectHost } from "../../agent/handlers/data/kept-object.js";
import type { KeptRows } from "../../agent/handlers/tables/kept-rows.js";
import type { Varbind } from "../../agent/message/pdu.js";
import { Request } from "../../agent/tree/request.js";
import { Tree } from "../../agent/tree/tree.js";
import type { SourceContent, Source, Variable } from "../base/source.js";
import type { ModuleData } from "./module-data.js";

const SHARED_HOST = {
  events: new Events(),
  limits: DEFAULT_LIMITS,
  waiting: new Map<string, number>(),
  store: undefined,
};

/** Synthetic data is read synchronously and cannot fail, so the request needs no real sender. */
const anonymousRequest = (): Request => new Request(SHARED_HOST, "", "", "");

export class ModuleSource implements Source {
  readonly #shared: Tree;

  constructor(private readonly modules: readonly ModuleData[]) {
    this.#shared = treeOf(modules, SHARED_HOST, "");
  }

  get isEmpty(): boolean {
    return this.#shared.isEmpty;
  }

  open(host: KeptObjectHost, context: string): SourceContent {
    return new ModuleContent(this.#shared, host, () => treeOf(this.modules, host, context));
  }
}

function treeOf(modules: readonly ModuleData[], host: KeptObjectHost, context: string): Tree {
  const tree = new Tree();
  for (const { shape, data, counts } of modules) {
    const handlers = { ...data };
    for (const [name, table] of counts) {
      handlers[name] = (): number => (instance.kept.get(table) as KeptRows).list().length;
    }
    const instance = new ModuleInstance(host, shape, context, handlers);
    instance.restore();
    // Where two modules define one object, as RFC1213-MIB and IF-MIB do, the first has it.
    tree.add(instance.subtrees.filter((subtree) => !tree.overlapping(subtree.oid)));
  }
  return tree;
}

/** Reads the tree that all devices share, until the first write gives it a copy of its own. */
class ModuleContent implements SourceContent {
  readonly writer = new RoutingWriter((oid) => (this.#own ??= this.copy()).find(oid));
  #own: Tree | undefined;

  constructor(
    private readonly shared: Tree,
    private readonly host: KeptObjectHost,
    private readonly copy: () => Tree,
  ) {}

  find(oid: Oid): Variable {
    const value = (this.#own ?? this.shared).find(oid)?.get(oid, anonymousRequest()) as
      Value | undefined;
    return { oid, value: value ?? NO_SUCH_OBJECT };
  }

  after(oid: Oid): Variable | undefined {
    const cursor = (this.#own ?? this.shared).from(oid);
    for (let subtree = cursor.item; subtree; subtree = cursor.advance()) {
      const found = subtree.next(
        startsWith(oid, subtree.oid) ? oid : subtree.oid,
        anonymousRequest(),
      ) as Varbind | undefined;
      // A variable is plain data, and a varbind's OID may be a getter.
      if (found) return { oid: found.oid, value: found.value };
    }
    return undefined;
  }

  restore(): void {
    if (this.host.store?.sectionNames().some((name) => name.includes("::")))
      this.#own = this.copy();
  }
}
