// The MIB compiler as the simulator needs it. agent/ may not import it, so it is handed down.
import { delimiter, dirname } from "node:path";
import type { CompiledModule } from "./agent/simulator/generated/module-data.js";
import type { Compiler } from "./agent/simulator/lab/source-loader.js";
import type { WalkMibs } from "./agent/simulator/recording/walk-names.js";
import type { Warn } from "./agent/simulator/source.js";
import { lineage } from "./codegen/base-types.js";
import { formatDiagnostic } from "./codegen/diagnostics.js";
import { describeModule } from "./codegen/emit/describe.js";
import type { MibLibrary } from "./codegen/library.js";
import { Finder } from "./codegen/load/finder.js";
import { loadMibs } from "./codegen/load/load.js";
import type { MibModule } from "./codegen/model.js";
import { parseOid } from "./codegen/render/render.js";
import { InputError } from "./support/errors.js";

/** `mibs` are the modules that the user named for their names, and `path` is where others are. */
export function compilerFor(
  mibs: readonly string[],
  path: readonly string[],
  warn: Warn,
): Compiler {
  return {
    compile(sources) {
      const library = loadMibs(sources, { path, descriptions: false });
      const [unreadable] = library.unreadable;
      if (unreadable) throw new InputError(formatDiagnostic(unreadable));
      // Of two modules with one object, the first is served.
      const isOld = ({ language }: MibModule): number => Number(language === "SMIv1");
      return library.requested
        .toSorted((a, b) => isOld(a) - isOld(b))
        .map((module) => compiled(module, warn));
    },
    forWalk(file, named) {
      const folders = [...path, dirname(file)];
      const load = (sources: readonly string[]) =>
        loadMibs(sources, { path: folders, descriptions: false });
      const given = mibs.length > 0 ? load(mibs) : undefined;
      const finder = new Finder(
        [
          ...folders,
          ...(process.env.MIBDIRS ?? "").replace(/^\+/, "").split(delimiter).filter(Boolean),
        ],
        "outline",
      );
      const found = [...named].filter(
        (name) => given?.module(name) ?? finder.find(name, undefined, false),
      );
      return walkMibsOf(load([...mibs, ...found, ...finder.shippedNames()]));
    },
  };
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
  return {
    mib,
    traitsOf(name) {
      const node = definitions.get(name);
      return {
        types: [...lineage(node?.type)].flatMap((type) => type.name ?? []),
        units: node?.units,
      };
    },
  };
}

function walkMibsOf(library: MibLibrary): WalkMibs {
  return {
    hasModule: (name) => library.module(name) !== undefined,
    defines: (name) => name === "iso" || library.node(name) !== undefined,
    oidOf: (text) => parseOid(library, text),
    typeAt(oid) {
      const node = library.nodeAt(oid);
      return node?.type && { ...node.type, units: node.units };
    },
  };
}
