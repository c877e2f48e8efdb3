// The names and types that a simulated device knows. They come from descriptors, not the compiler.
import { formatOid, type Oid, parseArcs } from "../../agent/ber/oid.js";
import type { Mib, ObjectDescriptor } from "../../agent/base/descriptor.js";
import { ModuleShape, type NotifiedObject } from "../../agent/handlers/module-shape.js";
import type { TableShape } from "../../agent/handlers/tables/table-shape.js";
import { MibObject } from "../../agent/handlers/values/mib-object.js";
import type { MibLibrary } from "../../codegen/model/library.js";
import { type DescribedModule, libraryOf, SMI_MODULES } from "../../codegen/render/descriptors.js";
import { UnknownName } from "../../codegen/render/names.js";
import { Translator } from "../../codegen/render/translator.js";
import { InputError } from "../../support/errors.js";

const MODULE_CONTENTS = ["scalar", "table", "notification"] as const;

/** Shared by all devices, and built when the first name needs it. */
const shippedLibraries = new WeakMap<readonly Mib[], MibLibrary>();

/** The objects of a lab's own modules and of those that ship. The lab's own hide the others. */
export class Names {
  readonly translator = new Translator(() => this.#libraries());
  private readonly mibs: readonly Mib[];
  #ownLibrary: MibLibrary | undefined;
  #descriptors: Map<string, readonly [name: string, descriptor: ObjectDescriptor]> | undefined;
  readonly #objects = new Map<string, MibObject>();
  readonly #notifications = new Map<string, readonly NotifiedObject[]>();

  constructor(
    private readonly own: readonly DescribedModule[],
    private readonly shipped: readonly Mib[],
  ) {
    this.mibs = [...own.map(({ mib }) => mib), ...shipped];
  }

  /** Whether the lab has modules besides those that ship. */
  get hasOwnModules(): boolean {
    return this.own.length > 0;
  }

  /** Reads an OID or a name, such as `sysName.0` or `vacmGroupName.3."ops"`. */
  oidOf(text: string): Oid {
    if (typeof text !== "string") throw new InputError("expected an OID, or a name like sysName.0");
    return withAdvice(() => this.translator.parseOid(text));
  }

  /** What a name in a view covers: every node of that name, or every object of that module. */
  subtreesOf(text: string): Oid[] {
    const [name = "", module] = text.split("::").reverse();
    const nodes = [...this.#libraries()].flatMap((library) => [
      ...library.nodesNamed(name, module),
      ...library.nodes({ module: text, kinds: MODULE_CONTENTS }),
    ]);
    if (nodes.length === 0) return [withAdvice(() => this.translator.parseSubtree(text))];
    return [...new Set(nodes.map(({ oid }) => oid))].map((oid) => parseArcs(oid)!);
  }

  /** The scalar or column that an OID lies in. */
  objectAt(oid: Oid): MibObject | undefined {
    for (let length = oid.length; length > 1; length--) {
      const key = formatOid(oid.slice(0, length));
      const described = this.#described().get(key);
      if (!described) continue;
      if (!this.#objects.has(key)) this.#objects.set(key, new MibObject(...described));
      return this.#objects.get(key);
    }
    return undefined;
  }

  /** The objects of a notification's definition. None if no known module defines it. */
  objectsOfNotification(oid: Oid): readonly NotifiedObject[] {
    const key = formatOid(oid);
    const known = this.#notifications.get(key);
    if (known) return known;
    for (const mib of this.mibs) {
      const found = Object.values(mib.notifications).find((each) => each.oid === key);
      if (!found) continue;
      const objects = found.objects.map((each) => ModuleShape.of(mib).notifiedObject(each));
      this.#notifications.set(key, objects);
      return objects;
    }
    return [];
  }

  isScalar({ name, descriptor }: MibObject): boolean {
    return this.mibs.some(({ scalars }) => scalars[name] === descriptor);
  }

  /** Undefined for a scalar. */
  tableOf({ name, descriptor }: MibObject): TableShape | undefined {
    for (const mib of this.mibs) {
      for (const [table, { columns }] of Object.entries(mib.tables)) {
        if (columns[name] === descriptor) return ModuleShape.of(mib).table(table);
      }
    }
    return undefined;
  }

  *#libraries(): Iterable<MibLibrary> {
    const { own, shipped } = this;
    yield (this.#ownLibrary ??= libraryOf(own));
    if (!shippedLibraries.has(shipped))
      shippedLibraries.set(
        shipped,
        libraryOf([...shipped.map((mib) => ({ mib })), ...SMI_MODULES]),
      );
    yield shippedLibraries.get(shipped)!;
  }

  #described(): Map<string, readonly [string, ObjectDescriptor]> {
    if (this.#descriptors) return this.#descriptors;
    const groups = this.mibs.flatMap(({ scalars, tables }) => [
      scalars,
      ...Object.values(tables).map(({ columns }) => columns),
    ]);
    const entries = groups.flatMap((group) => Object.entries(group)).reverse();
    return (this.#descriptors = new Map(entries.map((entry) => [entry[1].oid, entry])));
  }
}

function withAdvice(parse: () => Oid): Oid {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof InputError && error.cause instanceof UnknownName)) throw error;
    const advice = error.message.endsWith("?") ? "" : "; give its OID, or its module under `mibs`";
    throw new InputError(error.message + advice, { cause: error });
  }
}
