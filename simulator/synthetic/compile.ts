// Compiles MIB modules for the generator of synthetic values.
import { describeModule } from "../../codegen/emit/describe.js";
import { affectsBindings } from "../../codegen/lint/guesses.js";
import { lintModule } from "../../codegen/lint/lint.js";
import { loadMibs } from "../../codegen/load/load.js";
import { lineage } from "../../codegen/model/base-types.js";
import { formatDiagnostic } from "../../codegen/model/diagnostics.js";
import type { MibModule } from "../../codegen/model/model.js";
import { InputError } from "../../support/errors.js";
import type { Warn } from "../base/source.js";
import type { CompiledModule } from "./module-data.js";
import { withInlineRowStatus } from "./inline-row-status.js";

/** `path` lists the folders to search for imported modules. */
export function compileModules(
  sources: readonly string[],
  path: readonly string[],
  warn: Warn,
): CompiledModule[] {
  const library = loadMibs(sources, { path, descriptions: false });
  const [unreadable] = library.unreadable;
  if (unreadable) throw new InputError(formatDiagnostic(unreadable));
  // Of two modules with one object, the first is served.
  const isOld = ({ language }: MibModule): number => Number(language === "SMIv1");
  return library.requested
    .toSorted((a, b) => isOld(a) - isOld(b))
    .map((module) => compiled(module, warn));
}

function compiled(module: MibModule, warn: Warn): CompiledModule {
  const { mib, definitions, omissions } = describeModule(module);
  const [omission] = omissions;
  if (omission) {
    const more = omissions.length > 1 ? ` and ${omissions.length - 1} more` : "";
    warn(`${module.name}: left out ${omission.name}${more}: ${omission.reason}`);
    const missing = module.diagnostics.filter(({ code }) => code === "module-not-found");
    for (const diagnostic of missing) warn(formatDiagnostic(diagnostic));
  }
  const [oddity, ...others] = lintModule(module).filter(affectsBindings);
  const rest =
    others.length > 0 ? ` (and ${others.length} more, which "mibwright lint" shows)` : "";
  if (oddity) warn(formatDiagnostic(oddity) + rest);
  // RFC 1442's UInteger32 had a tag of its own, which net-snmp expects and RFC 3416 does not have.
  const imports = (name: string): boolean => module.imports.some((each) => each.name === name);
  const hasObsoleteType = imports("UInteger32") && !imports("Unsigned32");
  return {
    mib: withInlineRowStatus(mib),
    typeInfoOf(name) {
      const node = definitions.get(name);
      return {
        types: [...lineage(node?.type)].flatMap((type) => type.name ?? []),
        units: node?.units,
        hint: node?.type?.hint,
        isObsoleteType: hasObsoleteType && node?.type?.base === "Unsigned32",
      };
    },
  };
}
