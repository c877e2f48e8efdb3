// What the names in one module mean.
import type { Code } from "../model/codes.js";
import { quoted } from "../model/diagnostics.js";
import type { MibNode, MibType, NodeName, Reference, Sequence } from "../model/model.js";
import type { Definition, ImportSyntax, ModuleSyntax, Name, OidSyntax } from "../syntax/ast.js";

export type Mutable<Model> = { -readonly [Key in keyof Model]: Model[Key] };

/** Damaged modules give a row and its SEQUENCE one name, so types and nodes are kept apart. */
export type Namespace = "types" | "nodes";

export interface KnownPlace {
  readonly oid: string;
  readonly depth: number;
  readonly anchor: MibSymbol | undefined;
  /** Its last number, if only that follows the anchor's OID. */
  readonly arc: number | undefined;
}

/** A definition's OID, or why it has none. */
export type Place = KnownPlace | { readonly oid?: undefined; readonly reason: string };

/** A definition, the scope in which its own names are looked up, and what is known of it so far. */
export class MibSymbol {
  readonly definition: Definition;
  readonly scope: Scope;
  /** The first definition of its name, if this is a later one. */
  firstOfName?: MibSymbol;
  place?: Place;
  /** Shared by all the nodes that refer to this one. */
  name?: NodeName;
  type?: MibType;
  node?: Mutable<MibNode>;
  /** The OBJECT-TYPE right above an OBJECT-TYPE, in its own module. */
  parent?: MibSymbol;
  sequence?: Sequence;
  index?: readonly Reference[];

  constructor(definition: Definition, scope: Scope) {
    this.definition = definition;
    this.scope = scope;
  }
}

/** The other modules of a load, as one of them sees them. */
export interface LoadedModules {
  /** The number for an arc which a draft leaves to be assigned. */
  readonly placeholder: number | undefined;
  find(name: string, importer: ModuleSyntax, thorough: boolean): Scope | undefined;
  shipped(name: string): Scope | undefined;
  shippedNames(): string[];
  /** The definitions of a name in the requested modules whose names start with the same word as this one's. */
  ofSameVendor(scope: Scope, namespace: Namespace, name: string): readonly MibSymbol[];
  repairsFor(scope: Scope): NameSearch;
}

/** Where a module's names are looked for when it does not define them. */
export interface NameSearch {
  imported(namespace: Namespace, name: string, hops?: number): MibSymbol | undefined;
  unimported(namespace: Namespace, name: string): MibSymbol | undefined;
  inSmi(namespace: Namespace, name: string): MibSymbol | undefined;
  misspelt(namespace: Namespace, name: string): MibSymbol | undefined;
  directImports(): Scope[];
}

export class Scope {
  readonly syntax: ModuleSyntax;
  readonly scopes: LoadedModules;
  readonly repairs: NameSearch;
  readonly own: Record<Namespace, Map<string, MibSymbol>> = { types: new Map(), nodes: new Map() };
  /** All node definitions, with those that repeat a name and those that are named inside an OID, as in `org(3)`. */
  readonly nodes: MibSymbol[] = [];
  readonly imports: ReadonlyMap<string, ImportSyntax>;
  readonly usedImports = new Set<string>();
  readonly #macros: ReadonlySet<string>;
  readonly #sources = new Map<string, Scope | undefined>();
  readonly #foreign: Record<Namespace, Map<string, MibSymbol | undefined>> = {
    types: new Map(),
    nodes: new Map(),
  };
  /** Where a name is defined twice, what is written under it means the latest before it. */
  readonly #latestAnchors = new Map<Definition, MibSymbol>();
  readonly #reported = new Set<string>();

  constructor(syntax: ModuleSyntax, scopes: LoadedModules) {
    this.syntax = syntax;
    this.scopes = scopes;
    this.repairs = scopes.repairsFor(this);
    this.imports = new Map(syntax.imports.toReversed().map((entry) => [entry.name, entry]));
    this.#macros = new Set(syntax.macros);
    const repeated = new Map<string, MibSymbol>();
    for (const definition of syntax.definitions) {
      const latest = repeated.size > 0 && repeated.get(definition.oid?.anchor?.name ?? "");
      if (latest) this.#latestAnchors.set(definition, latest);
      this.#define(new MibSymbol(definition, this), repeated);
    }
    for (const { oid } of syntax.definitions) if (oid?.named) this.#defineNamedArcs(oid, repeated);
  }

  #define(symbol: MibSymbol, repeated: Map<string, MibSymbol>): void {
    const { name, at, macro } = symbol.definition;
    const namespace = macro === "type" || macro === "TEXTUAL-CONVENTION" ? "types" : "nodes";
    if (namespace === "nodes") this.nodes.push(symbol);
    const first = this.own[namespace].get(name);
    if (first) {
      symbol.firstOfName = first;
      const line = this.syntax.source.lineOf(first.definition.at);
      this.syntax.report("identifier-redefined", at, `${name} is already defined on line ${line}`);
      if (namespace === "nodes") repeated.set(name, symbol);
    } else this.own[namespace].set(name, symbol);
  }

  #defineNamedArcs(
    { anchor, anchorArc, arcs, named = [] }: OidSyntax,
    repeated: Map<string, MibSymbol>,
  ): void {
    for (const { name, at, depth } of named) {
      if (depth === arcs.length || this.own.nodes.has(name) || this.imports.has(name)) continue;
      const oid = { anchor, anchorArc, arcs: arcs.slice(0, depth) };
      this.#define(new MibSymbol({ name, at, macro: "OBJECT IDENTIFIER", oid }, this), repeated);
    }
  }

  /** The module that a FROM, MODULE or SUPPORTS clause names. */
  source(module: string, thorough = true): Scope | undefined {
    if (!this.#sources.has(module))
      this.#sources.set(module, this.scopes.find(module, this.syntax, thorough));
    return this.#sources.get(module);
  }

  defines(name: string): boolean {
    return this.own.nodes.has(name) || this.own.types.has(name) || this.#macros.has(name);
  }

  *names(): Iterable<string> {
    yield* this.own.nodes.keys();
    yield* this.own.types.keys();
  }

  anchorOf(definition: Definition, anchor: Name): MibSymbol | undefined {
    const found = this.#latestAnchors.get(definition) ?? this.find("nodes", anchor);
    // `snmp ::= { snmp 1 }` can only mean an imported node of the same name.
    const isShadowed = found?.definition === definition && this.imports.has(anchor.name);
    return isShadowed ? this.repairs.imported("nodes", anchor.name) : found;
  }

  /** Looks a name up, and reports a repair the first time. */
  find(namespace: Namespace, wanted: Name): MibSymbol | undefined {
    const { name } = wanted;
    const known = this.own[namespace].get(name) ?? this.#foreign[namespace].get(name);
    if (known || this.#foreign[namespace].has(name)) return known;
    const isImported = this.imports.has(name);
    const found = isImported
      ? this.repairs.imported(namespace, name)
      : this.repairs.unimported(namespace, name);
    if (found && !isImported) this.#reportRepair(namespace, wanted, found);
    this.usedImports.add(isImported ? name : (found?.definition.name ?? name));
    this.#foreign[namespace].set(name, found);
    return found;
  }

  #reportRepair(namespace: Namespace, { name, at }: Name, { definition, scope }: MibSymbol): void {
    const { report } = this.syntax;
    const from = scope.syntax.name;
    const code =
      namespace === "types" && from.endsWith("-SMI") ? "basetype-not-imported" : "import-missing";
    if (definition.name === name)
      report(code, at, `${name} is not imported; it is taken from ${from}`);
    else report("identifier-misspelt", at, `${name} is taken as ${definition.name}`);
  }

  /** Reports a name that `find` did not find, unless its failed import was already reported. */
  reportUnknown(namespace: Namespace, wanted: Name): void {
    const { name } = wanted;
    const from = this.imports.get(name)?.from.name;
    if (this.#reported.has(name) || (from !== undefined && !this.source(from)?.defines(name)))
      return;
    const shown = quoted(name) + this.syntax.diagnostics.suggest(name, this.own[namespace].keys());
    if (namespace === "types") this.reportOnce("type-unknown", wanted, `unknown type ${shown}`);
    else this.reportOnce("object-identifier-unknown", wanted, `unknown name ${shown}`);
  }

  /** A name gets one diagnostic, however often it is used. */
  reportOnce(code: Code, { name, at }: Name, message: string): void {
    if (!this.#reported.has(name)) this.syntax.report(code, at, message);
    this.#reported.add(name);
  }
}
