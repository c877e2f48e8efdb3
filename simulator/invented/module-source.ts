// MIB modules as a device. The engine's own scalars and tables hold the data, and carry out SETs.
import { type Oid, startsWith } from "../../agent/ber/oid.js";
import { NO_SUCH_OBJECT, type Value } from "../../agent/ber/value.js";
import { DEFAULT_LIMITS } from "../../agent/config/limits.js";
import { Events } from "../../agent/ground/events.js";
import { Binding } from "../../agent/handlers/binding.js";
import type { KeeperHost } from "../../agent/handlers/data/keeper.js";
import type { KeptRows } from "../../agent/handlers/tables/kept-rows.js";
import type { Varbind } from "../../agent/message/pdu.js";
import { Failure } from "../../agent/message/response.js";
import { SnmpError } from "../../agent/message/status.js";
import { failureAt } from "../../agent/operations/scope.js";
import { Request } from "../../agent/tree/request.js";
import type { Change, Subtree, Write, Writer } from "../../agent/tree/subtree.js";
import { Tree } from "../../agent/tree/tree.js";
import type { Content, Source, Variable } from "../ground/source.js";
import type { ModuleData } from "./module-data.js";

const NOBODY = {
  events: new Events(),
  limits: DEFAULT_LIMITS,
  waiting: new Map<string, number>(),
  store: undefined,
};

/** Made-up data is never slow and never faulty, so it is read at once and in nobody's name. */
const reading = (): Request => new Request(NOBODY, "", "", "");

export class ModuleSource implements Source {
  readonly #shared: Tree;

  constructor(private readonly modules: readonly ModuleData[]) {
    this.#shared = treeOf(modules, NOBODY, "");
  }

  get isEmpty(): boolean {
    return this.#shared.subtrees.length === 0;
  }

  open(host: KeeperHost, context: string): Content {
    return new ModuleContent(this.#shared, host, () => treeOf(this.modules, host, context));
  }
}

function treeOf(modules: readonly ModuleData[], host: KeeperHost, context: string): Tree {
  const tree = new Tree();
  for (const { shape, data, counts } of modules) {
    const handlers = { ...data };
    for (const [name, table] of counts) {
      handlers[name] = (): number => (binding.kept.get(table) as KeptRows).list().length;
    }
    const binding = new Binding(host, shape, context, handlers);
    for (const kept of binding.kept.values()) kept.restore();
    // Where two modules define one object, as RFC1213-MIB and IF-MIB do, the first has it.
    tree.add(binding.subtrees.filter((subtree) => !overlaps(tree, subtree)));
  }
  return tree;
}

function overlaps(tree: Tree, { oid }: Subtree): boolean {
  const near = tree.subtrees[tree.seek(oid)];
  return near !== undefined && (startsWith(near.oid, oid) || startsWith(oid, near.oid));
}

/** Reads the tree that all devices share, until the first write gives it a copy of its own. */
class ModuleContent implements Content, Writer {
  readonly writer = this;
  #own: Tree | undefined;

  constructor(
    private readonly shared: Tree,
    private readonly host: KeeperHost,
    private readonly copy: () => Tree,
  ) {}

  find(oid: Oid): Variable {
    const value = (this.#own ?? this.shared).find(oid)?.get(oid, reading()) as Value | undefined;
    return { oid, value: value ?? NO_SUCH_OBJECT };
  }

  after(oid: Oid): Variable | undefined {
    const tree = this.#own ?? this.shared;
    for (let place = tree.seek(oid); place < tree.subtrees.length; place++) {
      const subtree = tree.subtrees[place]!;
      const found = subtree.next(startsWith(oid, subtree.oid) ? oid : subtree.oid, reading());
      if (found) return found as Varbind;
    }
    return undefined;
  }

  restore(): void {
    if (this.host.store?.sectionNames().some((name) => name.includes("::")))
      this.#own = this.copy();
  }

  check(write: Write): void {
    const aimed = this.#aim(write);
    aimed.subtree.writer!.check(aimed);
  }

  async prepare(writes: readonly Write[], request: Request): Promise<readonly Change[] | Failure> {
    const groups = new Map<Writer, Write[]>();
    for (const write of writes.map((each) => this.#aim(each))) {
      const writer = write.subtree.writer!;
      if (!groups.get(writer)?.push(write)) groups.set(writer, [write]);
    }
    const changes: Change[] = [];
    for (const [writer, group] of groups) {
      const prepared = await writer
        .prepare(group, request)
        .catch((error: unknown) => failureAt(group[0]!.position, error));
      if (prepared instanceof Failure) return prepared;
      changes.push(...prepared);
    }
    return changes;
  }

  #aim(write: Write): Write {
    const subtree = (this.#own ??= this.copy()).find(write.oid);
    if (!subtree?.writer) throw new SnmpError("notWritable");
    return { ...write, subtree };
  }
}
