// The API reference: one page for each entry point, from the doc comments in the built declarations.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Application, Converter, ReflectionKind, type TypeDocOptions } from "typedoc";
import type { PluginOptions } from "typedoc-plugin-markdown";

const DECLARATIONS = "build/declarations";
const OUTPUT = "build/reference";

/** By the path without its extension, which is also TypeDoc's name for the module. */
function entryPoints(): Map<string, string> {
  const { exports } = JSON.parse(readFileSync("package.json", "utf8")) as {
    exports: Record<string, { import?: string }>;
  };
  return new Map(
    Object.entries(exports).flatMap(([path, { import: file }]) =>
      // Generated bindings follow from their MIB files.
      file && path !== "./mibs"
        ? [[file.replace(/^\.\/dist\/|\.js$/g, ""), `mibwright${path.slice(1)}`] as const]
        : [],
    ),
  );
}

export async function apiPages(): Promise<[name: string, text: string][]> {
  const entries = entryPoints();
  const options: TypeDocOptions & PluginOptions & { internalModule: string } = {
    name: "API reference",
    entryPoints: [...entries.keys()].map((stem) => `${DECLARATIONS}/${stem}.d.ts`),
    tsconfig: "scripts/report/tsconfig.api.json",
    out: OUTPUT,
    plugin: ["typedoc-plugin-markdown", "typedoc-plugin-missing-exports"],
    // Types that exports mention are part of the API, even though they cannot be imported.
    internalModule: "internal",
    externalPattern: ["**/node_modules/**", "**/generated/**"],
    excludeExternals: true,
    disableSources: true,
    skipErrorChecking: true,
    logLevel: "Warn",
    readme: "none",
    router: "module",
    entryFileName: "api",
    flattenOutputFiles: true,
    hidePageHeader: true,
    hideBreadcrumbs: true,
    useCodeBlocks: true,
    expandObjects: true,
    parametersFormat: "table",
    interfacePropertiesFormat: "table",
    classPropertiesFormat: "table",
    propertyMembersFormat: "table",
    typeAliasPropertiesFormat: "table",
    typeDeclarationFormat: "table",
    typeDeclarationVisibility: "compact",
    tableColumnSettings: { hideInherited: true, hideModifiers: true, hideOverrides: true },
  };
  const application = await Application.bootstrapWithPlugins(options);
  application.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    for (const module of project.getChildrenByKind(ReflectionKind.Module)) {
      module.name = entries.get(module.name) ?? entries.get(`${module.name}/index`) ?? module.name;
    }
  });
  const project = await application.convert();
  if (!project) throw new Error('TypeDoc could not read the declarations: run "npm run build"');
  for (const module of project.getChildrenByKind(ReflectionKind.Module)) {
    for (const each of module.children ?? []) {
      const isDocumented = [each, ...each.getAllSignatures()].some(({ comment }) => comment);
      if (isDocumented || each.kindOf([ReflectionKind.Reference, ReflectionKind.Module])) continue;
      console.error(`${module.name} exports ${each.name} without a doc comment`);
      process.exitCode = 1;
    }
  }
  await application.generateOutputs(project);

  return readdirSync(OUTPUT).map((name) => {
    // TypeDoc spells out the default type arguments of Iterable.
    const text = readFileSync(join(OUTPUT, name), "utf8").replaceAll(", `any`, `any`\\>", "\\>");
    const [line] = /^.*`any`.*$/m.exec(text) ?? [];
    if (line) throw new Error(`the public API has an any, in ${name}:\n${line}`);
    return [name, text];
  });
}
