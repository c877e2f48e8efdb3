// A module's model to the descriptor that an agent serves.
import type {
  IndexDescriptor,
  Mib,
  NotificationDescriptor,
  ObjectDescriptor,
  TableDescriptor,
} from "../../agent/base/descriptor.js";
import { isString } from "../model/base-types.js";
import type { MibModule, MibNode, Omission } from "../model/model.js";
import { commonParent, isBeneath, isEncodable } from "../model/oid.js";
import { addressTypesOf } from "./address-types.js";
import { describeObject, withoutUndefined } from "./object.js";
import { lacksIndex, type Servable, servablePart, type ServableTable } from "./servable.js";
import { UniqueNames } from "./unique-names.js";

/** What `describeModule` returns. */
export interface Description {
  /** What `agent.serve` takes, as generated bindings would hold it. */
  readonly mib: Mib<unknown, unknown, string>;
  /** The node behind each name of an object, table, entry or notification in `mib`. */
  readonly definitions: ReadonlyMap<string, MibNode>;
  /** What the module defines and `mib` cannot hold. */
  readonly omissions: readonly Omission[];
}

/** Makes a module's descriptor, so that an agent can serve a MIB that is loaded at run time. */
export function describeModule(module: MibModule): Description {
  const part = servablePart(module);
  const describer = new Describer(part);
  const nodes = module.nodes.filter(({ kind, oid }) => kind === "node" && isEncodable(oid));
  const oid =
    module.identity?.oid ??
    commonParent([...part.scalars, ...part.tables.map(({ table }) => table)]);
  const mib = withoutUndefined({
    format: 1 as const,
    name: module.name,
    oid: isEncodable(oid) ? oid : undefined,
    nodes: oidsByName(nodes),
    scalars: describer.entries(part.scalars, (node) => describer.object(node)),
    tables: Object.fromEntries(
      part.tables.map((table) => [describer.name(table.table), describer.table(table)]),
    ),
    notifications: describer.entries(part.notifications, (node) => describer.notification(node)),
    imported: describer.imported.size > 0 ? Object.fromEntries(describer.imported) : undefined,
  });
  return { mib, definitions: describer.definitions, omissions: part.omissions };
}

/** Of two nodes with one name, the later in the file has a number after it. */
function oidsByName(nodes: readonly MibNode[]): Record<string, string> {
  const names = new UniqueNames();
  for (const node of nodes.toSorted((a, b) => a.line - b.line)) names.of(node, node.name);
  return Object.fromEntries(nodes.map((node) => [names.of(node, node.name), node.oid]));
}

/** The index of a row whose MIB gives it no INDEX. */
const OWN_INDEX: ObjectDescriptor = {
  oid: "0.0",
  access: "not-accessible",
  type: "ObjectIdentifier",
  form: "arcs",
};

class Describer {
  readonly definitions = new Map<string, MibNode>();
  readonly imported = new Map<string, ObjectDescriptor>();
  readonly #names = new UniqueNames();
  readonly #served: ReadonlySet<MibNode>;
  readonly #addressTypes: Map<MibNode, MibNode>;

  constructor({ scalars, tables, notifications }: Servable) {
    this.#served = new Set([...scalars, ...tables.flatMap(({ columns }) => columns)]);
    const own = [
      ...this.#served,
      ...tables.flatMap(({ table, row }) => [table, row]),
      ...notifications,
    ];
    for (const node of own.sort((a, b) => a.line - b.line)) this.name(node);
    this.#addressTypes = addressTypesOf({ scalars, tables, notifications }, this.#served);
  }

  /** A node's name, with a number after it where another has taken that. */
  name(node: MibNode): string {
    const name = this.#names.of(node, node.name);
    this.definitions.set(name, node);
    return name;
  }

  entries<Value>(
    nodes: readonly MibNode[],
    describe: (node: MibNode) => Value,
  ): Record<string, Value> {
    return Object.fromEntries(nodes.map((node) => [this.name(node), describe(node)]));
  }

  object(node: MibNode): ObjectDescriptor {
    const object = describeObject(node, node.type!);
    const addressType = this.#addressTypes.get(node);
    if (!addressType) return object;
    const { oid, access, type, ...rest } = object;
    const fields = {
      oid,
      access,
      type,
      form: undefined,
      addressType: this.#use(addressType),
      ...rest,
    };
    return { ...fields, form: "inetAddress" };
  }

  /** The name of an object that is referred to, which is described in `imported` unless it is served. */
  #use(node: MibNode): string {
    const name = this.name(node);
    if (!this.#served.has(node) && !this.imported.has(name))
      this.imported.set(name, this.object(node));
    return name;
  }

  table({ table, row, columns }: ServableTable): TableDescriptor {
    const augmented = row.augments?.node?.anchor;
    return withoutUndefined({
      oid: table.oid,
      entry: this.name(row),
      ...this.#index(row),
      augments:
        augmented && isBeneath(row.augments.node.oid, augmented.oid) ? augmented.name : undefined,
      columns: this.entries(columns, (node) => this.object(node)),
    });
  }

  #index(row: MibNode): IndexDescriptor {
    if (lacksIndex(row)) {
      const name = this.#names.of(OWN_INDEX, "index");
      this.imported.set(name, OWN_INDEX);
      return { index: [name], implied: true };
    }
    const elements = row.elements!;
    const seen = new Set<MibNode>();
    const index = elements.map((element, place) => {
      const { node } = element;
      if (node && !seen.has(node)) {
        seen.add(node);
        return this.#use(node);
      }
      // A bare type, or an object's second place in the index, needs a name of its own in a row.
      const name = this.#names.of(
        element,
        node?.name ?? `${row.name}Index${elements.length > 1 ? place + 1 : ""}`,
      );
      const oid = node?.oid ?? `${row.oid}.0`;
      this.imported.set(
        name,
        describeObject({ oid, access: "not-accessible" }, node?.type ?? element.type!),
      );
      return name;
    });
    const last = elements.at(-1)!;
    const base = (last.node?.type ?? last.type!).base;
    const canBeImplied = isString(base) || base === "ObjectIdentifier" || base === "Bits";
    return row.implied && canBeImplied ? { index, implied: true } : { index };
  }

  notification({ oid, elements }: MibNode): NotificationDescriptor {
    return {
      oid,
      objects: elements!.map(({ node, row }) => ({
        name: this.#use(node!),
        ...(row && this.#index(row)),
      })),
    };
  }
}
