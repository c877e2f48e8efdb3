// The diagnostics that affect what is served: something was dropped, or a meaning had to be chosen.
import { lineage } from "../model/base-types.js";
import type { Code } from "../model/codes.js";
import type { Diagnostic } from "../model/diagnostics.js";
import type { MibLibrary } from "../model/library.js";
import type { MibModule, MibNode } from "../model/model.js";
import { lintModule } from "./lint.js";

/** Breaches of the SMI that real devices implement. Each is served in a special way. */
const DEVIATIONS: readonly Code[] = [
  "index-missing",
  "parent-scalar",
  "parent-column",
  "parent-row",
  "parent-table",
  "type-unknown",
  "range-bounds",
  "number-range",
  "lexical",
  "identifier-redefined",
];

/** Nothing that is served is guessed for these, but they show in the bindings. */
const VISIBLE_IN_BINDINGS: readonly Code[] = [
  "notification-object-repeated",
  "identifier-inherited",
  "code-page",
];

const REPAIRS: readonly Code[] = [
  "module-not-found",
  "module-end-missing",
  "too-many-diagnostics",
  "syntax",
  "string-quote",
  "comma",
  "keyword-spelling",
  "clause-missing",
  "clause-repeated",
  "nesting-too-deep",
  "list-too-long",
  "stringlength-binary",
  "stringlength-hexadecimal",
  "import-failed",
  "import-missing",
  "identifier-misspelt",
  "object-identifier-unknown",
  "oid-illegal",
  "type-not-allowed",
  "range-illegal",
  "size-illegal",
  "enum-illegal",
  "range-exchanged",
  "enum-name-redefinition",
  "bits-name-redefinition",
  "bits-number-negative",
  "bits-number-too-large",
  "index-and-augments",
  "index-illegal-basetype",
  "index-implied-illegal",
  "augment-no-row",
  "defval-basetype",
  "defval-range",
  "defval-enum",
];

export const isGuess = ({ code }: Diagnostic): boolean =>
  DEVIATIONS.includes(code) || REPAIRS.includes(code);

export const affectsBindings = ({ code }: Diagnostic): boolean =>
  DEVIATIONS.includes(code) || VISIBLE_IN_BINDINGS.includes(code);

/** The guesses in the imported definitions that give these nodes their types and OIDs. */
export function guessesInImports(
  library: MibLibrary,
  module: MibModule,
  nodes: Iterable<MibNode>,
): Diagnostic[] {
  const used = new Set<string>();
  const reached = new Set(nodes);
  const sources = new Set<string>();
  for (const node of reached) {
    for (const each of [node, ...lineage(node.type)]) {
      used.add(`${each.module}::${each.name ?? ""}`);
      if (each.module !== module.name) sources.add(each.module);
    }
    const above = node.anchor && library.node(`${node.anchor.module}::${node.anchor.name}`);
    if (above) reached.add(above);
  }
  return [...sources].flatMap((name) => {
    const source = library.module(name);
    if (!source) return [];
    const definitions = [...source.nodes, ...source.types].sort((a, b) => a.line - b.line);
    return lintModule(source).filter((found) => {
      if (!isGuess(found)) return false;
      const within = definitions.findLast(({ line }) => line <= found.line);
      return within !== undefined && used.has(`${name}::${within.name!}`);
    });
  });
}
