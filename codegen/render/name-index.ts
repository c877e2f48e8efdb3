// What translation needs of a library, as text that is searched in place. Only the nodes that are
// asked for are parsed, so a command starts without compiling or indexing anything.
import type { MibLibrary, NodeFilter } from "../model/library.js";
import type { MibNode, MibType } from "../model/model.js";
import { parentOid } from "../model/oid.js";
import type { NameLibrary } from "./definitions.js";

export interface PackedNames {
  readonly modules: readonly string[];
  /** A line for each node, sorted as text: OID, name and JSON, with tabs between. */
  readonly nodes: string;
  /** A line for each name, sorted too: the name, and where its nodes start, the preferred first. */
  readonly names: string;
  /** JSON, in which other types are given by their positions here. */
  readonly types: readonly string[];
}

/** Keys that translation does not read. */
const UNUSED = ["line", "column", "status", "description", "reference", "choices"];

export function packNames(library: MibLibrary): PackedNames {
  const types = new Map<string, number>();
  const pack = (whole: object): string =>
    JSON.stringify(whole, (key, value: unknown) => {
      if (typeof value === "bigint") return { bigint: String(value) };
      if (!value || (key !== "type" && key !== "parent"))
        return UNUSED.includes(key) ? undefined : value;
      const json = pack(value);
      if (!types.has(json)) types.set(json, types.size);
      return types.get(json);
    });
  const lineOf = (node: MibNode): string => {
    const { oid, name, module, kind, type, units, implied } = node;
    const elements =
      kind === "row"
        ? node.elements?.map(({ name, node, type = node?.type }) => ({ name, type }))
        : undefined;
    const isShadowed = library.nodeAt(oid) !== node || undefined;
    return `${oid}\t${name}\t${pack({ module, kind, type, units, implied, elements, isShadowed })}\n`;
  };
  const lines = new Map([...library.nodes()].map((node) => [node, lineOf(node)]));
  const starts = new Map<string, number>();
  let nodes = "\n";
  for (const line of [...lines.values()].sort()) {
    starts.set(line, nodes.length);
    nodes += line;
  }
  const names = [...new Set([...lines.keys()].map(({ name }) => name))].map((name) => {
    const places = library.nodesNamed(name).map((node) => starts.get(lines.get(node)!));
    return `${name}\t${places.join()}\n`;
  });
  const modules = [...library.modules()].map(({ name }) => name);
  return { modules, nodes, names: `\n${names.sort().join("")}`, types: [...types.keys()] };
}

/** A node is shadowed if another module's node names its OID. */
type PackedNode = MibNode & { readonly isShadowed?: true };

/** Its types are given by their positions. */
interface NodeJson extends Omit<PackedNode, "oid" | "name" | "type" | "elements"> {
  readonly type?: number;
  readonly elements?: readonly { readonly name: string; readonly type?: number }[];
}

/** A point of the OID tree that has been looked up. */
interface Branch {
  readonly oid: string;
  readonly node: MibNode | undefined;
  /** Undefined if no node lies below. */
  readonly children: Map<number, Branch> | undefined;
}

export class NameIndex implements NameLibrary {
  /** By where each line starts. */
  readonly #nodes = new Map<number, PackedNode>();
  readonly #types: (MibType | undefined)[] = [];
  readonly #root: Branch = { oid: "", node: undefined, children: new Map() };

  constructor(private readonly packed: PackedNames) {}

  module(name: string): { name: string } | undefined {
    return this.packed.modules.includes(name) ? { name } : undefined;
  }

  nodesNamed(name: string, module?: string): MibNode[] {
    const [{ names }, key] = [this.packed, `${name}\t`];
    const at = seek(names, key);
    if (!names.startsWith(key, at)) return [];
    const starts = names.slice(at + key.length, names.indexOf("\n", at)).split(",");
    return inModule(
      starts.map((start) => this.#nodeFrom(Number(start))),
      module,
    );
  }

  nodeAt(oid: readonly number[]): MibNode | undefined {
    let branch = this.#root;
    let found: MibNode | undefined;
    for (let at = 0; at < oid.length && branch.children; at++) {
      branch = branch.children.get(oid[at]!) ?? this.#grow(branch, oid[at]!);
      found = branch.node ?? found;
    }
    return found;
  }

  leafOf(oid: readonly number[]): readonly number[] | undefined {
    let branch = this.#root;
    let at = 0;
    for (; at < oid.length && branch.children; at++)
      branch = branch.children.get(oid[at]!) ?? this.#grow(branch, oid[at]!);
    return branch.children ? undefined : oid.slice(0, at);
  }

  parent({ oid, module }: MibNode): MibNode | undefined {
    const above = this.nodeAt(parentOid(oid).split(".").map(Number));
    const own = above && inModule(this.#nodesStarting(`${above.oid}\t`), module);
    return own?.find(({ kind }) => kind !== "node") ?? own?.[0] ?? above;
  }

  nodes({ module }: NodeFilter = {}): MibNode[] {
    return inModule(this.#nodesStarting(""), module);
  }

  #grow(parent: Branch, arc: number): Branch {
    const oid = parent.oid ? `${parent.oid}.${arc}` : String(arc);
    const node = this.#nodesStarting(`${oid}\t`).find(({ isShadowed }) => !isShadowed);
    const children = this.packed.nodes.startsWith(`${oid}.`, seek(this.packed.nodes, `${oid}.`))
      ? new Map()
      : undefined;
    const branch = { oid, node, children };
    parent.children!.set(arc, branch);
    return branch;
  }

  #nodesStarting(key: string): PackedNode[] {
    const { nodes } = this.packed;
    const found: PackedNode[] = [];
    let at = seek(nodes, key);
    for (; at < nodes.length && nodes.startsWith(key, at); at = nodes.indexOf("\n", at) + 1)
      found.push(this.#nodeFrom(at));
    return found;
  }

  #nodeFrom(start: number): PackedNode {
    let node = this.#nodes.get(start);
    if (!node) this.#nodes.set(start, (node = this.#readNode(start)));
    return node;
  }

  #readNode(start: number): PackedNode {
    const { nodes } = this.packed;
    const [oid, name, json] = nodes.slice(start, nodes.indexOf("\n", start)).split("\t");
    const { module, kind, type, units, implied, elements, isShadowed } = JSON.parse(
      json!,
    ) as NodeJson;
    return {
      oid,
      name,
      module,
      kind,
      type: this.#typeAt(type),
      units,
      implied,
      elements: elements?.map(({ name, type }) => ({ name, type: this.#typeAt(type) })),
      isShadowed,
    } as PackedNode;
  }

  #typeAt(position: number | undefined): MibType | undefined {
    return position === undefined
      ? undefined
      : (this.#types[position] ??= this.#readType(position));
  }

  /** All types get the same keys, or V8 would compile a walk's formatting again for each column. */
  #readType(position: number): MibType {
    const type = JSON.parse(
      this.packed.types[position]!,
      (key, value: { bigint?: string } | number | null) => {
        if (typeof value !== "number") return value?.bigint ? BigInt(value.bigint) : value;
        return key === "parent" ? this.#typeAt(value) : value;
      },
    ) as MibType;
    const { name, module, base, parent, convention, hint, ranges, sizes, labels, tag } = type;
    return { name, module, base, parent, convention, hint, ranges, sizes, labels, tag } as MibType;
  }
}

const inModule = (nodes: MibNode[], module: string | undefined): MibNode[] =>
  nodes.filter((node) => node.module === (module ?? node.module));

/** The start of the first line that does not sort before `key`. The text starts with a line break. */
function seek(text: string, key: string): number {
  let [low, high] = [1, text.length];
  while (low < high) {
    const start = text.lastIndexOf("\n", ((low + high) >> 1) - 1) + 1;
    if (text.slice(start, start + key.length) < key) low = text.indexOf("\n", start) + 1;
    else high = start;
  }
  return low;
}
