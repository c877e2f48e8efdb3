// What the names in one module mean, also where its imports are missing or wrong.
import type { Code } from "../codes.js";
import { quoted } from "../diagnostics.js";
import type { Finder } from "../load/finder.js";
import type { MibNode, MibType, Sequence } from "../model.js";
import type { Definition, ImportSyntax, ModuleSyntax, Name } from "../syntax/ast.js";
import { MACROS } from "../syntax/keywords.js";

/** A definition, and the scope in which its own names are looked up. */
export interface Binding {
  readonly definition: Definition;
  readonly scope: Scope;
  /** Each of these is set once it is known. */
  place?: Place;
  type?: MibType;
  node?: Draft<MibNode>;
  /** The OBJECT-TYPE right above an OBJECT-TYPE, in its own module. */
  parent?: Binding;
  sequence?: Sequence;
}

/** A definition's OID, or why it has none. */
export type Place =
  | { readonly oid: string; readonly depth: number; readonly anchor?: Binding }
  | { readonly oid?: undefined; readonly reason: string };

export type Draft<Model> = { -readonly [Key in keyof Model]: Model[Key] };

/** Damaged modules give a row and its SEQUENCE one name, so types and nodes are kept apart. */
export type Space = "types" | "nodes";

/** Where a name that was never imported is looked for, after the SMI and the module's imports. */
const COMMON_MODULES = [
  "SNMPv2-MIB",
  "IF-MIB",
  "SNMP-FRAMEWORK-MIB",
  "INET-ADDRESS-MIB",
  "RFC1213-MIB",
  "IANAifType-MIB",
  "RMON-MIB",
  "BRIDGE-MIB",
  "Q-BRIDGE-MIB",
  "HCNUM-TC",
  "IPV6-TC",
  "ENTITY-MIB",
];
const SMI_MODULES = {
  SMIv1: ["RFC1155-SMI", "SNMPv2-SMI", "SNMPv2-TC"],
  SMIv2: ["SNMPv2-SMI", "SNMPv2-TC", "RFC1155-SMI"],
};
const STANDARD_NAME = /^(?:RFC-?\d{4}|SNMPv2-)/i;
const MAX_HOPS = 8;

/** One scope for each parsed module. */
export class Scopes {
  readonly finder: Finder;
  readonly placeholder: number | undefined;
  readonly all = new Map<ModuleSyntax, Scope>();
  readonly #shipped = new Map<string, Scope | undefined>();

  constructor(finder: Finder, placeholder: number | undefined) {
    this.placeholder = placeholder;
    this.finder = finder;
  }

  of(syntax: ModuleSyntax): Scope;
  of(syntax: ModuleSyntax | undefined): Scope | undefined;
  of(syntax: ModuleSyntax | undefined): Scope | undefined {
    if (syntax && !this.all.has(syntax)) this.all.set(syntax, new Scope(syntax, this));
    return syntax && this.all.get(syntax);
  }

  shipped(name: string): Scope | undefined {
    if (!this.#shipped.has(name)) this.#shipped.set(name, this.of(this.finder.shipped(name)));
    return this.#shipped.get(name);
  }
}

export class Scope {
  readonly syntax: ModuleSyntax;
  readonly own: Record<Space, Map<string, Binding>> = { types: new Map(), nodes: new Map() };
  /** All node definitions, with those that repeat a name and those that an OID names in passing. */
  readonly nodes: Binding[] = [];
  readonly imports = new Map<string, ImportSyntax>();
  readonly usedImports = new Set<string>();
  readonly #scopes: Scopes;
  readonly #sources = new Map<string, Scope | undefined>();
  readonly #foreign: Record<Space, Map<string, Binding | undefined>> = {
    types: new Map(),
    nodes: new Map(),
  };
  /** Where a name is defined twice, what is written under it means the latest before it. */
  readonly #latestAnchors = new Map<Definition, Binding>();
  readonly #reported = new Set<string>();
  #caseless?: Record<Space, Map<string, Binding | undefined>>;
  #importedScopes?: Scope[];

  constructor(syntax: ModuleSyntax, scopes: Scopes) {
    this.syntax = syntax;
    this.#scopes = scopes;
    for (const entry of syntax.imports)
      if (!this.imports.has(entry.name)) this.imports.set(entry.name, entry);
    const repeated = new Map<string, Binding>();
    for (const definition of syntax.definitions) {
      const latest = repeated.size > 0 && repeated.get(definition.oid?.anchor?.name ?? "");
      if (latest) this.#latestAnchors.set(definition, latest);
      this.#define(this.#bind(definition), repeated);
    }
    for (const definition of syntax.definitions)
      if (definition.oid?.named) this.#defineNamedArcs(definition);
  }

  #bind(definition: Definition): Binding {
    return {
      definition,
      scope: this,
      place: undefined,
      type: undefined,
      node: undefined,
      parent: undefined,
      sequence: undefined,
    };
  }

  #define(binding: Binding, repeated: Map<string, Binding>): void {
    const { name, at, macro } = binding.definition;
    const space = macro === "type" || macro === "TEXTUAL-CONVENTION" ? "types" : "nodes";
    if (space === "nodes") this.nodes.push(binding);
    const first = this.own[space].get(name);
    if (first) {
      const line = this.syntax.source.lineOf(first.definition.at);
      this.syntax.report("identifier-redefined", at, `${name} is already defined on line ${line}`);
      if (space === "nodes") repeated.set(name, binding);
    } else this.own[space].set(name, binding);
  }

  #defineNamedArcs({ oid }: Definition): void {
    for (const { name, at, depth } of oid!.named!) {
      if (depth === oid!.arcs.length || this.own.nodes.has(name) || this.imports.has(name))
        continue;
      const prefix = { ...oid, arcs: oid!.arcs.slice(0, depth), named: undefined };
      const binding = this.#bind({ name, at, macro: "OBJECT IDENTIFIER", oid: prefix });
      this.own.nodes.set(name, binding);
      this.nodes.push(binding);
    }
  }

  /** The number that the user gives to an arc which a draft leaves to be assigned. */
  get placeholder(): number | undefined {
    return this.#scopes.placeholder;
  }

  /** The module that a FROM, MODULE or SUPPORTS clause names. */
  source(module: string, thorough = true): Scope | undefined {
    if (!this.#sources.has(module)) {
      this.#sources.set(
        module,
        this.#scopes.of(this.#scopes.finder.find(module, this.syntax, thorough)),
      );
    }
    return this.#sources.get(module);
  }

  /** Loads what the module imports, and reports what is not there. */
  checkImports(): void {
    const { imports, report, findings } = this.syntax;
    let checked: Name | undefined;
    for (const { name, at, from } of imports) {
      const source = this.source(from.name);
      if (from !== checked && !source) {
        const hint = findings.suggest(from.name, this.#scopes.finder.shippedNames());
        report(
          "module-not-found",
          from.at,
          `cannot find the module ${from.name}${hint || "; put its file beside this one or on the MIB path"}`,
        );
      } else if (from !== checked && source && source.syntax.name !== from.name) {
        report("identifier-misspelt", from.at, `${from.name} is taken as ${source.syntax.name}`);
      }
      checked = from;
      if (!source || source.#defines(name)) continue;
      const found = this.#findImported("types", name) ?? this.#findImported("nodes", name);
      const repair = found
        ? `; it is taken from ${found.scope.syntax.name}`
        : findings.suggest(name, source.#names());
      report(
        "import-failed",
        at,
        `${from.name} does not define ${name}${MACROS.has(name) ? "" : repair}`,
      );
    }
  }

  #defines(name: string): boolean {
    return (
      this.own.nodes.has(name) || this.own.types.has(name) || this.syntax.macros.includes(name)
    );
  }

  *#names(): Iterable<string> {
    yield* this.own.nodes.keys();
    yield* this.own.types.keys();
  }

  anchorOf(definition: Definition, anchor: Name): Binding | undefined {
    const found = this.#latestAnchors.get(definition) ?? this.find("nodes", anchor);
    // `snmp ::= { snmp 1 }` can only mean an imported namesake.
    const isShadowed = found?.definition === definition && this.imports.has(anchor.name);
    return isShadowed ? this.#findImported("nodes", anchor.name) : found;
  }

  /** Looks a name up, and reports a repair the first time. */
  find(space: Space, { name, at }: Name): Binding | undefined {
    const known = this.own[space].get(name) ?? this.#foreign[space].get(name);
    if (known || this.#foreign[space].has(name)) return known;
    const isImported = this.imports.has(name);
    if (isImported) this.usedImports.add(name);
    const found = isImported
      ? this.#findImported(space, name)
      : this.#findUnimported(space, { name, at });
    this.#foreign[space].set(name, found);
    return found;
  }

  /** Reports a name that `find` did not find, unless its failed import says it all. */
  reportUnknown(space: Space, { name, at }: Name): void {
    if (this.#reported.has(name)) return;
    const from = this.imports.get(name)?.from.name;
    const source = from === undefined ? undefined : this.source(from);
    if (from !== undefined && !(source && source.#defines(name))) return;
    const hint = this.syntax.findings.suggest(name, this.own[space].keys());
    const [code, what] =
      space === "types"
        ? (["type-unknown", "type"] as const)
        : (["object-identifier-unknown", "name"] as const);
    this.reportOnce(code, { name, at }, `unknown ${what} ${quoted(name)}${hint}`);
  }

  /** One missing name is one fault, however often it is used. */
  reportOnce(code: Code, { name, at }: Name, message: string): void {
    if (!this.#reported.has(name)) this.syntax.report(code, at, message);
    this.#reported.add(name);
  }

  #findImported(space: Space, name: string, hops = 0): Binding | undefined {
    const from = this.imports.get(name)?.from.name;
    if (from === undefined || hops > MAX_HOPS) return undefined;
    const source = this.source(from);
    const found =
      source &&
      (source.own[space].get(name) ??
        source.#findImported(space, name, hops + 1) ??
        source.#findCaseless(space, name));
    if (found) return found;
    // A vendor's missing module may give a common name, such as `system`, an OID of its own.
    const isStandard =
      space === "types" || STANDARD_NAME.test(from) || name === "enterprises" || name === "mib-2";
    if (!isStandard && !source) return undefined;
    const isShipped = isStandard || this.#scopes.shipped(from) !== undefined;
    return (
      this.#findInImports(space, name) ??
      (isShipped
        ? (this.findInSmi(space, name) ?? this.#findShipped(space, name, COMMON_MODULES))
        : undefined)
    );
  }

  #findUnimported(space: Space, { name, at }: Name): Binding | undefined {
    const found =
      this.findInSmi(space, name) ??
      this.#findInImports(space, name) ??
      this.#findCaseless(space, name) ??
      this.#findShipped(space, name, COMMON_MODULES) ??
      this.#findMiscasedImport(space, name);
    if (!found) return undefined;
    const { definition, scope } = found;
    if (definition.name !== name) {
      this.usedImports.add(definition.name);
      this.syntax.report("identifier-misspelt", at, `${name} is taken as ${definition.name}`);
    } else {
      const isBase = space === "types" && scope.syntax.name.endsWith("-SMI");
      const message = `${name} is not imported; it is taken from ${scope.syntax.name}`;
      this.syntax.report(isBase ? "basetype-not-imported" : "import-missing", at, message);
    }
    return found;
  }

  findInSmi(space: Space, name: string): Binding | undefined {
    return this.#findShipped(space, name, SMI_MODULES[this.syntax.language]);
  }

  #findShipped(space: Space, name: string, modules: readonly string[]): Binding | undefined {
    for (const module of modules) {
      const found = this.#scopes.shipped(module)?.own[space].get(name);
      if (found) return found;
    }
    return undefined;
  }

  /** The definition among the modules that this one imports from, if only one has the name. */
  #findInImports(space: Space, name: string): Binding | undefined {
    const found = new Set(this.#imported().flatMap((source) => source.own[space].get(name) ?? []));
    return found.size === 1 ? [...found][0] : undefined;
  }

  #imported(): Scope[] {
    this.#importedScopes ??= [
      ...new Set(this.syntax.imports.flatMap(({ from }) => this.source(from.name) ?? [])),
    ];
    return this.#importedScopes;
  }

  #findMiscasedImport(space: Space, name: string): Binding | undefined {
    const smi = SMI_MODULES[this.syntax.language].flatMap(
      (module) => this.#scopes.shipped(module) ?? [],
    );
    for (const source of [...this.#imported(), ...smi]) {
      const found = source.#findCaseless(space, name);
      if (found && (smi.includes(source) || this.imports.has(found.definition.name))) return found;
    }
    return undefined;
  }

  #findCaseless(space: Space, name: string): Binding | undefined {
    const fold = (text: string) => text.toLowerCase().replace(/[_-]/g, "");
    const index = (bindings: Map<string, Binding>) => {
      const folded = new Map<string, Binding | undefined>();
      // A spelling that fits two names means neither.
      for (const [key, binding] of bindings)
        folded.set(fold(key), folded.has(fold(key)) ? undefined : binding);
      return folded;
    };
    this.#caseless ??= { types: index(this.own.types), nodes: index(this.own.nodes) };
    return this.#caseless[space].get(fold(name));
  }
}
