// The modules that a saved walk is read with.
import { delimiter, dirname } from "node:path";
import { type Oid, startsWith } from "../../agent/ber/oid.js";
import { Finder } from "../../codegen/find/finder.js";
import { loadMibs, loadWith } from "../../codegen/load/load.js";
import { derivesFrom, effective, isInteger } from "../../codegen/model/base-types.js";
import type { MibLibrary } from "../../codegen/model/library.js";
import type { MibNode, MibType } from "../../codegen/model/model.js";
import { arcsOf } from "../../codegen/model/oid.js";
import { groupBy } from "../../support/group-by.js";
import { hasRecordingExtension } from "./dialect.js";
import { holdsModule } from "./file.js";
import type { IndexPart, WalkMibs, WalkNode, WalkType } from "./walk-mibs.js";

/** `mibs` are the modules that the user named. All walks share what is loaded. */
export function walkMibsFor(
  mibs: readonly string[],
  path: readonly string[],
): (file: string) => WalkMibs {
  const lister = new Finder([], "definitions");
  const byFolder = new Map<string, WalkMibs>();
  let common: WalkMibs | undefined;
  return (file) => {
    const beside = dirname(file);
    return kept(byFolder, beside, () =>
      lister.folder(beside).files.some((each) => mayBeModule(each) && holdsModule(each))
        ? new PathMibs(mibs, [...path, beside])
        : (common ??= new PathMibs(mibs, path)),
    );
  };
}

/** Loads no more than a walk asks about: a module that it names, those that ship, or the whole path. */
class PathMibs implements WalkMibs {
  readonly #folders: readonly string[];
  readonly #finder: Finder;
  readonly #given: Catalogue;
  readonly #byModule = new Map<string, Catalogue | undefined>();
  #likely: Catalogue | undefined;
  #whole: Catalogue | undefined;

  constructor(
    private readonly mibs: readonly string[],
    path: readonly string[],
  ) {
    const fromEnvironment = (process.env.MIBDIRS ?? "").replace(/^\+/, "").split(delimiter);
    this.#folders = [...path, ...fromEnvironment.filter(Boolean)];
    this.#finder = new Finder(this.#folders, "definitions");
    this.#given = new Catalogue(loadMibs(mibs, { path, descriptions: false }));
  }

  hasModule(name: string): boolean {
    return this.#catalogueOf(name)?.library.module(name) !== undefined;
  }

  *nodesNamed(name: string, module?: string): Iterable<WalkNode> {
    if (module !== undefined) return yield* this.#catalogueOf(module)?.named(name, module) ?? [];
    yield* this.#likelyOnes().named(name, module);
    yield* this.#wholePath().named(name, module);
  }

  typeAt(oid: Oid, isNeeded: boolean): WalkType | undefined {
    return this.#likelyOnes().typeAt(oid) ?? (isNeeded ? this.#wholePath().typeAt(oid) : undefined);
  }

  #catalogueOf(module: string): Catalogue | undefined {
    return kept(this.#byModule, module, () => {
      if (this.#given.library.module(module)) return this.#given;
      return this.#finder.find(module) && this.#load([module]);
    });
  }

  #likelyOnes(): Catalogue {
    return (this.#likely ??= this.#load(this.#finder.shippedNames()));
  }

  #wholePath(): Catalogue {
    if (this.#whole) return this.#whole;
    const files = this.#folders.flatMap((folder) => this.#finder.folder(folder).files);
    const sources = [...files.filter(mayBeModule), ...this.#finder.shippedNames()];
    return (this.#whole = files.length > 0 ? this.#load(sources) : this.#likelyOnes());
  }

  #load(sources: readonly string[]): Catalogue {
    return new Catalogue(loadWith(this.#finder, [...this.mibs, ...sources]));
  }
}

function kept<Key, Item>(items: Map<Key, Item>, key: Key, make: () => Item): Item {
  if (!items.has(key)) items.set(key, make());
  return items.get(key)!;
}

const mayBeModule = (file: string): boolean =>
  !hasRecordingExtension(file) && !/\.(?:gz|bz2)$/i.test(file);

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
