// Finds the module that a name means, and parses each file once.
import { dirname, parse, resolve } from "node:path";
import { InputError } from "../../support/errors.js";
import { groupBy } from "../../support/group-by.js";
import { fullDate } from "../model/dates.js";
import type { Detail, ModuleSyntax } from "../syntax/ast.js";
import { parseModules } from "../syntax/parser.js";
import { FileReader, tryOrUndefined, SHIPPED_FOLDER } from "./files.js";
import { Folder, stemOf } from "./folder.js";

/** The SMI's own modules. Copies in the wild are often emptied, so ours are always used. */
export const BASE_MODULES: readonly string[] = [
  "SNMPv2-SMI",
  "SNMPv2-TC",
  "SNMPv2-CONF",
  "RFC1155-SMI",
  "RFC1065-SMI",
  "RFC-1212",
  "RFC-1215",
];

const BASE_NAMES = new Set(BASE_MODULES.map((name) => name.toLowerCase()));

/** Prefers the copy that has definitions, then one in a file of its name, then the newer, then the larger. */
export function betterCopy(a: ModuleSyntax, b: ModuleSyntax): ModuleSyntax {
  const scores = ({ name, source, definitions }: ModuleSyntax) => [
    Math.sign(definitions.length),
    Number(stemOf(source.path) === stemOf(name)),
    parseInt(fullDate(definitions.find((each) => each.lastUpdated)?.lastUpdated ?? "")) || 0,
    definitions.length,
  ];
  const ofB = scores(b);
  const lead = scores(a)
    .map((score, rank) => score - ofB[rank]!)
    .find((by) => by !== 0);
  return (lead ?? 0) < 0 ? b : a;
}

export class Finder {
  readonly #path: string[];
  readonly detail: Detail;
  readonly #reader = new FileReader();
  readonly #folders = new Map<string, Folder>();
  readonly #files = new Map<string, ModuleSyntax[]>();
  readonly #contents = new Map<string, Map<string, ModuleSyntax[]>>();
  readonly #found = new Map<string, ModuleSyntax | undefined>();
  readonly #shipped = new Map<string, ModuleSyntax | undefined>();
  readonly #given = new Map<string, ModuleSyntax[]>();

  constructor(path: readonly string[], detail: Detail) {
    this.#path = [...path];
    this.detail = detail;
  }

  folder(path: string): Folder {
    const key = resolve(path);
    const parsedNames = (file: string) =>
      this.#files.get(resolve(file))?.map(({ name }) => name.toLowerCase());
    if (!this.#folders.has(key))
      this.#folders.set(key, new Folder(path, this.#reader, parsedNames));
    return this.#folders.get(key)!;
  }

  /** The modules in a file, or in a text that stands for one. Throws if it cannot be read. */
  parse(path: string, text?: string): ModuleSyntax[] {
    const key = resolve(path);
    if (text !== undefined || !this.#files.has(key)) {
      this.#files.set(key, parseModules(path, text ?? this.#reader.text(path), this.detail));
    }
    return this.#files.get(key)!;
  }

  /** Lets imports find a module that the user named, wherever its file is. */
  give(module: ModuleSyntax): void {
    const copies = this.#given.get(module.name);
    if (copies) copies.push(module);
    else this.#given.set(module.name, [module]);
  }

  shipped(name: string): ModuleSyntax | undefined {
    if (!this.#shipped.has(name))
      this.#shipped.set(name, this.#bestOf(this.folder(SHIPPED_FOLDER).named(name), name));
    return this.#shipped.get(name);
  }

  shippedNames(): string[] {
    return this.folder(SHIPPED_FOLDER).files.map((file) => parse(file).name);
  }

  /** With `thorough`, a module that is found nowhere else is searched for in the whole of every file. */
  find(name: string, importer?: ModuleSyntax, thorough = true): ModuleSyntax | undefined {
    // The two most common cases need no search.
    if (BASE_NAMES.has(name.toLowerCase())) return this.shipped(name);
    const given = this.#given.get(name);
    if (given?.length === 1 && given[0]!.definitions.length > 0) return given[0];
    const key = JSON.stringify([name, importer?.source.path, thorough]);
    if (!this.#found.has(key)) this.#found.set(key, this.#search(name, importer, thorough));
    return this.#found.get(key);
  }

  #search(
    name: string,
    importer: ModuleSyntax | undefined,
    thorough: boolean,
  ): ModuleSyntax | undefined {
    const beside = importer && dirname(importer.source.path);
    const given = this.#given.get(name);
    const givenBeside = given?.filter(({ source }) => dirname(source.path) === beside);
    const chosen = givenBeside?.length ? givenBeside.reduce(betterCopy) : given?.[0];
    if (chosen?.definitions.length) return chosen;

    const paths =
      beside === undefined || beside === SHIPPED_FOLDER ? this.#path : [beside, ...this.#path];
    const folders = paths.map((path) => this.folder(path));
    const siblings = importer ? [importer.source.path] : [];
    const searches = [
      () => siblings,
      ...folders.flatMap((folder) => [() => folder.named(name), () => folder.startingWith(name)]),
      () => this.folder(SHIPPED_FOLDER).named(name),
      ...(thorough ? folders.map((folder) => () => folder.holding(name)) : []),
    ];
    if (thorough) searches.push(() => this.#inArchives(folders, name));
    let emptied = chosen;
    for (const search of searches) {
      const found = this.#bestOf(search(), name);
      if (found?.definitions.length) return found;
      emptied ??= found;
    }
    const meant = emptied ?? this.#standardMeant(name);
    return meant ?? (importer && this.#misnamed(name, [...folders, this.folder(SHIPPED_FOLDER)]));
  }

  /** Searches the zip files in these folders. */
  #inArchives(folders: readonly Folder[], name: string): string[] {
    return folders
      .flatMap(({ archives }) => archives)
      .flatMap((archive) => tryOrUndefined(() => this.folder(archive).holding(name)) ?? []);
  }

  /** Repairs an import that names a module's file, has `_` for `-`, or adds or omits `-MIB`. */
  #misnamed(name: string, folders: readonly Folder[]): ModuleSyntax | undefined {
    const bare = stemOf(name).replaceAll("_", "-").replace(/-mib$/, "");
    const inFile = folders
      .flatMap((folder) => folder.named(name))
      .flatMap((file) => [...this.#modulesOf(file).values()]);
    const copies =
      inFile.length === 1
        ? inFile[0]!
        : [`${bare}-mib`, bare].flatMap((other) =>
            folders.flatMap((folder) => this.#bestOf(folder.named(other), other) ?? []),
          );
    const [found] = copies;
    return found && BASE_MODULES.includes(found.name) ? this.shipped(found.name) : found;
  }

  /** Repairs the usual other names of standard modules: RFC-1213, RFC1212, SNMPv2-TC-v1. */
  #standardMeant(name: string): ModuleSyntax | undefined {
    if (!/^(?:RFC|SNMPv2)/i.test(name)) return undefined;
    const fold = (text: string) =>
      text
        .toUpperCase()
        .replace(/-V1(?:SMI)?$|MIB$|[_-]/g, "")
        .replace(/(?<=\d{4})SMI$/, "");
    const meant = this.shippedNames().find((shipped) => fold(shipped) === fold(name));
    return meant === undefined ? undefined : this.shipped(meant);
  }

  #bestOf(files: readonly string[], name: string): ModuleSyntax | undefined {
    const alike = files.flatMap((file) => this.#modulesOf(file).get(name.toLowerCase()) ?? []);
    const exact = alike.filter((module) => module.name === name);
    return alike.length > 0 ? (exact.length > 0 ? exact : alike).reduce(betterCopy) : undefined;
  }

  /** By their names in lower case. A file that cannot be read has none. */
  #modulesOf(file: string): Map<string, ModuleSyntax[]> {
    if (!this.#contents.has(file)) {
      const modules = this.#parseIfReadable(file);
      this.#contents.set(
        file,
        groupBy(modules, ({ name }) => [name.toLowerCase()]),
      );
    }
    return this.#contents.get(file)!;
  }

  #parseIfReadable(file: string): ModuleSyntax[] {
    try {
      return this.parse(file);
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  }
}
