// Turns parsed modules into the model.
import { BASE_MODULES, type Finder } from "../find/finder.js";
import type { MibModule } from "../model/model.js";
import type { ModuleSyntax } from "../syntax/ast.js";
import { checkImports } from "./imports.js";
import { Linker } from "./links.js";
import { type Placement, placeNodes } from "./nodes.js";
import type { Scope } from "./scope.js";
import { Scopes } from "./scopes.js";
import { definedType } from "./types.js";

export interface ResolveOptions {
  /**
   * The number for each word that a draft has in place of one, as in `{ mib-2 xxx }`. The default
   * is 0, which is never assigned, and is what net-snmp takes. With `false` such OIDs stay unknown.
   */
  readonly placeholder?: number | false | undefined;
  /** Called with the name of each file or module before it is processed. */
  readonly onProgress?: ((name: string) => void) | undefined;
}

/** Resolves modules and all that they import. The result starts with the given ones. */
export function resolveModules(
  finder: Finder,
  given: readonly ModuleSyntax[],
  { onProgress, placeholder = 0 }: ResolveOptions,
): Map<ModuleSyntax, MibModule> {
  const scopes = new Scopes(finder, given, placeholder === false ? undefined : placeholder);
  const placements = new Map<Scope, Placement>();
  const placementOf = (scope: Scope) => {
    if (!placements.has(scope)) placements.set(scope, placeNodes(scope));
    return placements.get(scope)!;
  };

  // Imports add scopes during this loop, so a long chain of imports cannot overflow the stack.
  for (const scope of scopes.all.values()) {
    onProgress?.(scope.syntax.name);
    checkImports(scope);
    const { placed } = placementOf(scope);
    for (const symbol of scope.own.types.values()) {
      if (!isSequence(symbol.definition)) definedType(symbol);
    }
    const linker = new Linker(scope, placementOf);
    for (const symbol of placed) linker.link(symbol);
    checkStructure(scope);
  }
  return new Map(
    [...scopes.all].map(([syntax, scope]) => [syntax, moduleOf(scope, placementOf(scope))]),
  );
}

const isSequence = ({ syntax }: ModuleSyntax["definitions"][number]) =>
  syntax?.name.startsWith("SEQUENCE");

/** The checks that need the definitions as they were written. */
function checkStructure(scope: Scope): void {
  const { name, definitions, report } = scope.syntax;
  if (BASE_MODULES.includes(name)) return;
  const macros = new Set(["type", "OBJECT IDENTIFIER", ...scope.syntax.macros]);
  for (const definition of definitions) {
    const { macro, at } = definition;
    if (macro === "MODULE-IDENTITY" && macros.has(macro)) {
      report("module-identity-multiple", at, `${name} already has a MODULE-IDENTITY`);
    } else if (macro === "MODULE-IDENTITY" && definition !== definitions[0]) {
      report("module-identity-not-first", at, "the MODULE-IDENTITY must be the first definition");
    }
    if (macros.has(macro)) continue;
    macros.add(macro);
    scope.usedImports.add(macro);
    if (!scope.imports.has(macro)) report("macro-not-imported", at, `${macro} is not imported`);
  }
  if (scope.syntax.language === "SMIv2" && !macros.has("MODULE-IDENTITY")) {
    report(
      "module-identity-missing",
      scope.syntax.at,
      `the SMIv2 module ${name} has no MODULE-IDENTITY`,
    );
  }
}

function moduleOf(scope: Scope, { placed, unplaced }: Placement): MibModule {
  const { name, at, source, language, macros, imports, diagnostics } = scope.syntax;
  const identity = scope.nodes.find(({ definition }) => definition.macro === "MODULE-IDENTITY");
  const {
    lastUpdated,
    organization,
    contactInfo,
    description,
    reference,
    parts = [],
  } = identity?.definition ?? {};
  return {
    name,
    path: source.path,
    ...source.locate(at),
    language,
    identity: identity?.node,
    lastUpdated,
    organization,
    contactInfo,
    description,
    reference,
    revisions: parts.map((part) => ({
      date: part.name,
      description: part.description,
      ...source.locate(part.at),
    })),
    imports: imports.map((entry) => ({
      name: entry.name,
      module: entry.from.name,
      used: scope.usedImports.has(entry.name),
      ...source.locate(entry.at),
    })),
    macros,
    types: [...scope.own.types.values()].flatMap(({ definition, type }) =>
      isSequence(definition) ? [] : (type ?? []),
    ),
    nodes: placed.map(({ node }) => node),
    unplaced,
    diagnostics: diagnostics.sorted(),
  };
}
