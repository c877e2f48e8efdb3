import { groupBy } from "../../support/group-by.js";
import type { Finder } from "../find/finder.js";
import type { ModuleSyntax } from "../syntax/ast.js";
import { Repairs } from "./repairs.js";
import { type MibSymbol, type LoadedModules, Scope, type Namespace } from "./scope.js";

const vendorOf = ({ syntax }: Scope) => syntax.name.split("-", 1)[0]!;

/** One scope for each module of a load. */
export class Scopes implements LoadedModules {
  readonly finder: Finder;
  readonly placeholder: number | undefined;
  readonly all = new Map<ModuleSyntax, Scope>();
  readonly #byVendor: ReadonlyMap<string, Scope[]>;
  readonly #shipped = new Map<string, Scope | undefined>();
  readonly #vendorSymbols = new Map<string, Map<string, MibSymbol[]>>();

  constructor(finder: Finder, given: readonly ModuleSyntax[], placeholder: number | undefined) {
    this.finder = finder;
    this.placeholder = placeholder;
    const scopes = [...new Set(given)].map((syntax) => this.#of(syntax));
    this.#byVendor = groupBy(scopes, (scope) => [vendorOf(scope)]);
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

  ofSameVendor(scope: Scope, namespace: Namespace, name: string): readonly MibSymbol[] {
    const key = `${namespace} ${vendorOf(scope)}`;
    if (!this.#vendorSymbols.has(key)) {
      const symbols = (this.#byVendor.get(vendorOf(scope)) ?? []).flatMap(({ own }) => [
        ...own[namespace].values(),
      ]);
      this.#vendorSymbols.set(
        key,
        groupBy(symbols, ({ definition }) => [definition.name]),
      );
    }
    return this.#vendorSymbols.get(key)!.get(name) ?? [];
  }
}
