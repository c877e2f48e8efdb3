// Where a name is looked for when a module's imports are missing or wrong.
import type { Binding, NameSearch, Scope, Space } from "./scope.js";

const SMI_MODULES = {
  SMIv1: ["RFC1155-SMI", "SNMPv2-SMI", "SNMPv2-TC"],
  SMIv2: ["SNMPv2-SMI", "SNMPv2-TC", "RFC1155-SMI"],
};

const COMMON_MODULES =
  `SNMPv2-MIB IF-MIB SNMP-FRAMEWORK-MIB INET-ADDRESS-MIB RFC1213-MIB IANAifType-MIB
  RMON-MIB BRIDGE-MIB Q-BRIDGE-MIB HCNUM-TC IPV6-TC ENTITY-MIB HOST-RESOURCES-MIB P-BRIDGE-MIB
  PerfHist-TC-MIB SNMP-TARGET-MIB IANA-ADDRESS-FAMILY-NUMBERS-MIB`.split(/\s+/);

/** The nodes that nearly all modules hang from, by their folded names and the usual slip. */
const TRUNKS = new Map([
  ["enterprises", "enterprises"],
  ["enterprise", "enterprises"],
  ["mib2", "mib-2"],
]);

const STANDARD_MODULE = /^(?:RFC-?\d{4}|SNMPv2-)/i;
const MAX_HOPS = 8;
const MAX_SEARCHED_MODULES = 64;

const fold = (name: string) => name.toLowerCase().replace(/[_-]/g, "");

/** A name that fits two definitions means neither. */
const onlyOne = (found: readonly Binding[]) => (found.length === 1 ? found[0] : undefined);

export class Repairs implements NameSearch {
  readonly #scope: Scope;
  readonly #folded: Partial<Record<Space, Map<string, Binding | undefined>>> = {};
  #direct?: Scope[];
  #indirect?: Scope[];

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  /** An imported name, also where the module that it is imported from is missing or lacks it. */
  imported(space: Space, name: string, hops = 0): Binding | undefined {
    const scope = this.#scope;
    const from = scope.imports.get(name)?.from.name;
    if (from === undefined || hops > MAX_HOPS) return undefined;
    const source = scope.source(from);
    const found =
      source?.own[space].get(name) ??
      source?.repairs.imported(space, name, hops + 1) ??
      source?.repairs.misspelt(space, name) ??
      (source && (this.#among(this.directImports(), space, name) ?? this.#fromMaker(space, name)));
    if (found) return found;
    // A vendor's module may give a common name, such as `system`, an OID of its own.
    const isStandard = STANDARD_MODULE.test(from) || scope.scopes.shipped(from) !== undefined;
    const isSafe = isStandard || space === "types" || name === "enterprises" || name === "mib-2";
    if (!isSafe) return undefined;
    return (
      this.inSmi(space, name) ??
      this.#shipped(COMMON_MODULES, space, name) ??
      this.#misspeltTrunk(space, name)
    );
  }

  /** A name that is neither defined nor imported. */
  unimported(space: Space, name: string): Binding | undefined {
    return (
      this.inSmi(space, name) ??
      this.#among(this.directImports(), space, name) ??
      this.misspelt(space, name) ??
      this.#shipped(COMMON_MODULES, space, name) ??
      this.#misspeltImport(space, name) ??
      this.#among(this.#indirectImports(), space, name) ??
      this.#fromMaker(space, name) ??
      this.#misspeltTrunk(space, name)
    );
  }

  #misspeltTrunk(space: Space, name: string): Binding | undefined {
    const meant = TRUNKS.get(fold(name));
    return meant === undefined ? undefined : this.inSmi(space, meant);
  }

  inSmi(space: Space, name: string): Binding | undefined {
    return this.#shipped(SMI_MODULES[this.#scope.syntax.language], space, name);
  }

  /** The module's own definition that differs only in capitals, hyphens and underscores. */
  misspelt(space: Space, name: string): Binding | undefined {
    if (!this.#folded[space]) {
      const folded = new Map<string, Binding | undefined>();
      for (const [key, binding] of this.#scope.own[space])
        folded.set(fold(key), folded.has(fold(key)) ? undefined : binding);
      this.#folded[space] = folded;
    }
    return this.#folded[space].get(fold(name));
  }

  #misspeltImport(space: Space, name: string): Binding | undefined {
    const { scopes, syntax, imports } = this.#scope;
    const smi = SMI_MODULES[syntax.language].flatMap((module) => scopes.shipped(module) ?? []);
    for (const source of [...this.directImports(), ...smi]) {
      const found = source.repairs.misspelt(space, name);
      if (
        found &&
        (imports.has(found.definition.name) || (space === "types" && smi.includes(source)))
      )
        return found;
    }
    return undefined;
  }

  #shipped(modules: readonly string[], space: Space, name: string): Binding | undefined {
    for (const module of modules) {
      const found = this.#scope.scopes.shipped(module)?.own[space].get(name);
      if (found) return found;
    }
    return undefined;
  }

  #among(sources: readonly Scope[], space: Space, name: string): Binding | undefined {
    return onlyOne(sources.flatMap(({ own }) => own[space].get(name) ?? []));
  }

  /** The one module that was asked for and defines it, if its name starts as this one's does. */
  #fromMaker(space: Space, name: string): Binding | undefined {
    const found = onlyOne(this.#scope.scopes.ofSameMaker(this.#scope, space, name));
    return found?.scope === this.#scope ? undefined : found;
  }

  directImports(): Scope[] {
    const scope = this.#scope;
    const sources = () => scope.syntax.imports.flatMap(({ from }) => scope.source(from.name) ?? []);
    return (this.#direct ??= [...new Set(sources())].slice(0, MAX_SEARCHED_MODULES));
  }

  #indirectImports(): Scope[] {
    const sources = () => this.directImports().flatMap(({ repairs }) => repairs.directImports());
    return (this.#indirect ??= [...new Set(sources())].slice(0, MAX_SEARCHED_MODULES));
  }
}
