// A list of values: the scalars beneath a node, or the results of a search.
import type { VNode } from "preact";
import type { ApiValue } from "../../base/schemas.js";
import { get } from "../base/api.js";
import { location } from "../base/location.js";
import { useLoaded } from "../base/use-data.js";
import { counted } from "../base/format.js";
import { pathOf } from "../parts/actions.js";
import { Pager } from "../parts/controls.js";
import { Await, Empty } from "../parts/states.js";
import { moveAmongCells, ValueCell } from "./cell.js";
import { REFRESH, type Scope } from "./scope.js";

const PAGE = 200;

interface Page {
  readonly values: readonly ApiValue[];
  readonly next: string | null;
}

export function ValueList({
  scope,
  oid,
  search,
}: {
  scope: Scope;
  oid?: string | undefined;
  search?: string;
}): VNode {
  const { after } = location.use().query;
  const query = { context: scope.context, oid, search, tables: !!search, after };
  // The API searches in short pages, so that a search stops when the user leaves.
  const load = async (signal: AbortSignal): Promise<Page> => {
    const values: ApiValue[] = [];
    for (let from = after; ;) {
      const page = await get<Page>(
        pathOf(scope, "values"),
        { ...query, after: from, limit: PAGE - values.length },
        signal,
      );
      values.push(...page.values);
      if (page.next === null || values.length === PAGE) return { values, next: page.next };
      from = page.next;
    }
  };
  const loaded = useLoaded(JSON.stringify(query), load, REFRESH);
  const nothing = search ? (
    <Empty title="No value matches">
      Search for part of a name or a value, for a table, or for the start of an OID.
    </Empty>
  ) : (
    <Empty title="There are no scalars here">Choose a table or another branch.</Empty>
  );
  return (
    <Await loaded={loaded}>
      {({ values, next }) =>
        values.length === 0 ? (
          nothing
        ) : (
          <>
            <div class="scroll">
              <table class="list" onKeyDown={moveAmongCells}>
                <thead>
                  <tr>
                    <th>Name</th>
                    <th class="wide">Value</th>
                    <th class="minor">Type</th>
                    <th class="minor">OID</th>
                  </tr>
                </thead>
                <tbody>
                  {values.map((value, at) => (
                    <tr key={value.oid}>
                      <th scope="row">{value.name}</th>
                      <ValueCell scope={scope} value={value} isFirst={at === 0} showsUnits />
                      <td class="dim minor">{value.type}</td>
                      <td class="mono dim minor">{value.oid}</td>
                    </tr>
                  ))}
                </tbody>
              </table>
            </div>
            <Pager next={next}>{counted(values.length, "value")}</Pager>
          </>
        )
      }
    </Await>
  );
}
