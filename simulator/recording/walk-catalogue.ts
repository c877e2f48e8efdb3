// The modules that a saved walk is read with.
import { delimiter, dirname } from "node:path";
import { type Oid, startsWith } from "../../agent/ber/oid.js";
import { Finder } from "../../codegen/find/finder.js";
import { loadMibs } from "../../codegen/load/load.js";
import { derivesFrom, effective, isInteger } from "../../codegen/model/base-types.js";
import { groupBy } from "../../codegen/model/group-by.js";
import type { MibLibrary } from "../../codegen/model/library.js";
import type { MibNode, MibType } from "../../codegen/model/model.js";
import { arcsOf } from "../../codegen/model/oid.js";
import type { IndexPart, WalkMibs, WalkNode, WalkType } from "./walk-mibs.js";

/** `mibs` are the modules that the user named. The walks of one folder share what is loaded. */
export function walkMibsFor(
  mibs: readonly string[],
  path: readonly string[],
): (file: string, named: ReadonlySet<string>) => WalkMibs {
  const fromEnvironment = (process.env.MIBDIRS ?? "").replace(/^\+/, "").split(delimiter);
  const finders = new Map<string, Finder>();
  const catalogues = new Map<string, Catalogue>();

  return (file, named) => {
    const beside = dirname(file);
    const folders = [...path, beside, ...fromEnvironment.filter(Boolean)];
    const finder = kept(finders, beside, () => new Finder(folders, "outline"));
    const catalogueOf = (key: string, sources: () => readonly string[]): Catalogue =>
      kept(catalogues, `${beside}\n${key}`, () => {
        const all = [...mibs, ...sources(), ...finder.shippedNames()];
        return new Catalogue(loadMibs(all, { path: [...path, beside], descriptions: false }));
      });
    const found = [...named].filter((name) => finder.find(name, undefined, false)).sort();
    const likely = catalogueOf(found.join(), () => found);
    const whole = (): Catalogue =>
      catalogueOf("*", () => folders.flatMap((folder) => moduleFiles(finder, folder)));
    return {
      hasModule: (name) => likely.library.module(name) !== undefined,
      *nodesNamed(name, module) {
        yield* likely.named(name, module);
        yield* whole().named(name, module);
      },
      typeAt: (oid, isNeeded) => likely.typeAt(oid) ?? (isNeeded ? whole().typeAt(oid) : undefined),
    };
  };
}

function kept<Key, Item>(items: Map<Key, Item>, key: Key, make: () => Item): Item {
  if (!items.has(key)) items.set(key, make());
  return items.get(key)!;
}

function moduleFiles(finder: Finder, folder: string): string[] {
  return finder
    .folder(folder)
    .files.filter((file) => !/\.(?:snmprec|snmpwalk|walk|gz|bz2)$/i.test(file));
}

class Catalogue {
  readonly #byName: Map<string, MibNode[]>;
  readonly #described = new Map<MibNode, WalkNode>();
  /** A walk stays in one column for many lines. */
  #last: WalkNode | undefined;

  constructor(readonly library: MibLibrary) {
    const nodes = [...library.modules()].flatMap((module) => module.nodes);
    this.#byName = groupBy(nodes, ({ name }) => [name]);
  }

  named(name: string, module: string | undefined): WalkNode[] {
    const first = this.library.node(name, module);
    const others = module === undefined ? (this.#byName.get(name) ?? []) : [];
    return first?.name === name ? [first, ...others].map((node) => this.#describe(node)) : [];
  }

  typeAt(oid: Oid): WalkType | undefined {
    if (this.#last?.type && startsWith(oid, this.#last.oid)) return this.#last.type;
    const node = this.library.nodeAt(oid);
    this.#last = node && this.#describe(node);
    return this.#last?.type;
  }

  #describe(node: MibNode): WalkNode {
    return kept(this.#described, node, () => {
      const row = node.kind === "column" ? this.library.parent(node) : undefined;
      const type = node.type && { ...node.type, units: node.units };
      return { oid: arcsOf(node.oid), type, index: row && indexOf(row) };
    });
  }
}

function indexOf({ elements = [], implied }: MibNode): IndexPart[] {
  return elements.map(({ node, type = node?.type }, at) => ({
    ...type,
    length: arcsIn(type) ?? (implied && at === elements.length - 1 ? "implied" : "counted"),
    isInetAddress: derivesFrom(type, "InetAddress"),
  }));
}

/** RFC 2578 section 7.7, for the types that always take as many. */
function arcsIn(type: MibType | undefined): number | undefined {
  if (!type?.base || isInteger(type.base)) return 1;
  if (type.base === "IpAddress") return derivesFrom(type, "NetworkAddress") ? 5 : 4;
  const bounds = new Set(effective(type, "sizes")?.flat().map(Number));
  return bounds.size === 1 ? [...bounds][0] : undefined;
}
