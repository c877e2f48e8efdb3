import { groupBy } from "../../support/group-by.js";
import type { Finder } from "../find/finder.js";
import type { ModuleSyntax } from "../syntax/ast.js";
import { Repairs } from "./repairs.js";
import { type Binding, type Neighbours, Scope, type Space } from "./scope.js";

const makerOf = ({ syntax }: Scope) => syntax.name.split("-", 1)[0]!;

/** One scope for each module of a load. */
export class Scopes implements Neighbours {
  readonly finder: Finder;
  readonly placeholder: number | undefined;
  readonly all = new Map<ModuleSyntax, Scope>();
  readonly #byMaker: ReadonlyMap<string, Scope[]>;
  readonly #shipped = new Map<string, Scope | undefined>();
  readonly #makersNames = new Map<string, Map<string, Binding[]>>();

  constructor(finder: Finder, given: readonly ModuleSyntax[], placeholder: number | undefined) {
    this.finder = finder;
    this.placeholder = placeholder;
    const scopes = [...new Set(given)].map((syntax) => this.#of(syntax));
    this.#byMaker = groupBy(scopes, (scope) => [makerOf(scope)]);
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

  shippedNames(): string[] {
    return this.finder.shippedNames();
  }

  repairsFor(scope: Scope): Repairs {
    return new Repairs(scope);
  }

  ofSameMaker(scope: Scope, space: Space, name: string): readonly Binding[] {
    const key = `${space} ${makerOf(scope)}`;
    if (!this.#makersNames.has(key)) {
      const bindings = (this.#byMaker.get(makerOf(scope)) ?? []).flatMap(({ own }) => [
        ...own[space].values(),
      ]);
      this.#makersNames.set(
        key,
        groupBy(bindings, ({ definition }) => [definition.name]),
      );
    }
    return this.#makersNames.get(key)!.get(name) ?? [];
  }
}
