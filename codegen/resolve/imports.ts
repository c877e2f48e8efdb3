import type { ImportSyntax, Name } from "../syntax/ast.js";
import { MACROS } from "../syntax/keywords.js";
import type { Scope } from "./scope.js";

/** Loads what a module imports, and reports what is not there. */
export function checkImports(scope: Scope): void {
  let checked: Name | undefined;
  for (const entry of scope.syntax.imports) {
    const source = scope.source(entry.from.name);
    if (entry.from !== checked) checkSource(scope, entry.from, source);
    checked = entry.from;
    if (!source?.defines(entry.name)) reportFailure(scope, entry, source);
  }
}

function checkSource(
  { syntax, scopes }: Scope,
  { name, at }: Name,
  source: Scope | undefined,
): void {
  if (!source) {
    const hint = syntax.diagnostics.suggest(name, scopes.shippedNames());
    const advice = hint || "; put its file beside this one or on the MIB path";
    syntax.report("module-not-found", at, `cannot find the module ${name}${advice}`);
  } else if (source.syntax.name !== name) {
    syntax.report("identifier-misspelt", at, `${name} is taken as ${source.syntax.name}`);
  }
}

function reportFailure(
  { syntax, repairs }: Scope,
  entry: ImportSyntax,
  source: Scope | undefined,
): void {
  const { name, at, from } = entry;
  const found = MACROS.has(name)
    ? undefined
    : (repairs.imported("types", name) ?? repairs.imported("nodes", name));
  if (found) {
    const cause = source ? `${from.name} does not define ${name}` : `${name} cannot be imported`;
    syntax.report("import-failed", at, `${cause}; it is taken from ${found.scope.syntax.name}`);
  } else if (source) {
    const hint = syntax.diagnostics.suggest(name, source.names());
    syntax.report("import-failed", at, `${from.name} does not define ${name}${hint}`);
  }
}
