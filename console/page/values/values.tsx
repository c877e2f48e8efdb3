// One device's values: a tree on the left, and what its chosen node holds on the right.
import type { VNode } from "preact";
import type { ApiTree } from "../../base/schemas.js";
import { get } from "../base/api.js";
import { location } from "../base/location.js";
import { useLoaded } from "../base/use-data.js";
import { pathOf } from "../parts/actions.js";
import { SearchBox } from "../parts/controls.js";
import { Icon } from "../parts/icon.js";
import { Await, Empty } from "../parts/states.js";
import { Inspector } from "./inspector.js";
import { ValueList } from "./list.js";
import type { Scope } from "./scope.js";
import { ValueTable } from "./table.js";
import { hrefTo, Tree } from "./tree.js";

/** The group that is shown first, if the device has it. */
const SYSTEM = "1.3.6.1.2.1.1";

export function ValuesView(scope: Scope): VNode {
  const { context } = scope;
  const { oid, search, pick } = location.use().query;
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
        </div>
        <Tree scope={scope} chosen={search ? undefined : (chosen.data?.node?.oid ?? oid)} />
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
        {picked && <Inspector scope={scope} oid={picked} canClose={!!pick} />}
      </section>
    </div>
  );
}

function Node({ scope, tree: { node, table, children } }: { scope: Scope; tree: ApiTree }): VNode {
  if (!node && children.length === 0) return <Empty title="The device has no values" />;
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
