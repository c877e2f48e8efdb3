import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { ApiTable } from "../../base/schemas.js";
import { location } from "../base/location.js";
import { useData } from "../base/use-data.js";
import { counted } from "../base/format.js";
import { pathOf } from "../parts/actions.js";
import { Pager } from "../parts/controls.js";
import { Await, Empty } from "../parts/states.js";
import { isNumber, moveAmongCells, ValueCell } from "./cell.js";
import { REFRESH, type Scope } from "./scope.js";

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

/** The position of the column that names the rows, such as ifDescr; or -1. */
function nameColumnOf({ columns, rows }: ApiTable): number {
  const hasText = (at: number): boolean =>
    rows.some(({ cells }) => cells[at]?.type === "OctetString" && cells[at].text !== "");
  const found = [/Names?$/, /Descr(iption)?$|Desc$/, /Label$|Alias$/].map((pattern) =>
    columns.findIndex(({ name }, at) => pattern.test(name) && hasText(at)),
  );
  return found.find((at) => at >= 0) ?? -1;
}

function Grid({ scope, table }: { scope: Scope; table: ApiTable }): VNode {
  const { index, columns, rows, next } = table;
  const pinned = nameColumnOf(table);
  const order = [...columns.keys()].sort((a, b) => Number(b === pinned) - Number(a === pinned));
  const first = order.map((at) => rows[0]!.cells[at]).find(Boolean);
  const scroller = useRef<HTMLDivElement>(null);
  // A sticky column needs the width of those before it.
  useLayoutEffect(() => {
    const element = scroller.current!;
    const widthOf = (selector: string): string =>
      `${element.querySelector(selector)?.getBoundingClientRect().width ?? 0}px`;
    element.style.setProperty("--index-width", widthOf("th"));
    element.style.setProperty("--name-width", widthOf("th.pinned"));
  });
  return (
    <>
      <div ref={scroller} class="scroll">
        <table
          class="grid"
          style={{ "--index-length": Math.max(...rows.map(({ text }) => text.length)) }}
          onKeyDown={moveAmongCells}
        >
          <thead>
            <tr>
              <th title={index.join(", ")}>Index</th>
              {order.map((at) => {
                const { oid, name, units, description } = columns[at]!;
                const hasNumbers = rows.some(({ cells }) => cells[at] && isNumber(cells[at]));
                return (
                  <th
                    key={oid}
                    title={description}
                    class={at === pinned ? "pinned" : hasNumbers ? "number" : ""}
                  >
                    {name}
                    {units && <span class="units">{units}</span>}
                  </th>
                );
              })}
            </tr>
          </thead>
          <tbody>
            {rows.map((row) => (
              <tr key={row.index}>
                <th scope="row" title={row.index}>
                  {row.text}
                </th>
                {order.map((at) => {
                  const value = row.cells[at];
                  const isPinned = at === pinned;
                  return value ? (
                    <ValueCell
                      key={value.oid}
                      scope={scope}
                      value={value}
                      isFirst={value === first}
                      isPinned={isPinned}
                    />
                  ) : (
                    <td key={at} class={isPinned ? "pinned" : ""} />
                  );
                })}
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
