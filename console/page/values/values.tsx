// One device's values: a tree on the left, and what its chosen node holds on the right.
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { ApiTree } from "../../base/schemas.js";
import { get } from "../base/api.js";
import { hrefOf, location } from "../base/location.js";
import { useData, useLoaded } from "../base/use-data.js";
import { SearchBox } from "../parts/controls.js";
import { Await, Empty } from "../parts/states.js";
import { Inspector } from "./inspector.js";
import { ValueList } from "./list.js";
import { pathOf, type Scope } from "./scope.js";
import { ValueTable } from "./table.js";
import { hrefTo, Tree } from "./tree.js";
import { Icon } from "../parts/icon.js";

/** Where a visit begins, if the device has it. */
const SYSTEM = "1.3.6.1.2.1.1";

export function ValuesView(props: Omit<Scope, "context">): VNode {
  const { context, oid, search, pick } = location.use().query;
  const scope = { ...props, context };
  const chosen = useLoaded(JSON.stringify([context, oid]), async (signal) => {
    const treeAt = (at?: string): Promise<ApiTree> =>
      get(pathOf(scope, "tree"), { context, oid: at }, signal);
    const tree = await treeAt(oid ?? SYSTEM);
    return oid === undefined && tree.children.length === 0 ? treeAt() : tree;
  });
  const picked =
    pick ?? (chosen.data?.node?.kind === "scalar" ? `${chosen.data.node.oid}.0` : undefined);
  return (
    <div class="values fill">
      <aside class="panel">
        <div class="toolbar">
          <SearchBox label="Search values" />
          <Contexts {...scope} />
        </div>
        <Tree
          key={context}
          scope={scope}
          chosen={search ? undefined : (chosen.data?.node?.oid ?? oid)}
        />
      </aside>
      <section class="panel">
        {search ? (
          <>
            <header class="node">
              <h2>Values that match “{search}”</h2>
            </header>
            <ValueList scope={scope} search={search} />
          </>
        ) : (
          <Await loaded={chosen}>{(tree) => <Node scope={scope} tree={tree} />}</Await>
        )}
        {picked && <Inspector key={picked} scope={scope} oid={picked} canClose={!!pick} />}
      </section>
    </div>
  );
}

function Node({ scope, tree: { node, table, children } }: { scope: Scope; tree: ApiTree }): VNode {
  if (!node && children.length === 0) return <NoValues {...scope} />;
  const tables = table ? [] : children.filter(({ kind }) => kind === "table");
  return (
    <>
      <header class="node">
        <h2>{table?.name ?? node?.name ?? "All scalars"}</h2>
        <span class="mono dim">{table?.oid ?? node?.oid}</span>
        {node?.module && <span class="badge">{node.module}</span>}
        {node?.description && node.kind !== "scalar" && <p class="prose">{node.description}</p>}
        {tables.length > 0 && (
          <p class="badges">
            {tables.map(({ oid, name }) => (
              <a key={oid} class="button small" href={hrefTo(oid)}>
                <Icon name="table" />
                {name}
              </a>
            ))}
          </p>
        )}
      </header>
      {table ? (
        <ValueTable scope={scope} oid={table.oid} />
      ) : (
        <ValueList scope={scope} oid={node?.oid} />
      )}
    </>
  );
}

/** As snmpsim's folder mostly is, where no file is the default one. */
function NoValues(scope: Scope): VNode {
  const { contexts = [] } =
    useData<{ contexts: string[] }>(pathOf(scope, "contexts"), { limit: 24 }).data ?? {};
  return (
    <Empty title={contexts.length > 0 ? "Choose a file" : "The device has no values"}>
      <span class="badges">
        {contexts.map((context) => (
          <a key={context} class="button small" href={hrefOf(location.value.path, { context })}>
            {context}
          </a>
        ))}
      </span>
    </Empty>
  );
}

/** A folder may have thousands of files, so they are offered as their name is typed. */
function Contexts(scope: Scope): VNode | null {
  const [typed, setTyped] = useState<string | undefined>(undefined);
  const path = pathOf(scope, "contexts");
  const hasAny = !!useData<{ contexts: string[] }>(path, { limit: 1 }).data?.contexts.length;
  const { contexts = [] } = useData<{ contexts: string[] }>(path, { search: typed }).data ?? {};
  if (!hasAny) return null;
  return (
    <>
      <input
        list="contexts"
        aria-label="File"
        placeholder="Choose a file"
        value={typed ?? scope.context ?? ""}
        onInput={({ currentTarget }) => setTyped(currentTarget.value)}
        onChange={({ currentTarget }) => {
          window.location.hash = hrefOf(location.value.path, {
            context: currentTarget.value.trim(),
          });
          setTyped(undefined);
        }}
      />
      <datalist id="contexts">
        {contexts.map((name) => (
          <option key={name} value={name} />
        ))}
      </datalist>
    </>
  );
}
