// The modules that a saved walk is read with.
import { delimiter, dirname } from "node:path";
import type { Oid } from "../../agent/ber/oid.js";
import { Finder } from "../../codegen/find/finder.js";
import { loadMibs, loadWith } from "../../codegen/load/load.js";
import type { MibLibrary } from "../../codegen/model/library.js";
import type { Definition } from "../../codegen/render/definitions.js";
import { definitionAt, type Libraries } from "../../codegen/render/names.js";
import { hasRecordingExtension } from "./dialect.js";
import { holdsModule } from "./file.js";
import type { WalkMibs } from "./walk-mibs.js";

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
    return cached(byFolder, beside, () =>
      lister.folder(beside).files.some((each) => mayBeModule(each) && holdsModule(each))
        ? new PathMibs(mibs, [...path, beside])
        : (common ??= new PathMibs(mibs, path)),
    );
  };
}

/** Loads only what a walk needs: a module that it names, those that ship, or the whole path. */
class PathMibs implements WalkMibs {
  readonly #folders: readonly string[];
  readonly #finder: Finder;
  readonly #given: MibLibrary;
  readonly #byModule = new Map<string, MibLibrary | undefined>();
  #common: MibLibrary | undefined;
  #whole: MibLibrary | undefined;

  constructor(
    private readonly mibs: readonly string[],
    path: readonly string[],
  ) {
    const fromEnvironment = (process.env.MIBDIRS ?? "").replace(/^\+/, "").split(delimiter);
    this.#folders = [...path, ...fromEnvironment.filter(Boolean)];
    this.#finder = new Finder(this.#folders, "definitions");
    this.#given = loadMibs(mibs, { path, descriptions: false });
  }

  readonly libraries: Libraries = (module) =>
    module === undefined ? this.#all() : [this.#libraryOf(module) ?? []].flat();

  objectAt(oid: Oid, isNeeded: boolean): Definition | undefined {
    const found = definitionAt(oid, isNeeded ? this.libraries : () => [this.#givenAndShipped()]);
    return found?.type && found;
  }

  *#all(): Iterable<MibLibrary> {
    yield this.#givenAndShipped();
    yield this.#wholePath();
  }

  #libraryOf(module: string): MibLibrary | undefined {
    return cached(this.#byModule, module, () => {
      if (this.#given.module(module)) return this.#given;
      return this.#finder.find(module) && this.#load([module]);
    });
  }

  #givenAndShipped(): MibLibrary {
    return (this.#common ??= this.#load(this.#finder.shippedNames()));
  }

  #wholePath(): MibLibrary {
    if (this.#whole) return this.#whole;
    const files = this.#folders.flatMap((folder) => this.#finder.folder(folder).files);
    const sources = [...files.filter(mayBeModule), ...this.#finder.shippedNames()];
    return (this.#whole = files.length > 0 ? this.#load(sources) : this.#givenAndShipped());
  }

  #load(sources: readonly string[]): MibLibrary {
    return loadWith(this.#finder, [...this.mibs, ...sources]);
  }
}

function cached<Key, Item>(items: Map<Key, Item>, key: Key, make: () => Item): Item {
  if (!items.has(key)) items.set(key, make());
  return items.get(key)!;
}

const mayBeModule = (file: string): boolean =>
  !hasRecordingExtension(file) && !/\.(?:gz|bz2)$/i.test(file);
