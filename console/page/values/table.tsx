import type { VNode } from "preact";
import type { ApiTable } from "../../base/schemas.js";
import { location } from "../base/location.js";
import { useData } from "../base/use-data.js";
import { counted } from "../base/format.js";
import { Pager } from "../parts/controls.js";
import { Await, Empty } from "../parts/states.js";
import { isNumber, moveAmongCells, ValueCell } from "./cell.js";
import { pathOf, REFRESH, type Scope } from "./scope.js";

export function ValueTable({ scope, oid }: { scope: Scope; oid: string }): VNode {
  const { after } = location.use().query;
  const loaded = useData<ApiTable>(
    pathOf(scope, "table"),
    { context: scope.context, oid, after },
    REFRESH,
  );
  return (
    <Await loaded={loaded}>
      {(table) =>
        table.rows.length === 0 ? (
          <Empty title="The table has no rows" />
        ) : (
          <Grid scope={scope} table={table} />
        )
      }
    </Await>
  );
}

function Grid({
  scope,
  table: { index, columns, rows, next },
}: {
  scope: Scope;
  table: ApiTable;
}): VNode {
  const first = rows[0]!.cells.find(Boolean);
  return (
    <>
      <div class="scroll">
        <table class="grid" onKeyDown={moveAmongCells}>
          <thead>
            <tr>
              <th title={index.join(", ")}>Index</th>
              {columns.map(({ oid, name, units, description }, at) => (
                <th
                  key={oid}
                  title={description}
                  class={rows.some(({ cells }) => cells[at] && isNumber(cells[at])) ? "number" : ""}
                >
                  {name}
                  {units && <span class="units">{units}</span>}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map((row) => (
              <tr key={row.index}>
                <th scope="row" title={row.index}>
                  {row.text}
                </th>
                {row.cells.map((value, at) =>
                  value ? (
                    <ValueCell
                      key={value.oid}
                      scope={scope}
                      value={value}
                      isFirst={value === first}
                    />
                  ) : (
                    <td key={at} />
                  ),
                )}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <Pager next={next}>
        {counted(rows.length, "row")} by {index.join(", ")}
      </Pager>
    </>
  );
}
