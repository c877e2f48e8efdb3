import { groupBy } from "../group-by.js";
import type { Finder } from "../load/finder.js";
import type { ModuleSyntax } from "../syntax/ast.js";
import type { Binding, Space } from "./binding.js";
import { Scope } from "./scope.js";

/** One scope for each module of a load. */
export class Scopes {
  readonly finder: Finder;
  /** The number for an arc which a draft leaves to be assigned. */
  readonly placeholder: number | undefined;
  readonly all = new Map<ModuleSyntax, Scope>();
  readonly #given: readonly Scope[];
  readonly #shipped = new Map<string, Scope | undefined>();
  readonly #givenNames: Partial<Record<Space, Map<string, Binding[]>>> = {};

  constructor(finder: Finder, given: readonly ModuleSyntax[], placeholder: number | undefined) {
    this.finder = finder;
    this.placeholder = placeholder;
    this.#given = [...new Set(given)].map((syntax) => this.#of(syntax));
  }

  #of(syntax: ModuleSyntax): Scope {
    if (!this.all.has(syntax)) this.all.set(syntax, new Scope(syntax, this));
    return this.all.get(syntax)!;
  }

  find(name: string, importer: ModuleSyntax, thorough: boolean): Scope | undefined {
    const syntax = this.finder.find(name, importer, thorough);
    return syntax && this.#of(syntax);
  }

  shipped(name: string): Scope | undefined {
    if (!this.#shipped.has(name)) {
      const syntax = this.finder.shipped(name);
      this.#shipped.set(name, syntax && this.#of(syntax));
    }
    return this.#shipped.get(name);
  }

  /** The definitions of a name in the modules that the user asked for. */
  given(space: Space, name: string): readonly Binding[] {
    this.#givenNames[space] ??= groupBy(
      this.#given.flatMap(({ own }) => [...own[space].values()]),
      ({ definition }) => [definition.name],
    );
    return this.#givenNames[space].get(name) ?? [];
  }
}
