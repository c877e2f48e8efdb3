// Where a name is looked for when a module's imports are missing or wrong.
import type { MibSymbol, NameSearch, Scope, Namespace } from "./scope.js";

const SMI_MODULES = {
  SMIv1: ["RFC1155-SMI", "SNMPv2-SMI", "SNMPv2-TC"],
  SMIv2: ["SNMPv2-SMI", "SNMPv2-TC", "RFC1155-SMI"],
};

const COMMON_MODULES =
  `SNMPv2-MIB IF-MIB SNMP-FRAMEWORK-MIB INET-ADDRESS-MIB RFC1213-MIB IANAifType-MIB
  RMON-MIB BRIDGE-MIB Q-BRIDGE-MIB HCNUM-TC IPV6-TC ENTITY-MIB HOST-RESOURCES-MIB P-BRIDGE-MIB
  PerfHist-TC-MIB SNMP-TARGET-MIB IANA-ADDRESS-FAMILY-NUMBERS-MIB`.split(/\s+/);

/** The nodes that nearly all modules are under, by their folded names and a common misspelling. */
const COMMON_PARENTS = new Map([
  ["enterprises", "enterprises"],
  ["enterprise", "enterprises"],
  ["mib2", "mib-2"],
]);

const STANDARD_MODULE = /^(?:RFC-?\d{4}|SNMPv2-)/i;
const MAX_HOPS = 8;
const MAX_SEARCHED_MODULES = 64;

const fold = (name: string) => name.toLowerCase().replace(/[_-]/g, "");

/** A name that matches two definitions is ambiguous, so neither is taken. */
const onlyOne = (found: readonly MibSymbol[]) => (found.length === 1 ? found[0] : undefined);

export class Repairs implements NameSearch {
  readonly #scope: Scope;
  readonly #folded: Partial<Record<Namespace, Map<string, MibSymbol | undefined>>> = {};
  #direct?: Scope[];
  #indirect?: Scope[];

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  /** An imported name, also where the module that it is imported from is missing or lacks it. */
  imported(namespace: Namespace, name: string, hops = 0): MibSymbol | undefined {
    const scope = this.#scope;
    const from = scope.imports.get(name)?.from.name;
    if (from === undefined || hops > MAX_HOPS) return undefined;
    const source = scope.source(from);
    const found =
      source?.own[namespace].get(name) ??
      source?.repairs.imported(namespace, name, hops + 1) ??
      source?.repairs.misspelt(namespace, name) ??
      (source &&
        (this.#among(this.directImports(), namespace, name) ?? this.#fromVendor(namespace, name)));
    if (found) return found;
    // A vendor's module may give a common name, such as `system`, an OID of its own.
    const isStandard = STANDARD_MODULE.test(from) || scope.scopes.shipped(from) !== undefined;
    const isSafe =
      isStandard || namespace === "types" || name === "enterprises" || name === "mib-2";
    if (!isSafe) return undefined;
    return (
      this.inSmi(namespace, name) ??
      this.#shipped(COMMON_MODULES, namespace, name) ??
      this.#misspeltCommonParent(namespace, name)
    );
  }

  /** A name that is neither defined nor imported. */
  unimported(namespace: Namespace, name: string): MibSymbol | undefined {
    return (
      this.inSmi(namespace, name) ??
      this.#among(this.directImports(), namespace, name) ??
      this.misspelt(namespace, name) ??
      this.#shipped(COMMON_MODULES, namespace, name) ??
      this.#misspeltImport(namespace, name) ??
      this.#among(this.#indirectImports(), namespace, name) ??
      this.#fromVendor(namespace, name) ??
      this.#misspeltCommonParent(namespace, name)
    );
  }

  #misspeltCommonParent(namespace: Namespace, name: string): MibSymbol | undefined {
    const meant = COMMON_PARENTS.get(fold(name));
    return meant === undefined ? undefined : this.inSmi(namespace, meant);
  }

  inSmi(namespace: Namespace, name: string): MibSymbol | undefined {
    return this.#shipped(SMI_MODULES[this.#scope.syntax.language], namespace, name);
  }

  /** The module's own definition that differs only in capitals, hyphens and underscores. */
  misspelt(namespace: Namespace, name: string): MibSymbol | undefined {
    if (!this.#folded[namespace]) {
      const folded = new Map<string, MibSymbol | undefined>();
      for (const [key, symbol] of this.#scope.own[namespace])
        folded.set(fold(key), folded.has(fold(key)) ? undefined : symbol);
      this.#folded[namespace] = folded;
    }
    return this.#folded[namespace].get(fold(name));
  }

  #misspeltImport(namespace: Namespace, name: string): MibSymbol | undefined {
    const { scopes, syntax, imports } = this.#scope;
    const smi = SMI_MODULES[syntax.language].flatMap((module) => scopes.shipped(module) ?? []);
    for (const source of [...this.directImports(), ...smi]) {
      const found = source.repairs.misspelt(namespace, name);
      if (
        found &&
        (imports.has(found.definition.name) || (namespace === "types" && smi.includes(source)))
      )
        return found;
    }
    return undefined;
  }

  #shipped(modules: readonly string[], namespace: Namespace, name: string): MibSymbol | undefined {
    for (const module of modules) {
      const found = this.#scope.scopes.shipped(module)?.own[namespace].get(name);
      if (found) return found;
    }
    return undefined;
  }

  #among(sources: readonly Scope[], namespace: Namespace, name: string): MibSymbol | undefined {
    return onlyOne(sources.flatMap(({ own }) => own[namespace].get(name) ?? []));
  }

  /** The definition in a requested module of the same vendor, if there is exactly one. */
  #fromVendor(namespace: Namespace, name: string): MibSymbol | undefined {
    const found = onlyOne(this.#scope.scopes.ofSameVendor(this.#scope, namespace, name));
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
