// The second pass over a module: the clauses that name other nodes.
import { closest } from "../../support/suggest.js";
import { MAX_NESTING } from "../model/limits.js";
import type {
  DefaultValue,
  MibNode,
  MibType,
  Option,
  Reference,
  Refinement,
  Requirement,
} from "../model/model.js";
import type { Literal, Name, Part, TypeSyntax } from "../syntax/ast.js";
import { readDefault } from "./defaults.js";
import type { Placed, Placement } from "./nodes.js";
import { nameOf } from "./oids.js";
import type { MibSymbol, Scope } from "./scope.js";
import { isPrimitive, typeOf } from "./types.js";

/** Repairs a misspelt index, if it is close to a column of its row that is not yet an index. */
function intendedColumn(element: Name, { definition, node, scope }: MibSymbol): Name {
  const { name, at } = element;
  if (scope.imports.has(name)) return element;
  const taken = new Set(definition.elements!.map((each) => each.name));
  const columns = (node?.columns ?? [])
    .map((column) => column.name)
    .filter((each) => !taken.has(each));
  const sameEnding = columns.filter((column) => column.toLowerCase().endsWith(name.toLowerCase()));
  const meant = sameEnding.length === 1 ? sameEnding[0] : closest(name, columns);
  if (meant === undefined) return element;
  scope.reportOnce("identifier-misspelt", element, `${name} is taken as ${meant}`);
  return { name: meant, at };
}

export class Linker {
  readonly #scope: Scope;
  readonly #placementOf: (scope: Scope) => Placement;

  constructor(scope: Scope, placementOf: (scope: Scope) => Placement) {
    this.#scope = scope;
    this.#placementOf = placementOf;
  }

  link(symbol: Placed): void {
    const { node, definition, place } = symbol;
    node.anchor = nameOf(place.anchor);
    if (node.kind === "row") this.#linkRow(symbol);
    else if (node.kind === "notification") {
      node.elements = (definition.elements ?? []).map((name) => this.#referWithRow(name));
    } else if (node.kind === "group") {
      node.elements = (definition.elements ?? []).map((name) => this.#refer(name));
    } else if (node.kind === "compliance" || node.kind === "capabilities") {
      node.requirements = this.#requirements(definition.parts ?? []);
      node.elements = node.requirements.flatMap(({ groups }) => groups);
      node.productRelease = definition.productRelease;
    } else if (definition.defval) {
      node.defval = this.#default(node.name, definition.defval, node.type);
    }
  }

  #nodeOf(symbol: MibSymbol | undefined): MibNode | undefined {
    if (symbol && !symbol.node) this.#placementOf(symbol.scope);
    return symbol?.node;
  }

  #reference({ name, at }: Name, symbol: MibSymbol | undefined, scope = this.#scope): Reference {
    const { line, column } = scope.syntax.source.locate(at);
    return { name: symbol?.definition.name ?? name, line, column, node: this.#nodeOf(symbol) };
  }

  #refer(name: Name, scope = this.#scope): Reference {
    const symbol = scope.find("nodes", name);
    if (!symbol) scope.reportUnknown("nodes", name);
    return this.#reference(name, symbol, scope);
  }

  #referWithRow(name: Name): Reference {
    const reference = this.#refer(name);
    if (reference.node?.kind !== "column") return reference;
    return { ...reference, row: this.#scope.find("nodes", name)!.parent?.node };
  }

  #default(owner: string, literal: Literal, type: MibType | undefined): DefaultValue | undefined {
    if (!type?.base) return undefined;
    const { at } = literal;
    const result = readDefault(literal, type, (name) =>
      nameOf(this.#scope.find("nodes", { name, at })),
    );
    if ("value" in result) return result;
    this.#scope.syntax.report(
      result.code,
      at,
      `the DEFVAL of ${owner} ${result.reason}; it is ignored`,
    );
    return undefined;
  }

  #linkRow(symbol: Placed): void {
    const { node, definition } = symbol;
    const { report } = this.#scope.syntax;
    node.creatable = node.columns!.some(({ access }) => access === "read-create");
    this.#linkSequence(symbol);
    this.#repairIndexKeyword(symbol);
    if (definition.augments && definition.elements) {
      report(
        "index-and-augments",
        definition.at,
        `${node.name} has both INDEX and AUGMENTS; its INDEX is used`,
      );
    } else if (definition.augments) {
      node.augments = this.#refer(definition.augments);
    }
    const indexed = this.#indexedRow(symbol);
    if (!indexed) return;
    const { elements = [], implied } = indexed.definition;
    node.elements = indexed.index ??= elements.map((element) =>
      this.#indexElement(element, indexed),
    );
    node.implied = implied ?? false;
  }

  /** Repairs `INDEX { ifEntry }` and `AUGMENTS { ifIndex }`, which each mean the other clause. */
  #repairIndexKeyword({ definition }: Placed): void {
    const { augments, elements = [] } = definition;
    const names = augments ? [augments, ...elements] : elements;
    const only = names.length === 1 ? names[0] : undefined;
    if (!only || !/^[a-z]/.test(only.name)) return;
    const { report } = this.#scope.syntax;
    const kind = this.#nodeOf(this.#scope.find("nodes", only))?.kind;
    if (augments && kind === "column") {
      report("augment-no-row", only.at, `${only.name} is a column, so this is taken as an INDEX`);
      [definition.augments, definition.elements] = [undefined, [only]];
    } else if (!augments && kind === "row" && only.name !== definition.name) {
      report(
        "index-illegal-basetype",
        only.at,
        `${only.name} is a row, so this is taken as AUGMENTS`,
      );
      [definition.augments, definition.elements] = [only, undefined];
    }
  }

  /** The definition that holds a row's INDEX clause. */
  #indexedRow(row: Placed): MibSymbol | undefined {
    const { name, at, augments } = row.definition;
    const { report } = this.#scope.syntax;
    let current: MibSymbol | undefined = row;
    for (let hops = 0; current?.definition.augments && !current.definition.elements; hops++) {
      if (hops === MAX_NESTING) {
        report("augment-nested", at, `the rows that ${name} augments never lead to an INDEX`);
        row.node.augments = { ...row.node.augments!, node: undefined };
        return undefined;
      }
      current = current.scope.find("nodes", current.definition.augments);
    }
    if (!current) return undefined;
    if (this.#nodeOf(current)?.kind !== "row") {
      if (current.node)
        report("augment-no-row", augments!.at, `${current.definition.name} is not a row`);
      return undefined;
    }
    if (current.definition.elements?.length) return current;
    const table = current.parent;
    const isMisplaced = Boolean(table?.definition.elements?.length);
    if (current === row)
      report(
        "index-missing",
        at,
        `${name} has no INDEX${isMisplaced ? "; its table's is used" : "; each row gives its own"}`,
      );
    return isMisplaced ? table : undefined;
  }

  /** RFC 1212 section 4.1.6 lets an INDEX name a type in place of an object. */
  #indexElement(element: TypeSyntax, row: MibSymbol): Reference {
    const { name } = element;
    const { scope } = row;
    const isObject = !isPrimitive(name) && (!/^[A-Z]/.test(name) || scope.own.nodes.has(name));
    if (isObject || (!isPrimitive(name) && !scope.find("types", element))) {
      return this.#refer(
        scope.find("nodes", element) ? element : intendedColumn(element, row),
        scope,
      );
    }
    return { ...this.#reference(element, undefined, scope), type: typeOf(scope, element) };
  }

  #linkSequence({ node, parent, definition: { syntax } }: Placed): void {
    const scope = this.#scope;
    const { source, report } = scope.syntax;
    if (!syntax) return;
    const named = isPrimitive(syntax.name) ? undefined : scope.find("types", syntax);
    const members = named?.scope === scope ? named.definition.syntax?.members : undefined;
    if (!named && !isPrimitive(syntax.name)) scope.reportUnknown("types", syntax);
    else if (!members)
      report(
        "table-type",
        syntax.at,
        `the SYNTAX of the row ${node.name} must name a SEQUENCE of this module`,
      );
    const table = parent?.definition;
    if (table?.syntax && table.syntax.of !== syntax.name && members) {
      report(
        "table-type",
        table.syntax.at,
        `the SYNTAX of ${table.name} must be SEQUENCE OF ${syntax.name}`,
      );
    }
    if (!named || !members) return;
    node.sequence = named.sequence ??= {
      name: named.definition.name,
      ...source.locate(named.definition.at),
      members: members.map(({ name, at, syntax }) => {
        const { line, column } = source.locate(at);
        return { name, line, column, type: typeOf(scope, syntax) };
      }),
    };
  }

  #requirements(parts: readonly Part[]): Requirement[] {
    const requirements: (Requirement & { options: Option[]; refinements: Refinement[] })[] = [];
    for (const part of parts) {
      const isModule = part.keyword === "MODULE" || part.keyword === "SUPPORTS";
      if (isModule || requirements.length === 0) {
        const module = (isModule && part.name) || this.#scope.syntax.name;
        const groups = isModule
          ? (part.elements ?? []).map((name) => this.#referIn(module, name))
          : [];
        requirements.push({ module, groups, options: [], refinements: [] });
      }
      if (isModule || part.name === "") continue;
      const { module, options, refinements } = requirements.at(-1)!;
      if (part.keyword !== "GROUP") refinements.push(this.#refinement(module, part));
      else options.push({ group: this.#referIn(module, part), description: part.description });
    }
    return requirements;
  }

  /** Under MODULE and SUPPORTS, names belong to that module and need no import (RFC 2580 5.4). */
  #referIn(module: string, name: Name): Reference {
    const scope = this.#scope;
    if (module === scope.syntax.name) return this.#refer(name);
    const source = scope.source(module, false);
    const imported = scope.imports.has(name.name) ? scope.find("nodes", name) : undefined;
    const symbol = source?.own.nodes.get(name.name) ?? imported ?? scope.own.nodes.get(name.name);
    if (source && !symbol)
      scope.reportOnce("object-identifier-unknown", name, `${module} does not define ${name.name}`);
    return this.#reference(name, symbol);
  }

  #refinement(module: string, part: Part): Refinement {
    const object = this.#referIn(module, part);
    const type = part.syntax && typeOf(this.#scope, part.syntax);
    return {
      object,
      type,
      writeType: part.writeSyntax && typeOf(this.#scope, part.writeSyntax),
      access: part.access,
      creationRequires: part.elements?.map((name) => this.#referIn(module, name)),
      defval: part.defval && this.#default(part.name, part.defval, object.node?.type ?? type),
      description: part.description,
    };
  }
}
